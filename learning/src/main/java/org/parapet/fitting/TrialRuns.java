package org.parapet.fitting;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.parapet.control.FormulaPolicy;
import org.parapet.control.Transitions;
import org.parapet.learning.Pace;
import org.parapet.learning.ScaledDomain;
import org.parapet.learning.Trainer;
import org.parapet.learning.TrainingSets;
import org.parapet.model.Condition;
import org.parapet.model.Dynamics;
import org.parapet.model.Expr;
import org.parapet.model.Graph;
import org.parapet.model.Op;
import org.parapet.model.Problem;
import org.parapet.model.Variable;
import org.parapet.numeric.Box;
import org.parapet.numeric.Estimate;
import org.parapet.simulation.Rollout;
import org.parapet.simulation.Rollout.Ending;
import org.parapet.simulation.RunSettings;
import org.parapet.simulation.Simulator;

/** Simulated runs that suggest where K must be and where it cannot be. Their model errors are random, and they prove nothing. */
public final class TrialRuns {
    /** How far a run goes at the typical speed, in the domain's units, of which the domain has 4 across. */
    private static final double LENGTH = 60;

    private static final int PERIODS = 150;
    private static final int MOST_JUMPS = 60;
    private static final int FROM_INITIAL = 16;
    private static final int FROM_SAFE = 200;
    private static final int MOST_HELD_INPUTS = 4;
    private static final double[] SHARES_OF_LIMIT = {0.5, 0.75, 1};
    private static final int MOST_STATES = 600;
    private static final int MOST_LASTING_STATES = 20_000;

    private final Trainer.Job job;
    private final Problem problem;
    private final TrainingSets sets;
    private final Pace pace;
    private final Map<String, Expr> policy;
    private @Nullable List<Rollout> fromInitial;
    private @Nullable List<Rollout> fromSafe;

    /** The policy has formulas for the free inputs, by name. Any other is held as near to 0 as it can be. */
    public TrialRuns(Trainer.Job job, TrainingSets sets, Pace pace, Map<String, Expr> policy) {
        this.job = job;
        this.problem = sets.problem();
        this.sets = sets;
        this.pace = pace;
        this.policy = policy;
    }

    /**
     * The runs of the first simple policy that keeps enough of them safe: the given feedback, no input, or one input held
     * ever nearer to a limit. One policy for all runs keeps their states consistent, where a choice between two ways round
     * would not, and an input short of its limit leaves the barrier a margin.
     */
    public TrialRuns underBestPolicy(Map<String, Expr> feedback) {
        List<TrialRuns> candidates = new ArrayList<>();
        if (!feedback.isEmpty()) {
            candidates.add(new TrialRuns(job, sets, pace, feedback));
        }
        candidates.add(this);
        List<Variable> inputs =
                problem.flow() == null ? List.of() : problem.flow().freeInputs();
        for (double share : SHARES_OF_LIMIT) {
            for (Variable input : inputs.subList(0, Math.min(inputs.size(), MOST_HELD_INPUTS))) {
                Stream.of(input.low(), input.high())
                        .filter(Objects::nonNull)
                        .map(limit -> Map.of(input.name(), limit.times(Expr.constant(share))))
                        .forEach(held -> candidates.add(new TrialRuns(job, sets, pace, held)));
            }
        }
        if (problem.initial() != null && candidates.get(0).survivors() == FROM_INITIAL) {
            return candidates.get(0);
        }
        // K must contain the whole initial set. Without one, any part will do to grow from.
        int most = candidates.stream().mapToInt(TrialRuns::survivors).max().orElseThrow();
        double enough = problem.initial() == null ? most / 3.0 : most;
        return candidates.stream()
                .filter(runs -> runs.survivors() >= enough)
                .findFirst()
                .orElseThrow();
    }

    public static boolean hasFreeInputs(Problem problem) {
        return Transitions.of(problem).stream()
                .anyMatch(dynamics -> !dynamics.freeInputs().isEmpty());
    }

    /** Whether the run left the safe set, or the domain where it may not. */
    public static boolean fails(Rollout run) {
        return run.ending() == Ending.UNSAFE || run.ending() == Ending.STOPPED;
    }

    /** None without an initial set. */
    public List<Rollout> fromInitial() {
        if (fromInitial == null) {
            fromInitial = problem.initial() == null ? List.of() : run(problem.initial(), FROM_INITIAL, 1);
        }
        return fromInitial;
    }

    private List<Rollout> fromSafe() {
        if (fromSafe == null) {
            fromSafe = run(problem.safe(), FROM_SAFE, 0.4);
        }
        return fromSafe;
    }

    /** How many of the runs from the initial set stay safe, or without one, of those from anywhere. */
    int survivors() {
        return (int) lasting().count();
    }

    private Stream<Rollout> lasting() {
        return lasting(problem.initial() == null ? fromSafe() : fromInitial());
    }

