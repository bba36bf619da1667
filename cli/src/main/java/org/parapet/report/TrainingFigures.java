package org.parapet.report;

import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import org.parapet.learning.Group;
import org.parapet.learning.History;
import org.parapet.learning.History.Entry;

/** How training went, for each group of constraints. */
final class TrainingFigures {
    private static final int MOST_POINTS = 400;

    private TrainingFigures() {}

    static Html draw(History history) {
        List<Entry> entries = history.entries();
        Html html = new Html().open("ul", "class", "legend");
        entries.stream()
                .map(Entry::group)
                .distinct()
                .forEach(group -> html.key("line group-" + group.label(), group.label()));
        html.close("ul").open("div", "class", "figures pairs");
        html.add(figure(entries, "Loss", "each group's part of the Lagrangian", Entry::loss));
        html.add(figure(entries, "Samples", "that miss their margin", Entry::violated));
        html.add(figure(entries, "Mean dual variable", "", Entry::meanDual));
        html.add(figure(entries, "Largest dual variable", "it grows while its sample resists", Entry::largestDual));
        String rounds = history.round() == 0 ? "" : " A dashed line starts a repair or a new attempt.";
        return html.close("div").note(Html.count(history.steps()) + " steps." + rounds);
    }

    private static Html figure(List<Entry> entries, String title, String caption, ToDoubleFunction<Entry> quantity) {
        Plot plot = new Plot(
                Axis.fitting("step", entries.stream().mapToDouble(Entry::step)),
                Axis.fitting(
                        title,
                        DoubleStream.concat(DoubleStream.of(0), entries.stream().mapToDouble(quantity))),
                Plot.LOW_HEIGHT);
        for (int i = 1; i < entries.size(); i++) {
            if (entries.get(i).round() != entries.get(i - 1).round()) {
                plot.moment((double) entries.get(i - 1).step());
            }
        }
        for (Group group : Group.values()) {
            List<double[]> points = entries.stream()
                    .filter(entry -> entry.group() == group)
                    .map(entry -> new double[] {(double) entry.step(), quantity.applyAsDouble(entry)})
                    .toList();
            plot.line("group-" + group.label(), Report.atMost(MOST_POINTS, points));
        }
        return plot.figure(title, caption);
    }
}
