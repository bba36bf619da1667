package org.parapet.search;

import java.util.Arrays;
import org.parapet.affine.Forms;
import org.parapet.numeric.Matrices;
import org.parapet.numeric.Vectors;

/**
 * The input under which an affine enclosure of the danger has about its lowest upper bound on a cell. Where a gain's sign
 * is in doubt, that input lies between the limits, and inputs that work against each other may have to match. The bound
 * is a sum of absolute values, so it is found by iteratively reweighted least squares.
 */
final class BalancedInput {
    private static final int ROUNDS = 4;

    private BalancedInput() {}

    /**
     * Improves a guess within the limits, in place.
     *
     * @param drift the danger without an input
     * @param gains its slope in each input
     */
    static void improve(double[] input, Forms drift, Forms[] gains, int lane, double[] low, double[] high) {
        int size = input.length;
        double[][] slopes = new double[drift.axes()][size];
        double[] centres = new double[size];
        double spread = 0;
        for (int k = 0; k < size; k++) {
            centres[k] = gains[k].centre(lane);
            for (int axis = 0; axis < slopes.length; axis++) {
                slopes[axis][k] = gains[k].slope(axis, lane);
                spread += Math.abs(slopes[axis][k]) * (high[k] - low[k]) / slopes.length;
            }
        }
        for (int round = 0; round < ROUNDS; round++, spread /= 8) {
            double[][] curvature = new double[size][size];
            double[] uphill = centres.clone();
            for (int axis = 0; axis < slopes.length; axis++) {
                double[] row = slopes[axis];
                double slope = drift.slope(axis, lane) + Vectors.dot(row, input);
                double weight = 1 / (Math.abs(slope) + spread);
                for (int k = 0; k < size; k++) {
                    uphill[k] += weight * slope * row[k];
                    for (int j = 0; j < size; j++) {
                        curvature[k][j] += weight * row[k] * row[j];
                    }
                }
            }
            step(input, curvature, uphill, low, high);
        }
    }

    /** Newton's step. An input that meets a limit on the way stays there, and the others go on. */
    private static void step(double[] input, double[][] curvature, double[] uphill, double[] low, double[] high) {
        int size = input.length;
        for (int k = 0; k < size; k++) {
            curvature[k][k] = curvature[k][k] * (1 + 1e-9) + Double.MIN_NORMAL;
        }
        for (int held = 0; held < size; held++) {
            double[][] factor = Matrices.cholesky(curvature);
            double[] move = factor == null ? null : Matrices.solve(factor, uphill);
            if (move == null || !Vectors.isFinite(move)) {
                return;
            }
            double length = 1;
            int first = -1;
            for (int k = 0; k < size; k++) {
                double room = (input[k] - (move[k] > 0 ? low[k] : high[k])) / move[k];
                if (move[k] != 0 && room < length) {
                    length = room;
                    first = k;
                }
            }
            for (int k = 0; k < size; k++) {
                input[k] = k == first ? (move[k] > 0 ? low[k] : high[k]) : input[k] - length * move[k];
                uphill[k] *= k == first ? 0 : 1 - length;
            }
            if (first < 0) {
                return;
            }
            for (int k = 0; k < size; k++) {
                curvature[k][first] = 0;
            }
            Arrays.fill(curvature[first], 0);
            curvature[first][first] = 1;
        }
    }
}
