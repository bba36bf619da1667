package org.parapet.exact;

import java.math.BigInteger;
import org.parapet.model.Rational;

/**
 * A closed interval whose ends are whole multiples of 2^−bits. Every operation rounds outward.
 *
 * <p>Finite ends are below 2^8192 units. Infinity is 2^24576 units, which no product or sum of finite ends can cancel
 * and no rounding can make finite, so the operations need no special cases for it.
 */
record Span(BigInteger low, BigInteger high, int bits) {
    private static final int FINITE_BITS = 8_192;
    private static final BigInteger LARGE = BigInteger.ONE.shiftLeft(FINITE_BITS - 2);
    static final BigInteger INFINITY = BigInteger.ONE.shiftLeft(3 * FINITE_BITS);
    static final BigInteger MINUS_INFINITY = INFINITY.negate();

    Span {
        if (!isFinite(low)) {
            low = low.signum() < 0 ? MINUS_INFINITY : LARGE;
        }
        if (!isFinite(high)) {
            high = high.signum() > 0 ? INFINITY : LARGE.negate();
        }
    }

    static boolean isFinite(BigInteger end) {
        return end.bitLength() < FINITE_BITS;
    }

    static Span everything(int bits) {
        return new Span(MINUS_INFINITY, INFINITY, bits);
    }

    /** A double, taken apart into its integer fields. An infinite one gives a span with that end. */
    static Span of(double value, int bits) {
        long raw = Double.doubleToLongBits(value);
        int exponent = (int) (raw >>> 52) & 0x7FF;
        if (exponent == 0x7FF) {
            return point(raw < 0 ? MINUS_INFINITY : INFINITY, bits);
        }
        long digits = (raw & ((1L << 52) - 1)) | (exponent == 0 ? 0 : 1L << 52);
        BigInteger whole = BigInteger.valueOf(raw < 0 ? -digits : digits);
        int drop = 1_075 - Math.max(exponent, 1) - bits;
        return new Span(whole.shiftRight(drop), shiftRightUp(whole, drop), bits);
    }

    static Span of(Rational value, int bits) {
        BigInteger scaled = value.numerator().shiftLeft(bits);
        return new Span(divideDown(scaled, value.denominator()), divideUp(scaled, value.denominator()), bits);
    }

    static Span point(BigInteger units, int bits) {
        return new Span(units, units, bits);
    }

    /** A whole number at this precision. */
    Span whole(int value) {
        return point(BigInteger.valueOf(value).shiftLeft(bits), bits);
    }

    Span between(BigInteger from, BigInteger to) {
        return new Span(from, to, bits);
    }

    boolean isBounded() {
        return isFinite(low) && isFinite(high);
    }

    boolean holdsZero() {
        return low.signum() <= 0 && high.signum() >= 0;
    }

    /** Whether each of its numbers is at most each of the other's. */
    boolean isAtMost(Span other) {
        return high.compareTo(other.low) <= 0;
    }

    boolean isBelow(Span other) {
        return high.compareTo(other.low) < 0;
    }

    BigInteger width() {
        return high.subtract(low);
    }

    /** A finite point of the span: halfway, or else about as far from the finite end as that is from zero. */
    Span middle() {
        if (isFinite(low) == isFinite(high)) {
            return point(low.add(high).shiftRight(1), bits);
        }
        BigInteger end = isFinite(low) ? low : high;
        BigInteger step = end.abs().max(whole(1).low);
        BigInteger further = isFinite(low) ? end.add(step) : end.subtract(step);
        return point(isFinite(further) ? further : end, bits);
    }

    Span plus(Span other) {
        return between(low.add(other.low), high.add(other.high));
    }

    Span minus(Span other) {
        return between(low.subtract(other.high), high.subtract(other.low));
    }

    Span negate() {
        return between(high.negate(), low.negate());
    }

    Span times(Span other) {
        BigInteger a = low.multiply(other.low);
        BigInteger b = low.multiply(other.high);
        BigInteger c = high.multiply(other.low);
        BigInteger d = high.multiply(other.high);
        return between(
                a.min(b).min(c.min(d)).shiftRight(bits), shiftRightUp(a.max(b).max(c.max(d)), bits));
    }

    Span half() {
        return between(low.shiftRight(1), shiftRightUp(high, 1));
    }

    Span abs() {
        return holdsZero() ? between(BigInteger.ZERO, high.max(low.negate())) : low.signum() > 0 ? this : negate();
    }

    Span max(Span other) {
        return between(low.max(other.low), high.max(other.high));
    }

    Span square() {
        Span size = abs();
        return between(size.low.pow(2).shiftRight(bits), shiftRightUp(size.high.pow(2), bits));
    }

    /** Everything, if the span holds zero. */
    Span reciprocal() {
        if (holdsZero()) {
            return everything(bits);
        }
        BigInteger one = BigInteger.ONE.shiftLeft(2 * bits);
        return between(divideDown(one, high), divideUp(one, low));
    }

    /** The exponent is not negative. */
    Span power(BigInteger exponent) {
        if (exponent.testBit(0) && low.signum() < 0 && high.signum() > 0) {
            return between(low, BigInteger.ZERO)
                    .power(exponent)
                    .hull(between(BigInteger.ZERO, high).power(exponent));
        }
        Span result = whole(1);
        for (int bit = exponent.bitLength() - 1; bit >= 0; bit--) {
            result = exponent.testBit(bit) ? result.square().times(this) : result.square();
        }
        return result;
    }

    /** The roots of its numbers that are not negative. */
    Span sqrt() {
        BigInteger least = low.max(BigInteger.ZERO).shiftLeft(bits).sqrt();
        if (!isFinite(high)) {
            return between(least, INFINITY);
        }
        BigInteger most = high.max(BigInteger.ZERO).shiftLeft(bits);
        BigInteger root = low.equals(high) ? least : most.sqrt();
        return between(least, root.pow(2).equals(most) ? root : root.add(BigInteger.ONE));
    }

    Span hull(Span other) {
        return between(low.min(other.low), high.max(other.high));
    }

    /** Both spans must enclose the same value. */
    Span intersect(Span other) {
        Span common = between(low.max(other.low), high.min(other.high));
        if (common.low.compareTo(common.high) > 0) {
            throw new IllegalStateException("two enclosures of one value are disjoint");
        }
        return common;
    }

    Span withBits(int other) {
        return new Span(low.shiftRight(bits - other), shiftRightUp(high, bits - other), other);
    }

    static BigInteger shiftRightUp(BigInteger value, int drop) {
        BigInteger down = value.shiftRight(drop);
        return dropsBits(value, drop) ? down.add(BigInteger.ONE) : down;
    }

    static boolean dropsBits(BigInteger value, int drop) {
        return value.signum() != 0 && value.getLowestSetBit() < drop;
    }

    static BigInteger divideDown(BigInteger dividend, BigInteger divisor) {
        BigInteger[] parts = dividend.divideAndRemainder(divisor);
        return parts[1].signum() * divisor.signum() < 0 ? parts[0].subtract(BigInteger.ONE) : parts[0];
    }

    static BigInteger divideUp(BigInteger dividend, BigInteger divisor) {
        return divideDown(dividend.negate(), divisor).negate();
    }
}
