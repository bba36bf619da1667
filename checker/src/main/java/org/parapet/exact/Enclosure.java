package org.parapet.exact;

import java.math.BigInteger;
import java.util.Arrays;

/**
 * Bounds a value on a box. With each axis scaled to a coordinate in [−1, 1], the value minus the sum of slope times
 * coordinate is the residual, and the value itself lies in the range.
 *
 * @param slopes finite, in the units of the spans; those past the array's end are zero
 */
record Enclosure(BigInteger[] slopes, Residual residual, Span range) {
    static Enclosure flat(Span range) {
        return new Enclosure(new BigInteger[0], new Residual(range), range);
    }

    /** The variable of an axis. */
    static Enclosure axis(int index, Span side) {
        if (!side.isBounded()) {
            return flat(side);
        }
        Span middle = side.middle();
        BigInteger[] slopes = zeros(index + 1);
        slopes[index] = side.high().subtract(middle.low());
        return new Enclosure(slopes, new Residual(middle), side);
    }

    static Enclosure mix(Span offset, Span weight, Enclosure term) {
        return mix(offset, new Span[] {weight}, term);
    }

    static Enclosure mix(Span offset, Span weightA, Enclosure a, Span weightB, Enclosure b) {
        return mix(offset, new Span[] {weightA, weightB}, a, b);
    }

    /** The offset plus each term times its weight. The sums are exact, and are rounded once. */
    static Enclosure mix(Span offset, Span[] weights, Enclosure... terms) {
        int bits = offset.bits();
        int axes = 0;
        for (int k = 0; k < terms.length; k++) {
            if (!weights[k].isBounded()) {
                return flat(Span.everything(bits));
            }
            axes = Math.max(axes, terms[k].slopes.length);
        }
        BigInteger[] slopes = zeros(axes);
        BigInteger low = BigInteger.ZERO;
        BigInteger high = BigInteger.ZERO;
        Span own = offset;
        Residual[] earlier = new Residual[terms.length];
        for (int k = 0; k < terms.length; k++) {
            BigInteger weight = weights[k].low();
            Enclosure term = terms[k];
            earlier[k] = term.residual;
            if (!weight.equals(weights[k].high())) {
                own = own.plus(term.range.times(offset.between(BigInteger.ZERO, weights[k].width())));
            }
            low = low.add(weight.multiply(
                    weight.signum() < 0 ? term.rest().high() : term.rest().low()));
            high = high.add(weight.multiply(
                    weight.signum() < 0 ? term.rest().low() : term.rest().high()));
            for (int axis = 0; axis < term.slopes.length; axis++) {
                slopes[axis] = slopes[axis].add(weight.multiply(term.slopes[axis]));
            }
        }
        long rounded = 0;
        BigInteger reach = BigInteger.ZERO;
        for (int axis = 0; axis < axes; axis++) {
            rounded += Span.dropsBits(slopes[axis], bits) ? 1 : 0;
            slopes[axis] = slopes[axis].shiftRight(bits);
            reach = reach.add(slopes[axis].abs());
        }
        own = own.plus(offset.between(BigInteger.valueOf(-rounded), BigInteger.valueOf(rounded)));
        Span rest = own.plus(offset.between(low.shiftRight(bits), Span.shiftRightUp(high, bits)));
        Span range = rest.plus(offset.between(reach.negate(), reach));
        return range.isBounded()
                ? new Enclosure(slopes, new Residual(rest, own, weights, earlier), range)
                : flat(range);
    }

    /** With a second bound on the same value. The slopes are dropped if they do not help. */
    Enclosure within(Span bound) {
        Span common = range.intersect(bound);
        return rest().width().compareTo(common.width()) <= 0 ? new Enclosure(slopes, residual, common) : flat(common);
    }

    Span rest() {
        return residual.bound();
    }

    /** The range, with the residual traced back to its sources. That costs a pass over the whole formula. */
    Span tightRange() {
        return residual.traced().plus(linearPart()).intersect(range);
    }

    /** Whether the value is certainly below zero, or at most zero. The residual is traced only if that could tell. */
    boolean isNegative(boolean orZero) {
        int limit = orZero ? 1 : 0;
        return range.high().signum() < limit
                || (rest().middle().plus(linearPart()).high().signum() < limit
                        && tightRange().high().signum() < limit);
    }

    private Span linearPart() {
        BigInteger reach = Arrays.stream(slopes).map(BigInteger::abs).reduce(BigInteger.ZERO, BigInteger::add);
        return range.between(reach.negate(), reach);
    }

    private static BigInteger[] zeros(int count) {
        BigInteger[] zeros = new BigInteger[count];
        Arrays.fill(zeros, BigInteger.ZERO);
        return zeros;
    }
}
