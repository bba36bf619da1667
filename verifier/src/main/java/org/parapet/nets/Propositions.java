package org.parapet.nets;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.parapet.arithmetic.Interval;
import org.parapet.data.Demonstrations;
import org.parapet.model.Condition;
import org.parapet.model.DataRegion;
import org.parapet.model.Deadline;
import org.parapet.model.Dynamics;
import org.parapet.model.Estimate;
import org.parapet.model.Expr;
import org.parapet.model.Graph;
import org.parapet.model.Obligation;
import org.parapet.model.Parallel;
import org.parapet.model.Problem;
import org.parapet.model.Variable;
import org.parapet.nets.Gauge.Inequality;
import org.parapet.nets.Gauge.Sample;
import org.parapet.numeric.Margins;
import org.parapet.numeric.Tape;
import org.parapet.proof.Duties;
import org.parapet.proof.Duty;
import org.parapet.search.BestInputs;
import org.parapet.syntax.Statement;

/** Evaluates the paper's Propositions 1, 2 and 3 on the ring's net and on the demonstrations themselves. */
public final class Propositions {
    /** The ring's net stops getting finer at this many points. */
    public static final int MOST_RING_POINTS = 250_000;

    /** A safe sample is trimmed if a point of the ring's net is within this many radii, which leaves h room to fall. */
    private static final double CLEARANCE = 1.25;

    /** A recorded state counts as in a set if it misses it by less than this. */
    private static final double TOLERANCE = 1e-9;

    private final Statement statement;
    private final Problem problem;
    private final Demonstrations data;
    private final DataRegion region;
    private final int threads;
    private final Deadline deadline;
    private final double[] scales;
    private final double radius;
    private final List<Ball> balls;

    /**
     * Prepares the nets.
     *
     * @param shape of the region around the demonstrations, such as {@link Shapes#fitting} gives
     */
    public Propositions(
            Statement statement, Demonstrations data, DataRegion.Shape shape, int threads, Deadline deadline) {
        this.statement = statement;
        this.problem = statement.problem();
        this.data = data;
        this.region = statement.region() != null ? statement.region() : new DataRegion(shape, data.states());
        this.threads = threads;
        this.deadline = deadline;
        this.scales = shape.scales().stream()
                .mapToDouble(scale -> Interval.of(scale).high())
                .toArray();
        this.radius = shape.radius().approximate();
        double[] radii = shape.scales().stream()
                .mapToDouble(scale -> Interval.of(scale.times(shape.radius())).high())
                .toArray();
        this.balls = IntStream.range(0, data.size())
                .mapToObj(i -> Ball.around(data.states()[i], radii, i))
                .toList();
    }

    /** One row for the ring, the safe samples, the flow and each jump. It has none if the deadline passed. */
    public List<Proposition> evaluate(int mostRingPoints) {
        Expr h = statement.barrier();
        double wanted = Math.min(radius, region.shape().ring().approximate()) / 2;
        RingNet ring = RingNet.cover(problem, region, wanted, mostRingPoints, threads, deadline);
        Condition onRing = Condition.all(region.ringContains(problem.stateSymbols()), problem.flowSet());
        List<Proposition> table = new ArrayList<>();
        table.add(level(
                1,
                "ring",
                ring.radius(),
                ring.balls(),
                h.negate(),
                Condition.all(onRing, Condition.atLeast(h, Expr.ZERO))));
        table.add(level(2, "safe", radius, trimmed(ring), h, Condition.above(Expr.ZERO, h)));
        List<Duty> duties = Duties.of(statement);
        Dynamics flow = problem.flow();
        if (flow != null) {
            Duty duty = named(duties, "flow");
            Expr q = flow.inClosedLoop(flow.worstRate(statement.gradient())).plus(problem.alphaOf(h));
            table.add(dynamic(duty, Inequality.of(q, duty.inputs()), within(flow.set(), 0)));
        }
        for (int i = 0; i < problem.jumps().size(); i++) {
            Dynamics jump = problem.jumps().get(i);
            Duty duty = named(duties, Duties.jumpName(problem, i));
            table.add(dynamic(duty, jumpInequality(jump, duty), within(jump.set(), i + 1)));
        }
        return deadline.hasPassed() ? List.of() : table;
    }

    private List<Ball> trimmed(RingNet ring) {
        if (ring.balls().isEmpty()) {
            return balls;
        }
        DataRegion net = new DataRegion(
                region.shape(), ring.balls().stream().map(Ball::centre).toArray(double[][]::new));
        return balls.stream()
                .filter(ball -> net.estimateDistance(ball.centre()) > CLEARANCE * radius)
                .toList();
    }

