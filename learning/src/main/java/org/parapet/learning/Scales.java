package org.parapet.learning;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.parapet.model.Derivatives;
import org.parapet.model.Expr;
import org.parapet.model.Problem;
import org.parapet.numeric.Estimate;
import org.parapet.numeric.Tape;

/**
 * The margins, and the sizes that make them mean the same in any problem's units.
 *
 * @param safe γ_safe
 * @param outside γ_unsafe
 * @param flow γ_c
 * @param jump γ_d
 * @param speed how fast h typically changes; q_c over it is comparable to h
 * @param alpha α, for the h that is being trained
 */
record Scales(double safe, double outside, double flow, double jump, double speed, Expr alpha) {
    /** With {@code alpha: any}, α's slope over the speed. A steeper one would let h fall off a cliff between samples. */
    private static final double ANY_SLOPE = 4;

    /** An α with a steeper slope than this, over the speed, is trained for as if there were none. */
    private static final double TOO_STEEP = 40;

    /**
     * Finds the sizes.
     *
     * @param height the barrier is this multiple of the h that is being trained
     * @param tightness a factor on the margins of the constraints that must hold
     * @param isFlattened whether a {@link Flattening} will make up for α
     */
    static Scales of(
            Problem problem,
            TrainingSettings.ConstraintMargins margins,
            double speed,
            double height,
            double tightness,
            boolean isFlattened) {
        Expr factor = Expr.constant(height);
        Expr inside = Problem.BARRIER_VALUE.max(Expr.ZERO);
        Expr steepest = Expr.constant(ANY_SLOPE * speed).times(inside);
        Expr alpha = problem.anyAlpha() || isFlattened
                ? steepest
                : problem.alphaOf(factor.times(Problem.BARRIER_VALUE)).dividedBy(factor);
        if (Estimate.at(alpha, Map.of(Problem.BARRIER_VALUE, 1.0)) > TOO_STEEP * speed) {
            alpha = steepest.min(problem.alphaOf(factor.times(inside)).dividedBy(factor));
        }
        // Where h peaks its rate is zero, so α alone must supply the margin.
        double atPeak = Estimate.at(alpha, Map.of(Problem.BARRIER_VALUE, 1.0));
        double flow = margins.flow().orElse(Math.min(0.07 * speed, 0.15 * atPeak));
        return new Scales(
                margins.safe(),
                tightness * margins.unsafe(),
                tightness * flow,
                tightness * margins.jump(),
                speed,
                alpha);
    }

    /** Under {@code alpha: any} or a flattening, the value of h up to which training asks for a positive Lie derivative. */
    double band() {
        return flow / (ANY_SLOPE * speed);
    }

    /** A tape from h to α(h) and α′(h). */
    Tape alphaWithSlope() {
        List<Expr> value = List.of(Problem.BARRIER_VALUE);
        return new Tape(value, List.of(alpha, Derivatives.gradient(alpha, value).get(0)), ForwardPass.CAPACITY);
    }

    /** The median speed of the flow at the states, over all inputs, in the domain's units. */
    static double speed(MapTable flow, ScaledDomain domain, List<double[]> states, SplittableRandom random) {
        List<TrainingSample> samples = states.stream()
                .limit(ForwardPass.CAPACITY)
                .map(TrainingSample::new)
                .toList();
        flow.tabulate(samples, random);
        double[] speeds = samples.stream()
                .mapToDouble(sample -> {
                    double square = 0;
                    for (int input = 0; input < flow.inputCount(sample); input++) {
                        for (int i = 0; i < domain.size(); i++) {
                            square += Math.pow(sample.table[flow.at(input, 0) + i] / domain.unit[i], 2);
                        }
                    }
                    return Math.sqrt(square / flow.inputCount(sample));
                })
                .filter(speed -> speed > 0 && Double.isFinite(speed))
                .toArray();
        Arrays.sort(speeds);
        return speeds.length == 0 ? 1 : 0.6 * speeds[speeds.length / 2];
    }
}
