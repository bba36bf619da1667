package org.parapet.learning;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.parapet.model.Network;
import org.parapet.model.Network.Activation;
import org.parapet.model.Network.Dense;
import org.parapet.model.Problem;
import org.parapet.numeric.Estimate;
import org.parapet.syntax.BarrierSection;

/**
 * Makes a barrier fit an α that is slow for the flow's unit of time. tanh(k·h) has the same K as h, and is so flat inside it
 * that it falls no faster than α allows. So h needs a positive Lie derivative only near K's boundary.
 *
 * @param argument the value of k·h from which on the tanh is flat enough
 */
public record Flattening(double argument) {
    private static final double SLOW = 20;
    /** Covers the slope k, the factor 4 in the tanh's slope, and states that are faster than the typical one. */
    private static final double SPARE = 10_000;

    /** Null if α needs no such help at this speed, in the domain's units. */
    public static @Nullable Flattening of(Problem problem, double speed) {
        double alpha = Estimate.at(problem.alpha(), Map.of(Problem.BARRIER_VALUE, 1.0));
        return problem.flow() == null
                        || problem.anyAlpha()
                        || problem.sampling() != null
                        || !(alpha > 0 && speed > SLOW * alpha)
                ? null
                : new Flattening(StrictMath.log(SPARE * speed / alpha) / 2);
    }

    /**
     * The flattened barrier.
     *
     * @param barrier one that ends in a linear dense layer
     * @param band the value of h up to which its Lie derivative is positive
     */
    public Network apply(Network barrier, double band, BarrierSection convention) {
        double sign = convention.safeBelow() ? -1 : 1;
        double level = Estimate.of(convention.level());
        double factor = sign * argument / band;
        List<Network.Layer> layers = new ArrayList<>(barrier.layers());
        layers.add(scaled((Dense) layers.remove(layers.size() - 1), factor, -factor * level, Activation.TANH));
        layers.add(new Dense(new double[][] {{sign}}, new double[] {level}, Activation.LINEAR));
        return new Network(layers);
    }

    /** A barrier with the same K and no final tanh, which would leave training no slope; any other as it is. */
    static Network undo(Network barrier, BarrierSection convention) {
        double sign = convention.safeBelow() ? -1 : 1;
        double level = Estimate.of(convention.level());
        List<Network.Layer> layers = new ArrayList<>(barrier.layers());
        if (layers.size() > 2
                && layers.remove(layers.size() - 1) instanceof Dense last
                && last.activation() == Activation.LINEAR
                && Arrays.equals(last.weights()[0], new double[] {sign})
                && last.bias()[0] == level
                && layers.remove(layers.size() - 1) instanceof Dense inner
                && inner.activation() == Activation.TANH) {
            layers.add(scaled(inner, sign, level, Activation.LINEAR));
            return new Network(layers);
        }
        return barrier;
    }

    private static Dense scaled(Dense neuron, double factor, double shift, Activation activation) {
        double[] weights = Arrays.stream(neuron.weights()[0])
                .map(weight -> factor * weight)
                .toArray();
        return new Dense(new double[][] {weights}, new double[] {factor * neuron.bias()[0] + shift}, activation);
    }
}
