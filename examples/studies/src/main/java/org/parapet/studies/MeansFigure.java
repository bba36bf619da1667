package org.parapet.studies;

import java.awt.Color;
import java.awt.image.BufferedImage;
import java.util.List;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import org.knowm.xchart.BitmapEncoder;
import org.knowm.xchart.CategoryChart;
import org.knowm.xchart.style.Styler;
import org.parapet.syntax.Node;

/** Each controller's mean count at each value, with one standard deviation. */
final class MeansFigure {
    private static final Color[] COLOURS = {
        new Color(0x0072B2), new Color(0x56B4E9), new Color(0xE69F00), new Color(0x999999), new Color(0x009E73)
    };

    private MeansFigure() {}

    static BufferedImage draw(Results results) {
        Protocol protocol = results.protocol();
        CategoryChart chart = new CategoryChart(720, 340);
        chart.setXAxisTitle(protocol.label());
        chart.setYAxisTitle(protocol.firstCount());
        chart.getStyler().setSeriesColors(COLOURS);
        chart.getStyler().setChartBackgroundColor(Color.WHITE).setLegendBorderColor(Color.WHITE);
        chart.getStyler().setLegendPosition(Styler.LegendPosition.OutsideE);
        chart.getStyler().setYAxisMin(0.0).setErrorBarsColor(Color.DARK_GRAY).setPlotGridVerticalLinesVisible(false);
        List<String> values = protocol.values().stream().map(Node::text).toList();
        for (int i = 0; i < results.cells().size(); i++) {
            List<DescriptiveStatistics> counts = results.cells().get(i).stream()
                    .map(Results.Cell::firstCount)
                    .toList();
            chart.addSeries(
                    protocol.controllers().get(i).name(),
                    values,
                    counts.stream().map(DescriptiveStatistics::getMean).toList(),
                    counts.stream()
                            .map(DescriptiveStatistics::getStandardDeviation)
                            .toList());
        }
        return BitmapEncoder.getBufferedImage(chart);
    }
}
