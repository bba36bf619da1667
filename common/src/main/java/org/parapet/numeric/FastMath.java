package org.parapet.numeric;

/** Faster forms of the activations. The loops have no branches, so that the JIT vectorises them. */
public final class FastMath {
    private FastMath() {}

    /** Math.exp is an intrinsic and Math.tanh is not. Near 0 the quotient would lose its digits. */
    public static double tanh(double x) {
        return Math.abs(x) < 1e-3 ? x * (1 - x * x / 3) : 1 - 2 / (Math.exp(2 * x) + 1);
    }

    /** tanh of the first {@code count} entries, to about 1e-14. The arrays must differ. */
    public static void tanh(double[] x, double[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = Math.max(-20.0, Math.min(20.0, x[i])) * (1.0 / 64);
        }
        // A Padé approximant of exp(2y), then squarings.
        for (int i = 0; i < count; i++) {
            double y = out[i];
            double square = y * y;
            double even = 945 + square * (420 + square * 15);
            double odd = y * (945 + square * (105 + square));
            double e = (even + odd) / (even - odd);
            e *= e;
            e *= e;
            e *= e;
            e *= e;
            e *= e;
            out[i] = 1 - 2 / (e * e + 1);
        }
    }

    /** The logistic function of the first {@code count} entries, to about 1e-14. The three arrays must differ. */
    public static void sigmoid(double[] x, double[] out, double[] scratch, int count) {
        for (int i = 0; i < count; i++) {
            scratch[i] = 0.5 * x[i];
        }
        tanh(scratch, out, count);
        for (int i = 0; i < count; i++) {
            out[i] = 0.5 + 0.5 * out[i];
        }
    }
}