    private static Stream<Rollout> lasting(List<Rollout> runs) {
        return runs.stream().filter(run -> !fails(run) && run.ending() != Ending.UNDEFINED);
    }

    /** States of those runs. */
    List<double[]> held() {
        return states(lasting());
    }

    /**
     * States of many longer runs that stay safe: from the initial set, or without one, from anywhere. Their ends are left
     * out, as they may be about to fail. So are runs that stall in jumps, if there are others.
     */
    public List<double[]> lastingStates() {
        List<Rollout> all = new ArrayList<>();
        if (problem.initial() != null) {
            all.addAll(run(problem.initial(), FROM_SAFE / 2, 3));
        }
        if (problem.initial() == null || hasFreeInputs(problem)) {
            all.addAll(run(problem.safe(), 10 * FROM_SAFE, 1));
        }
        List<Rollout> runs =
                lasting(all).filter(run -> run.ending() != Ending.STUCK).toList();
        List<Rollout> flowing = runs.stream()
                .filter(run -> run.ending() != Ending.ZENO && run.jumps() < MOST_JUMPS)
                .toList();
        return thinned(
                (flowing.isEmpty() ? runs : flowing)
                        .stream()
                                .flatMap(run -> run.samples().stream()
                                        .limit(run.samples().size() / 2))
                                .map(Rollout.RunSample::state)
                                .toList(),
                MOST_LASTING_STATES);
    }

    /** States of the runs that fail, if no other input could have saved them. */
    List<double[]> doomed() {
        return hasFreeInputs(problem) ? List.of() : states(fromSafe().stream().filter(TrialRuns::fails));
    }

    private static List<double[]> states(Stream<Rollout> runs) {
        return thinned(
                runs.flatMap(run -> run.samples().stream())
                        .map(Rollout.RunSample::state)
                        .toList(),
                MOST_STATES);
    }

    private static List<double[]> thinned(List<double[]> all, int most) {
        int count = Math.min(all.size(), most);
        return IntStream.range(0, count)
                .mapToObj(s -> all.get((int) ((long) s * all.size() / count)))
                .toList();
    }

    private List<Rollout> run(Condition starts, int runs, double share) {
        Box time = Box.of(List.of(problem.time()));
        double duration = Math.min(share * LENGTH / pace.speed(), time.high()[0] - time.low()[0]);
        double[] nominal = problem.nominal().stream().mapToDouble(Estimate::of).toArray();
        Condition stop = problem.mayLeaveDomain() ? Condition.never() : beyondDomain();
        RunSettings settings = new RunSettings(
                runs,
                Condition.always(),
                job.file().document().place(),
                stop,
                duration,
                duration / (share * PERIODS),
                RunSettings.ErrorKind.RANDOM,
                0,
                new Box(nominal, nominal),
                MOST_JUMPS,
                null);
        Problem closed = closedLoop();
        List<double[]> states = sets.sampler(Condition.all(starts, problem.flowOrJumpSet()), List.of())
                .draw(runs, new SplittableRandom(job.seed()));
        return duration > 0
                ? new Simulator(closed, null, settings, FormulaPolicy.of(closed, policy))
                        .runFrom(states, job.seed(), job.deadline())
                : List.of();
    }

    /** The simulator holds inputs for a period, which could unsettle a stiff feedback. So the flow's map gets them built in. */
    private Problem closedLoop() {
        Dynamics flow = problem.flow();
        if (flow == null) {
            return problem;
        }
        Map<Expr, Expr> chosen = new HashMap<>();
        for (Variable input : flow.freeInputs()) {
            Expr value = policy.getOrDefault(input.name(), Expr.ZERO);
            value = input.low() == null ? value : value.max(input.low());
            chosen.put(input.symbol(), input.high() == null ? value : value.min(input.high()));
        }
        Dynamics fed = flow.withFormulas(Graph.substitute(
                flow.formulas().stream().map(flow::inClosedLoop).toList(), chosen));
        return new Problem(
                problem.name(),
                problem.states(),
                problem.parameters(),
                problem.nominal(),
                problem.time(),
                new Dynamics(flow.set(), List.of(), fed.map(), fed.errors(), null),
                problem.jumps(),
                problem.safe(),
                problem.initial(),
                problem.alpha(),
                problem.mayLeaveDomain(),
                null,
                null,
                problem.flowSets(),
                problem.modes(),
                problem.periodic(),
                problem.anyAlpha());
    }

    /** A run may lie on a face, so this set starts a little further out. */
    private Condition beyondDomain() {
        ScaledDomain domain = sets.domain();
        return Condition.any(IntStream.range(0, domain.size())
                .filter(i -> !problem.periodic().contains(problem.stateSymbols().get(i)))
                .mapToObj(i -> Condition.above(
                        problem.stateSymbols()
                                .get(i)
                                .minus(Expr.constant(domain.centre[i]))
                                .apply(Op.ABS),
                        Expr.constant(2.0001 * domain.unit[i])))
                .toList());
    }
}
