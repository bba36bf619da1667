package org.parapet.simulation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.parapet.control.Policy;
import org.parapet.model.Condition;
import org.parapet.model.Expr;
import org.parapet.model.Problem;
import org.parapet.model.Variable;
import org.parapet.numeric.Box;
import org.parapet.numeric.Margins;
import org.parapet.numeric.PointSets;
import org.parapet.numeric.Tape;
import org.parapet.run.Deadline;
import org.parapet.run.Parallel;
import org.parapet.syntax.InputException;
import org.parapet.syntax.Statement;

/** Runs a problem many times. Each run depends on the seed and its own number alone. */
public final class Simulator {
    static final int FLOW_SET = 0;
    static final int SAFE_SET = 1;
    /** Where the claim goes on: the domain if it may be left, or else everywhere. */
    static final int CLAIMED_SET = 2;

    static final int STOP_SET = 3;

    /** The ranges of the periodic states. */
    static final int TURN_SET = 4;

    private static final int FIRST_JUMP_SET = 5;

    private final Problem problem;
    private final RunSettings runSettings;
    private final Policy policy;
    private final PointSets sets;
    private final PointSets watched;
    private final Tape barrier;
    private final Plant plant;
    private final Starts starts;
    private double blindTime;

    /**
     * One thread's tools.
     *
     * @param through a flow that ignores the jump sets
     * @param coast a flow that ignores the flow and jump sets
     * @param blindTime see {@link #skipJumpsWithin}; 0 if runs never coast
     */
    record Workspace(
            Problem problem,
            Policy policy,
            PointSets sets,
            PointSets watched,
            Tape barrier,
            Plant plant,
            FlowIntegrator flow,
            FlowIntegrator through,
            FlowIntegrator coast,
            double blindTime,
            double startTime) {
        int jumpAt(double[] comparisons) {
            return Simulator.jumpAt(problem, sets, comparisons);
        }
    }

    /**
     * Prepares runs.
     *
     * @param statement the problem with a barrier, whose K is watched and which the worst error works against; without
     *     one, the worst error works against the safe set
     */
    public Simulator(Problem problem, @Nullable Statement statement, RunSettings runSettings, Policy policy) {
        this.problem = problem;
        this.runSettings = runSettings;
        this.policy = policy;
        Condition domain = Variable.box(problem.states());
        List<Condition> all = new ArrayList<>(List.of(
                problem.flowSet(),
                problem.safe(),
                problem.mayLeaveDomain() ? domain : Condition.always(),
                runSettings.stop(),
                Variable.box(problem.states().stream()
                        .filter(state -> problem.periodic().contains(state.symbol()))
                        .toList())));
        problem.jumps().forEach(jump -> all.add(jump.set()));
        this.sets = new PointSets(problem.states(), all);
        Condition region = Condition.all(
                domain, problem.flowOrJumpSet(), statement == null ? Condition.always() : statement.withinData());
        this.watched = new PointSets(problem.states(), List.of(domain, region));
        Expr undefined = Expr.ZERO.pow(-1);
        this.barrier = Tape.of(problem.stateSymbols(), List.of(statement == null ? undefined : statement.barrier()));
        Expr target = statement == null ? Margins.of(problem.safe()) : statement.barrier();
        this.plant = new Plant(problem, runSettings.error(), runSettings.hasAdversary() ? target : Expr.ZERO);
        this.starts = new Starts(problem, Condition.all(startSet(statement), problem.flowOrJumpSet()));
    }

    private Condition startSet(@Nullable Statement statement) {
        Condition given = runSettings.starts() != null ? runSettings.starts() : problem.initial();
        if (given == null) {
            return statement == null ? problem.safe() : statement.certifiedSet();
        }
        if (!runSettings.startsNeedBarrier()) {
            return given;
        }
        if (statement == null) {
            throw new InputException(runSettings.startsPlace(), "the starts use h, but there is no barrier");
        }
        return Condition.all(
                given.substitute(Map.of(Problem.BARRIER_VALUE, statement.barrier())), statement.withinData());
    }

