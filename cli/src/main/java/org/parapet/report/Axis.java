package org.parapet.report;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;

/** One side of a plot. */
record Axis(String label, double low, double high) {
    private static final double MARGIN = 0.035;
    private static final int MOST_TICKS = 7;

    /** Shows a range with a little room on both sides, so that a guard on the domain's face is seen. */
    static Axis around(String label, double low, double high) {
        double size = Math.max(Math.abs(low), Math.abs(high));
        double room = high - low > 1e-12 * size ? MARGIN * (high - low) : size > 0 ? size / 10 : 1;
        return new Axis(label, low - room, high + room);
    }

    /** Shows all the finite values. */
    static Axis fitting(String label, DoubleStream values) {
        DoubleSummaryStatistics range = values.filter(Double::isFinite).summaryStatistics();
        return range.getCount() == 0 ? around(label, 0, 1) : around(label, range.getMin(), range.getMax());
    }

    /** How far along the axis a value is, from 0 to 1. */
    double share(double value) {
        return (value - low) / (high - low);
    }

    double at(double share) {
        return low + share * (high - low);
    }

    /** Round values: multiples of 1, 2 or 5 times a power of ten. */
    List<BigDecimal> ticks() {
        double least = (high - low) / MOST_TICKS;
        List<BigDecimal> ticks = new ArrayList<>();
        if (!(least > 1e-300 && least < 1e300)) {
            return ticks;
        }
        int exponent = (int) Math.floor(Math.log10(least));
        double leading = least / Math.pow(10, exponent);
        BigDecimal step = BigDecimal.valueOf(leading <= 1 ? 1 : leading <= 2 ? 2 : leading <= 5 ? 5 : 10, -exponent);
        long first = (long) Math.ceil(low / step.doubleValue());
        for (int i = 0; i <= MOST_TICKS; i++) {
            ticks.add(step.multiply(BigDecimal.valueOf(first + i)));
        }
        ticks.removeIf(tick -> tick.doubleValue() > high);
        return ticks;
    }
}
