package org.parapet.exact;

import java.math.BigInteger;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;

/**
 * What a value has beyond its linear part. At each point of a box it is a number in {@code own} plus each earlier
 * residual times its weight. One object stands for one function, so errors that meet again can cancel.
 */
final class Residual {
    private final Span bound;
    private final Span own;
    private final Span[] weights;
    private final Residual[] earlier;
    private final int depth;

    /** One of which only the bound is known. */
    Residual(Span bound) {
        this(bound, bound, new Span[0], new Residual[0]);
    }

    /** The weight of an earlier residual is the lower end of its span. */
    Residual(Span bound, Span own, Span[] weights, Residual[] earlier) {
        this.bound = bound;
        this.own = own;
        this.weights = weights;
        this.earlier = earlier;
        int deepest = 0;
        for (Residual residual : earlier) {
            deepest = Math.max(deepest, residual.depth);
        }
        this.depth = deepest + 1;
    }

    /** The bound that treats every use of an earlier residual as another error. */
    Span bound() {
        return bound;
    }

    /**
     * A tighter bound. This residual equals the total plus each waiting one times its share; the deepest is replaced by
     * its parts until none waits. What rounding takes from a share multiplies the plain bound.
     */
    Span traced() {
        int bits = bound.bits();
        Map<Residual, BigInteger> shares = new HashMap<>(Map.of(this, BigInteger.ONE.shiftLeft(2 * bits)));
        Queue<Residual> waiting = new PriorityQueue<>(Comparator.comparingInt(residual -> -residual.depth));
        Span total = bound.whole(0);
        for (Residual next = this; next != null; next = waiting.poll()) {
            BigInteger exact = shares.getOrDefault(next, BigInteger.ZERO);
            BigInteger share = exact.shiftRight(bits);
            if (!Span.isFinite(share)) {
                return bound;
            }
            total = total.plus(next.own.times(Span.point(share, bits)));
            if (Span.dropsBits(exact, bits)) {
                total = total.plus(next.bound.times(bound.between(BigInteger.ZERO, BigInteger.ONE)));
            }
            for (int k = 0; k < next.earlier.length; k++) {
                if (!shares.containsKey(next.earlier[k])) {
                    waiting.add(next.earlier[k]);
                }
                shares.merge(next.earlier[k], share.multiply(next.weights[k].low()), BigInteger::add);
            }
        }
        return total.intersect(bound);
    }
}