    /** The first jump whose set holds a state, counted from 1; 0 if there is none. */
    private static int jumpAt(Problem problem, PointSets sets, double[] comparisons) {
        for (int i = 0; i < problem.jumps().size(); i++) {
            if (sets.holds(FIRST_JUMP_SET + i, comparisons)) {
                return i + 1;
            }
        }
        return 0;
    }

    /**
     * Makes runs pass through guards as some simulators do, to compare with their figures. A jump that is due within
     * the given time after the last one is skipped, and the run coasts to the end of the period, blind to the flow and
     * jump sets. It also coasts through each period that starts outside the flow set. Such runs are not solutions.
     */
    public void skipJumpsWithin(double seconds) {
        blindTime = seconds;
    }

    /** All runs, without samples. */
    public List<Rollout> run(long seed, int threads) {
        return run(seed, 0, threads, Deadline.none(), done -> {});
    }

    /**
     * The run's runs, in order. Once the deadline has passed, only those that were done by then.
     *
     * @param stride if positive, every jump is recorded, and the flow once in so many periods
     * @param progress told how many runs are done, from any thread
     */
    public List<Rollout> run(long seed, int stride, int threads, Deadline deadline, IntConsumer progress) {
        long[] seeds = new SplittableRandom(seed).longs(runSettings.runs()).toArray();
        @Nullable Rollout[] rollouts = new Rollout[seeds.length];
        AtomicInteger next = new AtomicInteger();
        AtomicInteger done = new AtomicInteger();
        Runnable work = () -> {
            Workspace workspace = workspace();
            Starts ownStarts = starts.copy();
            for (int i = next.getAndIncrement();
                    i < seeds.length && !deadline.hasPassed();
                    i = next.getAndIncrement()) {
                SplittableRandom random = new SplittableRandom(seeds[i]);
                double[] start = ownStarts.draw(random.split());
                if (start == null) {
                    throw new InputException(
                            runSettings.startsPlace(),
                            "found no start within the domain and the flow or jump sets; check 'starts'");
                }
                rollouts[i] = new Runner(workspace, runSettings, start, random, stride, false).run(deadline);
                progress.accept(done.incrementAndGet());
            }
        };
        Parallel.run(Math.min(threads, seeds.length), thread -> work.run());
        return Arrays.stream(rollouts).filter(Objects::nonNull).toList();
    }

    /**
     * One run from each of the given states, with all its samples, on this thread. Where a solution may both flow and
     * jump, every second run flows. It stops early at the deadline.
     */
    public List<Rollout> runFrom(List<double[]> states, long seed, Deadline deadline) {
        Workspace workspace = workspace();
        SplittableRandom random = new SplittableRandom(seed);
        return IntStream.range(0, states.size())
                .mapToObj(s -> new Runner(workspace, runSettings, states.get(s), random.split(), 1, s % 2 == 1))
                .map(runner -> runner.run(deadline))
                .filter(Objects::nonNull)
                .toList();
    }

    private Workspace workspace() {
        PointSets own = sets.copy();
        Box domain = Box.of(problem.states());
        Predicate<double[]> stops = comparisons -> own.holds(STOP_SET, comparisons);
        Predicate<double[]> goesOn = comparisons -> own.holds(SAFE_SET, comparisons)
                && own.holds(CLAIMED_SET, comparisons)
                && own.holds(TURN_SET, comparisons);
        Predicate<double[]> mayFlow = goesOn.and(comparisons -> own.holds(FLOW_SET, comparisons));
        Plant ownPlant = plant.copy();
        FlowIntegrator flow = new FlowIntegrator(
                own,
                stops.or(comparisons -> jumpAt(problem, own, comparisons) > 0),
                mayFlow,
                ownPlant::flowSide,
                domain,
                runSettings.hold());
        FlowIntegrator through =
                new FlowIntegrator(own, stops, mayFlow, ownPlant::flowSide, domain, runSettings.hold());
        FlowIntegrator coast = new FlowIntegrator(own, stops, goesOn, ownPlant::flowSide, domain, runSettings.hold());
        double startTime = Box.of(List.of(problem.time())).low()[0];
        return new Workspace(
                problem,
                policy.copy(),
                own,
                watched.copy(),
                barrier.copy(),
                ownPlant,
                flow,
                through,
                coast,
                blindTime,
                startTime);
    }
}
