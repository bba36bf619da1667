package org.parapet.arithmetic;

/**
 * Sums and products of affine forms. The loops have no branches and use one index for all arrays, so that the JIT
 * vectorises them. Results still need {@link Forms#finish}.
 */
final class LinearOps {
    private LinearOps() {}

    /** The weights are followed by the bias. */
    static void weightedSum(double[] weights, Forms[] terms, Forms out, int row, int count) {
        double[] sum = out.rows[row];
        boolean isSlack = row == out.axes() + 1;
        double bias = row == out.axes() ? weights[terms.length] : 0;
        int k = 2 - terms.length % 2;
        startSum(
                bias,
                weight(weights, 0, isSlack),
                terms[0].rows[row],
                k == 2 ? weight(weights, 1, isSlack) : 0,
                terms[k - 1].rows[row],
                sum,
                count);
        for (; k + 6 <= terms.length; k += 6) {
            addSix(weights, terms, k, row, isSlack, sum, count);
        }
        for (; k < terms.length; k += 2) {
            addTwo(
                    weight(weights, k, isSlack),
                    terms[k].rows[row],
                    weight(weights, k + 1, isSlack),
                    terms[k + 1].rows[row],
                    sum,
                    count);
        }
    }

    private static double weight(double[] weights, int index, boolean isSlack) {
        return isSlack ? Math.abs(weights[index]) : weights[index];
    }

    private static void startSum(double bias, double wa, double[] a, double wb, double[] b, double[] sum, int count) {
        for (int i = 0; i < count; i++) {
            sum[i] = Math.fma(wb, b[i], Math.fma(wa, a[i], bias));
        }
    }

    private static void addTwo(double wa, double[] a, double wb, double[] b, double[] sum, int count) {
        for (int i = 0; i < count; i++) {
            sum[i] = Math.fma(wb, b[i], Math.fma(wa, a[i], sum[i]));
        }
    }

    private static void addSix(
            double[] weights, Forms[] terms, int k, int row, boolean isSlack, double[] sum, int count) {
        double wa = weight(weights, k, isSlack);
        double wb = weight(weights, k + 1, isSlack);
        double wc = weight(weights, k + 2, isSlack);
        double wd = weight(weights, k + 3, isSlack);
        double we = weight(weights, k + 4, isSlack);
        double wf = weight(weights, k + 5, isSlack);
        double[] a = terms[k].rows[row];
        double[] b = terms[k + 1].rows[row];
        double[] c = terms[k + 2].rows[row];
        double[] d = terms[k + 3].rows[row];
        double[] e = terms[k + 4].rows[row];
        double[] f = terms[k + 5].rows[row];
        for (int i = 0; i < count; i++) {
            double half = Math.fma(wc, c[i], Math.fma(wb, b[i], Math.fma(wa, a[i], sum[i])));
            sum[i] = Math.fma(wf, f[i], Math.fma(we, e[i], Math.fma(wd, d[i], half)));
        }
    }

    /** (a₀ + δa)(b₀ + δb) = a₀b₀ + a₀δb + b₀δa + δaδb, and the last term is at most the product of the radii. */
    static void multiply(Forms a, Forms b, Forms out, int count) {
        for (int axis = 0; axis < out.axes(); axis++) {
            mix(b.centre, a.rows[axis], a.centre, b.rows[axis], out.rows[axis], count);
        }
        scale(a.centre, b.centre, out.centre, count);
        scale(a.radius, b.radius, out.slack, count);
        addSlacks(b.centre, a.slack, a.centre, b.slack, out.slack, count);
    }

    /** Adds wa·a + wb·b to the centre and slack that {@code out} already has, with weights for each lane. */
    static void addMixture(double[] wa, Forms a, double[] wb, Forms b, Forms out, int count) {
        for (int axis = 0; axis < out.axes(); axis++) {
            mix(wa, a.rows[axis], wb, b.rows[axis], out.rows[axis], count);
        }
        for (int i = 0; i < count; i++) {
            out.centre[i] = Math.fma(wa[i], a.centre[i], Math.fma(wb[i], b.centre[i], out.centre[i]));
        }
        addSlacks(wa, a.slack, wb, b.slack, out.slack, count);
    }

    static void scale(double[] factor, double[] a, double[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = factor[i] * a[i];
        }
    }

    private static void mix(double[] wa, double[] a, double[] wb, double[] b, double[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = Math.fma(wa[i], a[i], wb[i] * b[i]);
        }
    }

    private static void addSlacks(double[] wa, double[] a, double[] wb, double[] b, double[] slack, int count) {
        for (int i = 0; i < count; i++) {
            slack[i] = Math.fma(Math.abs(wa[i]), a[i], Math.fma(Math.abs(wb[i]), b[i], slack[i]));
        }
    }
}
