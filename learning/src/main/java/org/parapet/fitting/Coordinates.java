package org.parapet.fitting;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import org.parapet.fitting.LayerGraph.Sum;
import org.parapet.learning.ScaledDomain;
import org.parapet.model.Network.Activation;
import org.parapet.numeric.FastMath;

/**
 * The variables of a polynomial, each between −1 and 1: z = (x − centre)·stretch, or its tanh.
 *
 * @param saturates whether the tanh is taken
 */
record Coordinates(double[] centre, double[] stretch, boolean saturates) {
    /** The tanh's argument at the ends of the states that are in focus. */
    private static final double FOCUS = 1.2;

    private static final double NARROWEST = 0.1;

    static Coordinates over(ScaledDomain domain) {
        return new Coordinates(
                domain.centre,
                IntStream.range(0, domain.size())
                        .mapToDouble(i -> 0.5 / domain.unit[i])
                        .toArray(),
                false);
    }

    /** Coordinates that spend a polynomial's detail around some states, and level it off far from them. */
    static Coordinates around(List<double[]> states, ScaledDomain domain) {
        double[] centre = new double[domain.size()];
        double[] stretch = new double[centre.length];
        for (int i = 0; i < centre.length; i++) {
            int axis = i;
            DoubleSummaryStatistics range =
                    states.stream().mapToDouble(state -> state[axis]).summaryStatistics();
            centre[i] = range.getMin() / 2 + range.getMax() / 2;
            stretch[i] = FOCUS / Math.max(range.getMax() - centre[i], NARROWEST * domain.unit[i]);
        }
        return new Coordinates(centre, stretch, true);
    }

    int size() {
        return centre.length;
    }

    double value(int axis, double state) {
        double z = (state - centre[axis]) * stretch[axis];
        return saturates ? FastMath.tanh(z) : z;
    }

    /** The derivative in the state, where the coordinate has this value. */
    double slope(int axis, double value) {
        return saturates ? stretch[axis] * (1 - value * value) : stretch[axis];
    }

    int[] write(LayerGraph graph) {
        return graph.sums(
                IntStream.range(0, size())
                        .mapToObj(i -> new Sum().plus(stretch[i], i).plus(-centre[i] * stretch[i]))
                        .toList(),
                saturates ? Activation.TANH : Activation.LINEAR);
    }
}
