package org.parapet.learning;

import java.util.Set;
import java.util.SplittableRandom;
import org.parapet.model.Expr;
import org.parapet.model.Problem;
import org.parapet.numeric.Estimate;

/** The domain box. Training measures lengths in units that make it [−2, 2] on every axis. */
public final class ScaledDomain {
    private static final double GRID_CELLS = 2e5;

    private final double cellsPerUnit;
    public final double[] low;
    public final double[] high;
    public final double[] centre;
    public final double[] unit;

    private final boolean[] isMode;
    private final boolean[] isPeriodic;

    ScaledDomain(Problem problem) {
        this(
                Estimate.lows(problem.states()),
                Estimate.highs(problem.states()),
                among(problem, problem.modes().values().keySet()),
                among(problem, problem.periodic()));
    }

    private ScaledDomain(double[] low, double[] high, boolean[] isMode, boolean[] isPeriodic) {
        this.isMode = isMode;
        this.isPeriodic = isPeriodic;
        this.cellsPerUnit = Math.max(16, StrictMath.pow(GRID_CELLS, 1.0 / low.length)) / 4;
        this.low = low;
        this.high = high;
        this.centre = new double[low.length];
        this.unit = new double[low.length];
        for (int i = 0; i < low.length; i++) {
            centre[i] = low[i] / 2 + high[i] / 2;
            unit[i] = high[i] > low[i] ? high[i] / 4 - low[i] / 4 : 1;
        }
    }

    private static boolean[] among(Problem problem, Set<Expr> some) {
        boolean[] among = new boolean[problem.states().size()];
        some.forEach(state -> among[problem.stateSymbols().indexOf(state)] = true);
        return among;
    }

    /** Whether an axis takes whole numbers alone. */
    public boolean isMode(int axis) {
        return isMode[axis];
    }

    public boolean isPeriodic(int axis) {
        return isPeriodic[axis];
    }

    public int size() {
        return low.length;
    }

    /** The box that reaches this many units further on every side, with the same modes. */
    ScaledDomain widened(double units) {
        double[] from = low.clone();
        double[] to = high.clone();
        for (int i = 0; i < from.length; i++) {
            from[i] -= isMode[i] ? 0 : units * unit[i];
            to[i] += isMode[i] ? 0 : units * unit[i];
        }
        return new ScaledDomain(from, to, isMode, isPeriodic);
    }

    public double[] uniform(SplittableRandom random) {
        double[] state = new double[size()];
        for (int i = 0; i < state.length; i++) {
            state[i] =
                    isMode[i] ? random.nextInt((int) high[i] + 1) : low[i] + random.nextDouble() * (high[i] - low[i]);
        }
        return state;
    }

    /** A random state of the box, typically {@code spread} units from the given one on each axis, in the same mode. */
    public double[] near(double[] origin, double spread, SplittableRandom random) {
        double[] state = new double[size()];
        for (int i = 0; i < state.length; i++) {
            double bell = 2.45 * (random.nextDouble() + random.nextDouble(-1, 0));
            state[i] = clamp(i, origin[i] + (isMode[i] ? 0 : spread * unit[i] * bell));
        }
        return state;
    }

    /** The nearest value that the axis can take. */
    public double clamp(int axis, double value) {
        return value < low[axis]
                ? low[axis]
                : value > high[axis] ? high[axis] : isMode[axis] ? Math.rint(value) : value;
    }

    /** How many units a value lies beyond the box; negative inside. */
    double excess(int axis, double value) {
        return Math.max(low[axis] - value, value - high[axis]) / unit[axis];
    }

    /** A hash of the cell, in a coarse grid, that holds the state. */
    long cell(double[] state) {
        long hash = 0;
        for (int i = 0; i < state.length; i++) {
            hash = hash * 1_000_003 + (long) (isMode[i] ? state[i] : (state[i] - low[i]) / unit[i] * cellsPerUnit);
        }
        return hash * 0x9E3779B97F4A7C15L;
    }

    /** The distance in units, in the maximum norm. */
    public double distance(double[] a, double[] b) {
        double distance = 0;
        for (int i = 0; i < a.length; i++) {
            distance = Math.max(distance, Math.abs(a[i] - b[i]) / unit[i]);
        }
        return distance;
    }
}
