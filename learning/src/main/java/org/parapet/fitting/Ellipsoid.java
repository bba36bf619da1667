package org.parapet.fitting;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.exception.MathIllegalArgumentException;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.jspecify.annotations.Nullable;
import org.parapet.fitting.LayerGraph.Sum;
import org.parapet.learning.Flattening;
import org.parapet.learning.Pace;
import org.parapet.learning.Trainer;
import org.parapet.learning.TrainingSets;
import org.parapet.model.Condition;
import org.parapet.model.Dynamics;
import org.parapet.model.Expr;
import org.parapet.model.Network;
import org.parapet.model.Problem;
import org.parapet.model.Variable;
import org.parapet.numeric.Box;
import org.parapet.numeric.Matrices;
import org.parapet.numeric.Vectors;

/**
 * The sets zᵀPz ≤ level around an equilibrium, where P solves the Riccati equation of the linearised flow. A random search
 * chooses the equation's weights, for the most room between the level that the initial set and the model error need and
 * the level that the safe set, the domain and the input limits allow.
 */
public final class Ellipsoid {
    private static final int STARTS = 256;
    private static final int SLOWEST = 12;
    private static final int TRIALS_PER_WEIGHT = 100;
    /** A trial costs the cube of the number of states, and all together at most this much. */
    private static final double MOST_WORK = 3e6;
    /** The search wants each requirement met with this factor to spare, and then a cheap proof or a large set. */
    private static final double SPARE = 1.2;

    private static final double WORTH_OF_SPARE = 6;
    /** The power that makes a maximum smooth enough to search on. */
    private static final int SHARPNESS = 8;

    /** With more, the proof needs the quadratic rule, to which a steep tanh is opaque. */
    private static final int MOST_STATES_FLATTENED = 6;

    private final Trainer.Job job;
    private final Linearisation linear;
    private final double[] unit;
    private final Pace pace;
    private final List<double[]> walls;
    private final List<double[]> starts;
    private final List<Variable> inputs;
    private final Box limits;
    private final @Nullable Flattening flattening;
    private final @Nullable Shape shape;

    /**
     * One solution.
     *
     * @param root R, with P = RᵀR
     * @param gain the feedback v = −gain·z; null without free inputs
     * @param stirred the level within which the model error can raise V
     */
    private record Shape(
            RealMatrix root,
            @Nullable RealMatrix gain,
            double stirred,
            double needed,
            double level,
            double allowed,
            double score) {}

    private Ellipsoid(
            Trainer.Job job,
            TrainingSets sets,
            Pace pace,
            Linearisation linear,
            List<double[]> walls,
            List<double[]> initial) {
        this.job = job;
        this.linear = linear;
        this.unit = sets.domain().unit;
        this.pace = pace;
        this.walls = walls;
        this.starts = initial.stream()
                .map(state -> IntStream.range(0, unit.length)
                        .mapToDouble(i -> (state[i] - linear.state()[i]) / unit[i])
                        .toArray())
                .toList();
        this.inputs = Objects.requireNonNull(sets.problem().flow()).freeInputs();
        this.limits = Box.of(inputs);
        this.flattening = unit.length <= MOST_STATES_FLATTENED ? Flattening.of(sets.problem(), pace.speed()) : null;
        this.shape = search();
    }

    /** Null if the flow has no equilibrium inside the safe set that it can be held at. */
    public static @Nullable Ellipsoid find(Trainer.Job job, TrainingSets sets, Pace pace) {
        Problem problem = sets.problem();
        Dynamics flow = problem.flow();
        List<double[]> near = sets.sampler(Objects.requireNonNullElse(problem.initial(), sets.allowed()), List.of())
                .draw(STARTS, new SplittableRandom(0));
        Linearisation linear =
                flow == null || near.isEmpty() ? null : Linearisation.near(middle(near), sets, flow, pace);
        if (flow == null || linear == null) {
            return null;
        }
        Condition usable =
                flow.controller() == null ? Condition.always() : flow.inClosedLoop(Variable.box(flow.inputs()));
        List<double[]> walls = Walls.around(
                linear.state(),
                Condition.all(problem.safe(), flow.set(), Variable.box(problem.states()), usable),
                sets);
        Ellipsoid found = walls == null || walls.isEmpty()
                ? null
                : new Ellipsoid(job, sets, pace, linear, walls, problem.initial() == null ? List.of() : near);
        return found == null || found.shape == null ? null : found;
    }

    private static double[] middle(List<double[]> states) {
        return IntStream.range(0, states.get(0).length)
                .mapToObj(i -> states.stream().mapToDouble(state -> state[i]).summaryStatistics())
                .mapToDouble(range -> (range.getMin() + range.getMax()) / 2)
                .toArray();
    }

