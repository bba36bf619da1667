package org.parapet.arithmetic;

import java.util.List;
import org.parapet.model.Derivatives;
import org.parapet.model.Expr;

/**
 * The remaining nonlinear operations on affine forms. Each finds, for every lane, a linear function of its arguments
 * and the interval by which the true function differs from it. Results still need {@link Forms#finish}.
 */
final class CurvedOps {
    private final double[] weightA;
    private final double[] weightB;

    /** A twice differentiable function of one argument. */
    record Smooth(Ranges valueAndSlope, Ranges valueAndBend) {
        static Smooth of(Expr node) {
            List<Expr> x = List.of(Expr.variable("#x"));
            Expr value = node.withArgs(x);
            Expr slope = Derivatives.gradient(value, x).get(0);
            Expr bend = Derivatives.gradient(slope, x).get(0);
            return new Smooth(new Ranges(x, List.of(value, slope)), new Ranges(x, List.of(value, bend)));
        }
    }

    CurvedOps(int lanes) {
        weightA = new double[lanes];
        weightB = new double[lanes];
    }

    /** Taylor's theorem at the middle of the argument's range, or the plain range where that is tighter. */
    void smooth(Smooth function, Forms x, Forms out, int count) {
        for (int i = 0; i < count; i++) {
            Interval range = x.range(i);
            Interval middle = Interval.of(range.middle());
            Interval step = range.minus(middle);
            Interval[] at = function.valueAndSlope.over(middle);
            Interval[] over = function.valueAndBend.over(range);
            double slope = at[1].middle();
            Interval rest = at[0].minus(middle.times(slope))
                    .plus(at[1].minus(Interval.of(slope)).times(step))
                    .plus(over[1].times(step.square()).times(0.5));
            boolean linear = rest.radius() + Math.abs(slope) * x.slack[i] < over[0].radius();
            weightA[i] = linear ? slope : 0;
            weightB[i] = 0;
            out.setFlat(i, linear ? rest : over[0]);
        }
        LinearOps.addMixture(weightA, x, weightB, x, out, count);
    }

    /** (c + δ)² = 2c(c + δ) − c² + δ², and δ² is between 0 and the radius squared. */
    void square(Forms x, Forms out, int count) {
        for (int i = 0; i < count; i++) {
            double c = x.centre[i];
            weightA[i] = c;
            out.slack[i] = 0.5 * x.radius[i] * x.radius[i];
            out.centre[i] = out.slack[i] - c * c;
        }
        LinearOps.addMixture(weightA, x, weightA, x, out, count);
    }

    /** 1/(c + δ) = 2/c − (c + δ)/c² + δ²/(c²(c + δ)). The last term has the sign of c, and is largest towards 0. */
    void reciprocal(Forms x, Forms out, int count) {
        for (int i = 0; i < count; i++) {
            double size = Math.abs(x.centre[i]);
            double r = x.radius[i];
            // These limits rule out cancellation in size - r, and overflow and underflow in the weight.
            if (r <= 0.5 * size && size > 0x1p-200 && size < 0x1p200) {
                double inverse = 1 / x.centre[i];
                weightA[i] = -inverse * inverse;
                out.slack[i] = 0.5 * (r * inverse) * (r * inverse) / (size - r);
                out.centre[i] = 2 * inverse + Math.copySign(out.slack[i], inverse);
            } else {
                weightA[i] = 0;
                out.setFlat(i, x.range(i).reciprocal());
            }
            weightB[i] = 0;
        }
        LinearOps.addMixture(weightA, x, weightB, x, out, count);
    }

    /**
     * With n the unit vector towards the centre, at distance L, the length of v exceeds n·v by at most ρ²/2L and at most
     * 2ρ, where ρ bounds the distance from the centre. A third coordinate of 2⁻⁴⁵⁰ keeps L from zero.
     */
    void hypot(Forms a, Forms b, Forms out, int count) {
        for (int i = 0; i < count; i++) {
            double length = Math.sqrt(a.centre[i] * a.centre[i] + b.centre[i] * b.centre[i] + 0x1p-900);
            double spread = a.radius[i] * a.radius[i] + b.radius[i] * b.radius[i];
            // The quotient is NaN, rather than 0, if the length overflowed.
            double inverse = length / (length * length);
            weightA[i] = a.centre[i] * inverse;
            weightB[i] = b.centre[i] * inverse;
            out.slack[i] = Math.min(0.25 * spread * inverse, Math.sqrt(spread));
            out.centre[i] = out.slack[i];
        }
        LinearOps.addMixture(weightA, a, weightB, b, out, count);
    }

    /**
     * max(a, sign·b), which is |a| for b = a and sign −1. For any share s in [0, 1], it exceeds s·a + (1 − s)·sign·b by
     * a convex function of the lead a − sign·b, which is therefore largest at an end of the lead's range.
     */
    void max(Forms a, double sign, Forms b, Forms out, int count) {
        for (int i = 0; i < count; i++) {
            Interval lead = sign > 0 ? a.range(i).minus(b.range(i)) : a.range(i).plus(b.range(i));
            double ahead = Math.max(lead.high(), 0);
            double behind = Math.max(-lead.low(), 0);
            // Subtracting from 1 twice makes the two shares add up to exactly 1.
            double other = behind == 0 ? 0 : 1 - ahead / (ahead + behind);
            double share = 1 - other;
            weightA[i] = share;
            weightB[i] = sign * (1 - share);
            out.slack[i] = 0.5 * Math.max(share * behind, (1 - share) * ahead);
            out.centre[i] = out.slack[i];
        }
        LinearOps.addMixture(weightA, a, weightB, b, out, count);
    }
}
