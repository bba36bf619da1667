package org.parapet.model;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * The paper's data region: 𝒟, the closed balls of one radius around some points, and the ring 𝒩 around it. The norm
 * is the largest of |zᵢ| / scaleᵢ.
 *
 * <p>The points are kept as a k-d tree. The node for the indices {@code from} to {@code to - 1} has the point
 * {@code (from + to) / 2}, and the indices on either side of it as children.
 */
public final class DataRegion {
    /**
     * The sizes of a region, all positive.
     *
     * @param radius ε
     * @param ring σ
     */
    public record Shape(Rational radius, Rational ring, List<Rational> scales) {}

    private final Shape shape;
    private final double[] scales;
    private final double[][] points;
    private final double[][] lows;
    private final double[][] highs;

    /** The order of the points does not matter, and repeats are dropped. */
    public DataRegion(Shape shape, double[][] centres) {
        double[][] sorted = centres.clone();
        Arrays.sort(sorted, Arrays::compare);
        int count = 0;
        for (double[] point : sorted) {
            if (point.length != shape.scales.size() || !Arrays.stream(point).allMatch(Double::isFinite)) {
                throw new IllegalArgumentException("a point of the data region is not a finite state");
            }
            if (count == 0 || !Arrays.equals(point, sorted[count - 1])) {
                sorted[count++] = point.clone();
            }
        }
        if (count == 0) {
            throw new IllegalArgumentException("the data region has no points");
        }
        this.shape = shape;
        this.points = Arrays.copyOf(sorted, count);
        this.lows = new double[count][];
        this.highs = new double[count][];
        this.scales = shape.scales.stream().mapToDouble(Rational::approximate).toArray();
        build(0, count);
    }

    private void build(int from, int to) {
        if (from >= to) {
            return;
        }
        double[] low = points[from].clone();
        double[] high = points[from].clone();
        int widest = 0;
        for (int axis = 0; axis < low.length; axis++) {
            for (int i = from; i < to; i++) {
                low[axis] = Math.min(low[axis], points[i][axis]);
                high[axis] = Math.max(high[axis], points[i][axis]);
            }
            if ((high[axis] - low[axis]) / scales[axis] > (high[widest] - low[widest]) / scales[widest]) {
                widest = axis;
            }
        }
        int axis = widest;
        Arrays.sort(points, from, to, Comparator.comparingDouble(point -> point[axis]));
        int middle = (from + to) / 2;
        lows[middle] = low;
        highs[middle] = high;
        build(from, middle);
        build(middle + 1, to);
    }

    public Shape shape() {
        return shape;
    }

    public int size() {
        return points.length;
    }

    /** Read only. */
    public double[] point(int node) {
        return points[node];
    }

    /** The lower corner of the box that holds a node's points. Read only. */
    public double[] low(int node) {
        return lows[node];
    }

    /** The upper corner of the box that holds a node's points. Read only. */
    public double[] high(int node) {
        return highs[node];
    }

    /** The distance to the nearest point, in plain floating point. */
    public double estimateDistance(double[] state) {
        return nearest(state, 0, points.length, Double.POSITIVE_INFINITY);
    }

    private double nearest(double[] state, int from, int to, double best) {
        int middle = (from + to) / 2;
        if (from >= to || !(gap(state, lows[middle], highs[middle]) < best)) {
            return best;
        }
        double here = Math.min(best, gap(state, points[middle], points[middle]));
        int left = (from + middle) / 2;
        return gap(state, lows[left], highs[left]) < here / 2
                ? nearest(state, middle + 1, to, nearest(state, from, middle, here))
                : nearest(state, from, middle, nearest(state, middle + 1, to, here));
    }

    private double gap(double[] state, double[] low, double[] high) {
        double gap = 0;
        for (int axis = 0; axis < state.length; axis++) {
            gap = Math.max(gap, Math.max(low[axis] - state[axis], state[axis] - high[axis]) / scales[axis]);
        }
        return gap;
    }

    /** The states in 𝒟 ∪ 𝒩. */
    public Condition contains(List<Expr> state) {
        return Condition.atLeast(Expr.constant(shape.radius.plus(shape.ring)), Expr.distance(this, state));
    }

    /** The states in the closure of 𝒩. */
    public Condition ringContains(List<Expr> state) {
        return Condition.all(
                contains(state), Condition.atLeast(Expr.distance(this, state), Expr.constant(shape.radius)));
    }
}