    /**
     * It searches logarithms: of each state's weight, each input's weight, the level as a share of the allowed one, the odds
     * by which the decay is split, and last the decay.
     */
    private @Nullable Shape search() {
        double[] logs = new double[unit.length + inputs.size() + 3];
        logs[logs.length - 3] = -1;
        Shape best = null;
        double[] trial = logs.clone();
        for (int slower = 0; slower < SLOWEST; slower++) {
            trial[logs.length - 1] = -slower;
            Shape found = solve(trial);
            if (found != null && (best == null || found.score > best.score)) {
                best = found;
                logs = trial.clone();
            }
        }
        SplittableRandom random = new SplittableRandom(job.seed());
        double trials = Math.min(TRIALS_PER_WEIGHT * logs.length, MOST_WORK / Math.pow(unit.length, 3));
        for (int t = 0; best != null && t < trials && !job.deadline().hasPassed(); t++) {
            double[] move = new double[logs.length];
            double stride = 2 * StrictMath.pow(0.15, t / trials);
            for (int moved = random.nextInt(3); moved >= 0; moved--) {
                move[random.nextInt(move.length)] = stride * random.nextDouble(-1, 1);
            }
            Shape found = solve(Vectors.plus(logs, 1, move));
            if (found != null && found.score > best.score) {
                best = found;
                logs = Vectors.plus(logs, 1, move);
            }
        }
        return best;
    }

    /** Time is counted in units of the typical speed. V = zᵀPz then falls at decay·V + zᵀCz, less what the error adds. */
    private @Nullable Shape solve(double[] logs) {
        int n = unit.length;
        double[] weights = Arrays.stream(logs).map(StrictMath::exp).toArray();
        double decay = weights[weights.length - 1];
        RealMatrix b = linear.b() == null ? null : linear.b().scalarMultiply(1 / pace.speed());
        RealMatrix steering = b == null
                ? null
                : diagonal(inputs.size(), j -> 1 / weights[n + j]).multiply(b.transpose());
        RealMatrix p = Riccati.solve(
                linear.a().scalarMultiply(1 / pace.speed()).add(diagonal(n, i -> decay / 2)),
                b == null ? diagonal(n, i -> 0) : b.multiply(steering),
                diagonal(n, i -> weights[i]));
        if (p == null) {
            return null;
        }
        CholeskyDecomposition factors;
        try {
            factors = new CholeskyDecomposition(p, 1e-9, 1e-12 * p.getTrace());
        } catch (MathIllegalArgumentException unstable) {
            return null;
        }
        RealMatrix gain = steering == null ? null : steering.multiply(p);
        RealMatrix inverse = factors.getSolver().getInverse();
        double[] reaches = Stream.concat(walls.stream(), inputWalls(gain))
                .mapToDouble(wall -> square(inverse, wall))
                .toArray();
        double[] needs = starts.stream().mapToDouble(start -> square(p, start)).toArray();
        double allowed = 1 / Arrays.stream(reaches).max().orElseThrow();
        double level = allowed * weights[weights.length - 3];
        double kept = decay / (1 + weights[weights.length - 2]);
        double[][] absorbing = Matrices.cholesky(
                diagonal(n, i -> weights[i]).add(p.scalarMultiply(decay - kept)).getData());
        if (absorbing == null) {
            return null;
        }
        // Either term adds at most its square to the rate of V, which the decay that is kept and α must both outweigh.
        double error = errorPush(p, absorbing);
        double push = error + remainderPush(p, inverse, gain, level, absorbing);
        double outweighed = flattening != null ? kept : Math.min(kept, pace.alpha() / pace.speed());
        double[] shares = Stream.of(
                        Arrays.stream(reaches).map(reach -> reach * level),
                        Arrays.stream(needs).map(need -> need / level),
                        DoubleStream.of(push * push / kept / level, error * error / outweighed / level))
                .flatMapToDouble(part -> part)
                .toArray();
        double logVolume = IntStream.range(0, n)
                .mapToDouble(
                        i -> StrictMath.log(Math.sqrt(level) / factors.getLT().getEntry(i, i)))
                .sum();
        double worth = starts.isEmpty() ? 2 * logVolume / n : -logCells(p, level, logVolume, decay) / n;
        double score = worth - WORTH_OF_SPARE * Math.max(0, StrictMath.log(SPARE) + logSmoothMax(shares));
        double stirred = error * error / outweighed;
        double needed = Arrays.stream(needs).reduce(stirred, Math::max);
        return Double.isFinite(score) ? new Shape(factors.getLT(), gain, stirred, needed, level, allowed, score) : null;
    }

    /** A guess at the boxes that a proof needs: they must be so small that the rate's curvature stays below the decay. */
    private double logCells(RealMatrix p, double level, double logVolume, double decay) {
        int n = unit.length;
        RealMatrix sides = diagonal(n, i -> 1 / Math.sqrt(p.getEntry(i, i)));
        double curvature =
                sides.multiply(p).multiply(linear.a()).multiply(sides).getFrobeniusNorm() / pace.speed();
        return logVolume
                - IntStream.range(0, n)
                        .mapToDouble(i -> StrictMath.log(Math.sqrt(level) * sides.getEntry(i, i)))
                        .sum()
                + n * StrictMath.log(1 + curvature / decay) / 2;
    }

