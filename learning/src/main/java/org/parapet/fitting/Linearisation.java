package org.parapet.fitting;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.jspecify.annotations.Nullable;
import org.parapet.learning.Pace;
import org.parapet.learning.TrainingSets;
import org.parapet.model.Dynamics;
import org.parapet.model.Expr;
import org.parapet.model.Graph;
import org.parapet.model.Norm;
import org.parapet.model.Problem;
import org.parapet.model.Variable;
import org.parapet.numeric.Box;
import org.parapet.numeric.Slope;
import org.parapet.numeric.Tape;
import org.parapet.numeric.Vectors;

/**
 * The flow near an equilibrium, as dz/dt = A·z + B·v + E·w with ‖w‖ ≤ 1. The deviations z are in the domain's units, and
 * v in {@code inputUnits}. Parameters are nominal, and time is at its start.
 *
 * @param b null without free inputs
 * @param e null without a model error
 * @param map the true flow, from the states and the free inputs
 */
record Linearisation(
        double[] state,
        double[] input,
        double[] inputUnits,
        RealMatrix a,
        @Nullable RealMatrix b,
        @Nullable RealMatrix e,
        Tape map) {
    private static final int NEWTON_STEPS = 30;
    /** Newton's method moves an input this many times as readily as a state, to stay near the start. */
    private static final double INPUT_EASE = 100;

    /** At an equilibrium near the given state; null if none is found. */
    static @Nullable Linearisation near(double[] start, TrainingSets sets, Dynamics flow, Pace pace) {
        Problem problem = sets.problem();
        double[] unit = sets.domain().unit;
        int n = start.length;
        List<Expr> variables = new ArrayList<>(problem.stateSymbols());
        variables.addAll(Variable.symbols(flow.freeInputs()));
        List<Expr> map = flow.map().stream()
                .map(rate -> nominal(problem, flow.inClosedLoop(rate)))
                .toList();
        List<Tape> slopes = map.stream().map(rate -> Slope.of(rate, variables)).toList();
        Box limits = Box.of(flow.freeInputs());
        double[] input = limits.centre();
        Arrays.setAll(input, j -> Double.isFinite(input[j]) ? input[j] : 0);
        double[] point = Vectors.join(start, limits.clip(input));
        double[] units = Vectors.join(unit, inputUnits(limits, slopes, point, unit, pace));
        for (int step = 0; step < NEWTON_STEPS; step++) {
            RealMatrix jacobian = new Array2DRowRealMatrix(n, point.length);
            RealVector rates = new ArrayRealVector(n);
            for (int i = 0; i < n; i++) {
                double[] slope = slopes.get(i).at(point);
                if (!Vectors.isFinite(slope)) {
                    return null;
                }
                rates.setEntry(i, slope[point.length] / unit[i]);
                for (int j = 0; j < point.length; j++) {
                    jacobian.setEntry(i, j, slope[j] * units[j] / unit[i]);
                }
            }
            if (rates.getNorm() <= 1e-12 * pace.speed()) {
                return new Linearisation(
                        Arrays.copyOf(point, n),
                        Arrays.copyOfRange(point, n, point.length),
                        Arrays.copyOfRange(units, n, point.length),
                        jacobian.getSubMatrix(0, n - 1, 0, n - 1),
                        point.length == n ? null : jacobian.getSubMatrix(0, n - 1, n, point.length - 1),
                        errors(problem, flow, unit, variables, point),
                        Tape.of(variables, map));
            }
            RealMatrix ease = MatrixUtils.createRealDiagonalMatrix(IntStream.range(0, point.length)
                    .mapToDouble(j -> j < n ? 1 : INPUT_EASE)
                    .toArray());
            RealVector move = ease.operate(new SingularValueDecomposition(jacobian.multiply(ease))
                    .getSolver()
                    .solve(rates));
            double length = Math.min(1, 1 / move.getLInfNorm());
            Arrays.setAll(point, j -> point[j] - length * move.getEntry(j) * units[j]);
        }
        return null;
    }

    /** What the linear model leaves out of dz/dt. */
    double[] remainder(double[] z, double[] v, double[] unit) {
        double[] point = Vectors.join(state, input);
        Arrays.setAll(
                point, j -> point[j] + (j < z.length ? z[j] * unit[j] : v[j - z.length] * inputUnits[j - z.length]));
        double[] rate = map.at(point);
        double[] linear = b == null ? a.operate(z) : Vectors.plus(a.operate(z), 1, b.operate(v));
        Arrays.setAll(rate, i -> rate[i] / unit[i] - linear[i]);
        return rate;
    }

    /** Half of an input's range, or without limits, the size at which it gives the typical speed. */
    private static double[] inputUnits(Box limits, List<Tape> slopes, double[] point, double[] unit, Pace pace) {
        return IntStream.range(0, limits.size())
                .mapToDouble(j -> {
                    double half = (limits.high()[j] - limits.low()[j]) / 2;
                    double effect = IntStream.range(0, unit.length)
                            .mapToDouble(i -> Math.abs(slopes.get(i).at(point)[unit.length + j]) / unit[i])
                            .sum();
                    return Double.isFinite(half) && half > 0 ? half : effect > 0 ? pace.speed() / effect : 1;
                })
                .toArray();
    }

    private static @Nullable RealMatrix errors(
            Problem problem, Dynamics flow, double[] unit, List<Expr> variables, double[] point) {
        if (flow.errors().isEmpty()) {
            return null;
        }
        double[] reach = new double[unit.length];
        for (Dynamics.ModelError error : flow.errors()) {
            double bound = Tape.of(variables, List.of(nominal(problem, flow.inClosedLoop(error.bound()))))
                    .at(point)[0];
            // A product of k balls or intervals lies in one ball that is √k times as wide.
            double widening = Math.sqrt((double) flow.errors().size()
                    * (error.norm() == Norm.MAX ? error.states().size() : 1));
            for (int i : error.states()) {
                reach[i] = Math.hypot(reach[i], widening * bound / unit[i]);
            }
        }
        return MatrixUtils.createRealDiagonalMatrix(reach);
    }

    /** The formula at the nominal parameters and the first instant. */
    static Expr nominal(Problem problem, Expr formula) {
        Map<Expr, Expr> values = Graph.pair(Variable.symbols(problem.parameters()), problem.nominal());
        values.put(Problem.TIME, Objects.requireNonNullElse(problem.time().low(), Expr.ZERO));
        return Graph.substitute(formula, values);
    }
}
