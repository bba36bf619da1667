package org.parapet.exact;

import java.math.BigInteger;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Elementary functions at single points, by power series.
 *
 * <p>The work is done with 48 guard bits, on at most 4,096 bits in all. Errors below count working units. Each series
 * runs until its term is zero, so it has under 2¹¹ terms that are each off by under 4, and its tail is no larger. No
 * result is off by 2⁴⁰, which is far less than the one unit of the result that is added on either side.
 */
final class Series {
    private static final int GUARD = 48;
    private static final Map<Integer, Series> KNOWN = new ConcurrentHashMap<>();

    private final int bits;
    private final int working;
    private final BigInteger one;

    /** Off by under 2¹⁹. */
    private final BigInteger pi;

    /** Off by under 2¹⁵. */
    private final BigInteger logOfTwo;

    private Series(int bits) {
        this.bits = bits;
        this.working = bits + GUARD;
        if (working > 4_096) {
            throw new IllegalArgumentException("the error bounds do not hold for " + bits + " bits");
        }
        this.one = BigInteger.ONE.shiftLeft(working);
        this.pi = oddPowers(over(one, 5), true)
                .shiftLeft(4)
                .subtract(oddPowers(over(one, 239), true).shiftLeft(2));
        this.logOfTwo = oddPowers(over(one, 3), false).shiftLeft(1);
    }

    static Series of(int bits) {
        return KNOWN.computeIfAbsent(bits, Series::new);
    }

    /** A precision with at least this many more bits. There are few of them, since each is kept. */
    Series finer(int more) {
        return of(bits + (more + 63) / 64 * 64);
    }

    int bits() {
        return bits;
    }

    Span pi() {
        return enclose(pi);
    }

    /** e^−y for y ≥ 0. */
    Span decay(BigInteger y) {
        return enclose(workingDecay(y.shiftLeft(GUARD)));
    }

    /** For y ≥ 0. The quotient's slope in the exponential is at most 2. */
    Span tanh(BigInteger y) {
        BigInteger decay = workingDecay(y.shiftLeft(GUARD + 1));
        return enclose(quotient(one.subtract(decay), one.add(decay)));
    }

    /** For finite x > 0, as m·2^k with m in [1, 2). Since |k| < 2¹³, the multiple of log 2 is off by under 2²⁸. */
    Span log(BigInteger x) {
        int top = x.bitLength() - 1;
        BigInteger m = x.shiftLeft(working - top);
        return enclose(oddPowers(quotient(m.subtract(one), m.add(one)), false)
                .shiftLeft(1)
                .add(logOfTwo.multiply(BigInteger.valueOf((long) top - bits))));
    }

    /** For y ≥ 0. The angle is reflected to at most π/4 and then halved, by maps whose slopes are at most 1. */
    Span atan(BigInteger y) {
        BigInteger given = y.shiftLeft(GUARD);
        boolean steep = given.compareTo(one) > 0;
        BigInteger x = steep ? quotient(one, given) : given;
        BigInteger halved = quotient(x, one.add(one.pow(2).add(x.pow(2)).sqrt()));
        BigInteger angle = oddPowers(halved, true).shiftLeft(1);
        return enclose(steep ? pi.shiftRight(1).subtract(angle) : angle);
    }

    /**
     * sin(x + quarters·π/2) for |x| < 2¹¹⁰⁰ and 0 or 1 quarters. Whole turns are removed with enough further bits of π
     * that the angle is off by under 2³⁶. It is below 8, so errors in the terms grow by under e⁸ < 2¹².
     */
    Span sine(BigInteger x, int quarters) {
        Series fine = finer(Math.max(0, x.bitLength() - bits - 16));
        BigInteger angle = x.shiftLeft(fine.working - bits)
                .mod(fine.pi.shiftLeft(1))
                .shiftRight(fine.bits - bits)
                .add(quarters == 0 ? BigInteger.ZERO : pi.shiftRight(1));
        BigInteger square = product(angle, angle);
        BigInteger sum = BigInteger.ZERO;
        BigInteger term = angle;
        for (int n = 1; term.signum() > 0; n += 2) {
            sum = n % 4 == 1 ? sum.add(term) : sum.subtract(term);
            term = over(product(term, square), (n + 1) * (n + 2));
        }
        return enclose(sum);
    }

    /** The argument is halved at most 20 times to below 2⁻⁸. Each squaring at most doubles the error and adds 2. */
    private BigInteger workingDecay(BigInteger y) {
        if (y.shiftRight(working).compareTo(BigInteger.valueOf(working)) >= 0) {
            return BigInteger.ZERO;
        }
        int halvings = Math.max(0, y.bitLength() - working + 8);
        BigInteger small = y.shiftRight(halvings);
        BigInteger sum = one;
        BigInteger term = small;
        for (int n = 1; term.signum() > 0; n++) {
            sum = n % 2 == 0 ? sum.add(term) : sum.subtract(term);
            term = over(product(term, small), n + 1);
        }
        for (int i = 0; i < halvings; i++) {
            sum = product(sum, sum);
        }
        return sum;
    }

    /** z ± z³/3 + z⁵/5 ± ... for z in [0, 0.42]: atan if the signs alternate, or else artanh. Off by under 2¹⁴. */
    private BigInteger oddPowers(BigInteger z, boolean alternating) {
        BigInteger square = product(z, z);
        BigInteger sum = BigInteger.ZERO;
        BigInteger power = z;
        for (int n = 1; power.signum() > 0; n += 2) {
            sum = alternating && n % 4 == 3 ? sum.subtract(over(power, n)) : sum.add(over(power, n));
            power = product(power, square);
        }
        return sum;
    }

    private BigInteger product(BigInteger a, BigInteger b) {
        return a.multiply(b).shiftRight(working);
    }

    private BigInteger quotient(BigInteger a, BigInteger b) {
        return a.shiftLeft(working).divide(b);
    }

    private static BigInteger over(BigInteger value, int divisor) {
        return value.divide(BigInteger.valueOf(divisor));
    }

    private Span enclose(BigInteger value) {
        BigInteger floor = value.shiftRight(GUARD);
        return new Span(floor.subtract(BigInteger.ONE), floor.add(BigInteger.TWO), bits);
    }
}