    /** The largest size of P·E·w, in the norm of the inverse of the matrix with this Cholesky factor. */
    private double errorPush(RealMatrix p, double[][] absorbing) {
        RealMatrix e = linear.e();
        if (e == null) {
            return 0;
        }
        RealMatrix pushes = p.multiply(e);
        return Math.sqrt(new SingularValueDecomposition(pushes.transpose()
                                .multiply(new Array2DRowRealMatrix(Matrices.inverse(absorbing)))
                                .multiply(pushes))
                        .getNorm())
                / pace.speed();
    }

    /** The same for what the linear model leaves out, at those points of the edge where the product of two states peaks. */
    private double remainderPush(
            RealMatrix p, RealMatrix inverse, @Nullable RealMatrix gain, double level, double[][] absorbing) {
        double[][] extremes = inverse.getData();
        Arrays.setAll(extremes, i -> Vectors.plus(new double[unit.length], 1 / Math.sqrt(extremes[i][i]), extremes[i]));
        double most = 0;
        for (int i = 0; i < unit.length; i++) {
            for (int j = 0; j < unit.length; j++) {
                double[] direction = Vectors.plus(extremes[i], j < i ? -1 : 1, extremes[j]);
                double[] z = Vectors.plus(new double[unit.length], Math.sqrt(level / square(p, direction)), direction);
                double[] push = p.operate(linear.remainder(
                        z,
                        gain == null ? new double[0] : Vectors.plus(new double[inputs.size()], -0.5, gain.operate(z)),
                        unit));
                most = Math.max(most, Vectors.dot(push, Matrices.solve(absorbing, push)));
            }
        }
        return Math.sqrt(most) / pace.speed();
    }

    /** Half of the optimal gain already gives V its decay, so only that half must keep the limits. */
    private Stream<double[]> inputWalls(@Nullable RealMatrix gain) {
        return gain == null
                ? Stream.empty()
                : IntStream.range(0, inputs.size()).mapToObj(j -> {
                    double room = Math.min(limits.high()[j] - linear.input()[j], linear.input()[j] - limits.low()[j]);
                    return gain.getRowVector(j)
                            .mapMultiply(linear.inputUnits()[j] / (2 * Math.max(0, room)))
                            .toArray();
                });
    }

    private static RealMatrix diagonal(int size, IntToDoubleFunction entry) {
        return MatrixUtils.createRealDiagonalMatrix(
                IntStream.range(0, size).mapToDouble(entry).toArray());
    }

    private static double square(RealMatrix matrix, double[] vector) {
        return Vectors.dot(vector, matrix.operate(vector));
    }

    private static double logSmoothMax(double[] values) {
        double most = Arrays.stream(values).max().orElseThrow();
        return StrictMath.log(most)
                + StrictMath.log(Arrays.stream(values)
                                .map(value -> StrictMath.pow(value / most, SHARPNESS))
                                .sum())
                        / SHARPNESS;
    }

    /** Whether some level suits the linearised problem. */
    public boolean hasRoom() {
        return shape().needed < shape().allowed;
    }

    /** The barrier at the level that the search chose, for a size of 0. At −1 it has the least that is needed, and at 1 the most that is allowed. */
    public Network barrier(double size) {
        Shape found = shape();
        double level = Math.max(found.needed, Math.min(found.level, found.allowed));
        double radius = Math.sqrt(level + Math.abs(size) * ((size < 0 ? found.needed : found.allowed) - level));
        List<Sum> axes = new ArrayList<>();
        for (double[] row : shape().root.getData()) {
            Sum axis = new Sum();
            for (int i = 0; i < row.length; i++) {
                double weight = row[i] / radius / unit[i];
                axis.plus(weight, i).plus(-weight * linear.state()[i]);
            }
            axes.add(axis);
        }
        LayerGraph graph = new LayerGraph(unit.length);
        Sum h = new Sum().plus(1);
        for (int square : graph.squares(graph.sums(axes))) {
            h.plus(-1, square);
        }
        Network plain = graph.barrier(h, job.file().barrier());
        double band = Math.max(1 - found.stirred / (radius * radius), 1e-3) / 2;
        return flattening == null
                ? plain
                : flattening.apply(plain, band, job.file().barrier());
    }

    /** The linear feedback, as a formula for each free input of the flow. It knows no limits. */
    public Map<String, Expr> policy() {
        RealMatrix gain = shape().gain;
        Map<String, Expr> policy = new LinkedHashMap<>();
        for (int j = 0; gain != null && j < inputs.size(); j++) {
            double[] weights = new double[unit.length + 1];
            weights[unit.length] = linear.input()[j];
            for (int i = 0; i < unit.length; i++) {
                weights[i] = -gain.getEntry(j, i) * linear.inputUnits()[j] / unit[i];
                weights[unit.length] -= weights[i] * linear.state()[i];
            }
            policy.put(
                    inputs.get(j).name(),
                    Expr.weightedSum(weights, job.file().problem().stateSymbols()));
        }
        return policy;
    }

    private Shape shape() {
        return Objects.requireNonNull(shape);
    }
}
