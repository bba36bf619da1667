package org.parapet.proof;

import java.util.List;
import org.parapet.model.Expr;
import org.parapet.model.Op;

/**
 * Looks through a final tanh. If h = φ(g) with φ′ > 0, then h and g have worst rates of the same sign, and that of g can be
 * enclosed where φ′ is too near 0 for that of h.
 */
public final class Saturation {
    private Saturation() {}

    /** Whether the obligation's h ends in a tanh. */
    public static boolean appliesTo(ProofObligation obligation) {
        return obligation.principal().stream()
                .limit(1)
                .anyMatch(h -> !innerFormula(h).equals(h));
    }

    /** Such a g, where φ consists of tanh and of sums and products with numbers; h itself if there is no tanh. */
    static Expr innerFormula(Expr h) {
        Expr inner = h;
        int direction = 1;
        for (Expr node = h; ; ) {
            List<Expr> varying =
                    node.args().stream().filter(arg -> !arg.isNumber()).toList();
            direction *= varying.size() == 1 ? signOfSlope(node) : 0;
            if (direction == 0) {
                return inner;
            }
            Expr argument = varying.get(0);
            if (node.op() == Op.TANH) {
                inner = direction > 0 ? argument : argument.negate();
            }
            node = argument;
        }
    }

    /** In the one argument that is not a number; 0 if it is not known. */
    private static int signOfSlope(Expr node) {
        int varying = node.arg(0).isNumber() ? 1 : 0;
        return switch (node.op()) {
            case TANH, ADD -> 1;
            case SUBTRACT -> varying == 0 ? 1 : -1;
            case MULTIPLY -> node.arg(1 - varying).number().signum();
            case WEIGHTED_SUM -> node.args().size() == 1 ? (int) Math.signum(node.weights()[0]) : 0;
            default -> 0;
        };
    }
}