    /** The demonstrations that are marked for this flow or jump, and the unmarked ones that lie in its set. */
    private List<Ball> within(Condition set, int mark) {
        Tape margin = new Tape(problem.stateSymbols(), List.of(Margins.of(set)), 1);
        return balls.stream()
                .filter(ball -> data.jumps()[ball.sample()] == 0
                        ? margin.at(ball.centre())[0] >= -TOLERANCE
                        : data.jumps()[ball.sample()] == mark)
                .toList();
    }

    /** The paper's q = h(W) − Lip·Δ. */
    private Inequality jumpInequality(Dynamics jump, Duty duty) {
        List<Expr> landing =
                new ArrayList<>(jump.map().stream().map(jump::inClosedLoop).toList());
        Expr after = Graph.substitute(statement.barrier(), Graph.pair(problem.stateSymbols(), landing));
        Dynamics.ModelError error = jump.error();
        if (error == null) {
            return Inequality.of(after, duty.inputs());
        }
        Expr bound = jump.inClosedLoop(error.bound());
        List<Variable> units = new ArrayList<>();
        for (int state : error.states()) {
            Expr unit = Expr.variable(Duties.ERROR_PREFIX + state);
            units.add(new Variable(unit, Expr.ONE.negate(), Expr.ONE));
            landing.set(state, landing.get(state).plus(bound.times(unit)));
        }
        Expr slope = error.norm()
                .dual()
                .of(error.states().stream().map(statement.gradient()::get).toList());
        return new Inequality(
                after.minus(Gauge.LANDING_LIPSCHITZ.times(bound)),
                duty.inputs(),
                Graph.substitute(slope, Graph.pair(problem.stateSymbols(), landing)),
                units);
    }

    private Proposition level(
            int number, String net, double netRadius, List<Ball> points, Expr value, Condition violation) {
        double start = Estimate.lows(List.of(problem.time()))[0];
        List<Sample> samples = points.stream()
                .map(ball -> new Sample(ball, new double[0], start))
                .toList();
        Duty duty = Duty.toMiss(Obligation.BOUNDARY, net, problem.states(), Condition.always(), violation);
        return new Proposition(number, net, netRadius, read(Inequality.of(value, List.of()), samples), 0, duty);
    }

    private Proposition dynamic(Duty duty, Inequality inequality, List<Ball> points) {
        double[] lows = Estimate.lows(duty.inputs());
        double[] highs = Estimate.highs(duty.inputs());
        Map<String, double[]> recorded = data.inputs();
        List<Sample> samples = new ArrayList<>();
        List<Sample> lacking = new ArrayList<>();
        for (Ball ball : points) {
            double[] input = new double[lows.length];
            for (int k = 0; k < input.length; k++) {
                double[] column = recorded.get(duty.inputs().get(k).name());
                input[k] = column == null ? Double.NaN : Math.max(lows[k], Math.min(highs[k], column[ball.sample()]));
            }
            Sample sample = new Sample(ball, input, data.times()[ball.sample()]);
            samples.add(sample);
            if (Arrays.stream(input).anyMatch(Double::isNaN)) {
                lacking.add(sample);
            }
        }
        Expr nominal = Graph.substitute(inequality.value(), Map.of(Gauge.LANDING_LIPSCHITZ, Expr.ZERO));
        List<double[]> best = BestInputs.at(
                duty,
                nominal,
                lacking.stream().map(sample -> sample.ball().centre()).toList());
        for (int i = 0; i < best.size(); i++) {
            System.arraycopy(best.get(i), 0, lacking.get(i).input(), 0, lows.length);
        }
        return new Proposition(3, duty.name(), radius, read(inequality, samples), lacking.size(), duty);
    }

    private List<Reading> read(Inequality inequality, List<Sample> samples) {
        Reading[] readings = new Reading[samples.size()];
        int busy = Math.min(threads, (samples.size() + Gauge.LANES - 1) / Gauge.LANES);
        Parallel.run(busy, thread -> {
            Gauge gauge = new Gauge(problem, inequality, scales);
            for (int from = thread * Gauge.LANES;
                    from < readings.length && !deadline.hasPassed();
                    from += busy * Gauge.LANES) {
                List<Reading> batch = gauge.read(samples.subList(from, Math.min(readings.length, from + Gauge.LANES)));
                System.arraycopy(batch.toArray(Reading[]::new), 0, readings, from, batch.size());
            }
        });
        return Arrays.stream(readings).filter(Objects::nonNull).toList();
    }

    private static Duty named(List<Duty> duties, String name) {
        return duties.stream()
                .filter(duty -> duty.name().equals(name))
                .findFirst()
                .orElseThrow();
    }
}
