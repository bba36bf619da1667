package org.parapet.fitting;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.parapet.numeric.Matrices;
import org.parapet.numeric.Vectors;

/**
 * The convex program that asks for row · θ ≥ 1 on many rows: it minimises the weighted squares of their shortfalls plus
 * a penalty on θ. Unlike a linear program it always has a solution, and Newton's method can start from the last one.
 */
final class HingeProgram {
    private static final int MOST_STEPS = 60;
    private static final int LINE_STEPS = 30;

    private final List<double[]> rows = new ArrayList<>();
    private final double[] roughness;
    private final double[][] curvature;
    private double[] weights = new double[1024];
    private boolean[] counted = new boolean[1024];

    /** The penalty is the sum of each coefficient's square times its roughness. */
    HingeProgram(double[] roughness) {
        this.roughness = roughness;
        this.curvature = new double[roughness.length][roughness.length];
    }

    void add(double[] row, double weight) {
        if (rows.size() == weights.length) {
            weights = Arrays.copyOf(weights, 2 * rows.size());
            counted = Arrays.copyOf(counted, 2 * rows.size());
        }
        weights[rows.size()] = weight;
        rows.add(row);
    }

    double penalty(double[] theta) {
        return penalty(theta, theta);
    }

    private double penalty(double[] a, double[] b) {
        double sum = 0;
        for (int i = 0; i < a.length; i++) {
            sum += roughness[i] * a[i] * b[i];
        }
        return sum;
    }

    double loss(double[] theta) {
        double sum = 0;
        for (int r = 0; r < rows.size(); r++) {
            double shortfall = Math.max(0, 1 - Vectors.dot(rows.get(r), theta));
            sum += weights[r] * shortfall * shortfall;
        }
        return sum;
    }

    /** The θ with the least loss + ridge · penalty, or one on the way there. */
    double[] solve(double[] start, double ridge) {
        double[] theta = start;
        double[] shortfalls = new double[rows.size()];
        double[] gains = new double[rows.size()];
        Arrays.setAll(shortfalls, r -> 1 - Vectors.dot(rows.get(r), start));
        for (int step = 0; step < MOST_STEPS; step++) {
            double[] downhill = new double[theta.length];
            for (int i = 0; i < theta.length; i++) {
                downhill[i] = -ridge * roughness[i] * theta[i];
            }
            double objective = ridge * penalty(theta) + track(shortfalls, downhill);
            double[] direction = newtonStep(downhill, ridge);
            if (!(Vectors.dot(direction, downhill) > 1e-10 * objective)) {
                break;
            }
            Arrays.setAll(gains, r -> Vectors.dot(rows.get(r), direction));
            double length =
                    bestLength(shortfalls, gains, ridge * penalty(theta, direction), ridge * penalty(direction));
            theta = Vectors.plus(theta, length, direction);
            Arrays.setAll(shortfalls, r -> shortfalls[r] - length * gains[r]);
        }
        return theta;
    }

    /** Adds the pull of the rows that fall short, keeps the curvature to just those, and returns their loss. */
    private double track(double[] shortfalls, double[] downhill) {
        double loss = 0;
        for (int r = 0; r < shortfalls.length; r++) {
            double[] row = rows.get(r);
            boolean isShort = shortfalls[r] > 0;
            if (isShort != counted[r]) {
                counted[r] = isShort;
                for (int i = 0; i < row.length; i++) {
                    addScaled((isShort ? weights[r] : -weights[r]) * row[i], row, curvature[i], i + 1);
                }
            }
            if (isShort) {
                addScaled(weights[r] * shortfalls[r], row, downhill, row.length);
                loss += weights[r] * shortfalls[r] * shortfalls[r];
            }
        }
        return loss;
    }

    private static void addScaled(double factor, double[] row, double[] sum, int count) {
        for (int i = 0; i < count; i++) {
            sum[i] += factor * row[i];
        }
    }

    private double[] newtonStep(double[] downhill, double ridge) {
        double[][] hessian = new double[downhill.length][];
        for (int i = 0; i < hessian.length; i++) {
            hessian[i] = curvature[i].clone();
            hessian[i][i] = curvature[i][i] * (1 + 1e-13) + ridge * roughness[i];
        }
        double[][] factor = Matrices.cholesky(hessian);
        // Rounding can cost the curvature its sign.
        return factor != null
                ? Matrices.solve(factor, downhill)
                : ridge < 1 ? newtonStep(downhill, 100 * ridge) : new double[downhill.length];
    }

    /** Along a line the objective's slope is piecewise linear and rising. Finds its zero, by Newton steps in a bracket. */
    private double bestLength(double[] shortfalls, double[] gains, double penaltySlope, double penaltyBend) {
        double low = 0;
        double high = Double.POSITIVE_INFINITY;
        double length = 1;
        for (int step = 0; step < LINE_STEPS; step++) {
            double slope = penaltySlope + length * penaltyBend;
            double bend = penaltyBend;
            for (int r = 0; r < gains.length; r++) {
                double shortfall = shortfalls[r] - length * gains[r];
                if (shortfall > 0) {
                    slope -= weights[r] * shortfall * gains[r];
                    bend += weights[r] * gains[r] * gains[r];
                }
            }
            low = slope < 0 ? length : low;
            high = slope < 0 ? high : length;
            double next = length - slope / bend;
            if (Math.abs(next - length) <= 1e-3 * length) {
                return next;
            }
            length = next > low && next < high ? next : Double.isFinite(high) ? (low + high) / 2 : 2 * low;
        }
        return low;
    }
}
