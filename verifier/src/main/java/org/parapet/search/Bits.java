package org.parapet.search;

/** Short numbers keep a certificate small. */
final class Bits {
    private Bits() {}

    /** The nearest double with this many bits after the leading one. */
    static double round(double value, int bits) {
        long unit = 1L << (52 - bits);
        return Double.longBitsToDouble((Double.doubleToRawLongBits(value) + unit / 2) & -unit);
    }
}
