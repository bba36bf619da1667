package org.parapet.repair;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.parapet.fitting.TrialRuns;
import org.parapet.interval.Interval;
import org.parapet.learning.Pace;
import org.parapet.learning.Trainer;
import org.parapet.learning.TrainingSets;
import org.parapet.model.Condition;
import org.parapet.model.Dynamics;
import org.parapet.model.Expr;
import org.parapet.model.Graph;
import org.parapet.model.Problem;
import org.parapet.model.Rational;
import org.parapet.model.Variable;
import org.parapet.numeric.Estimate;
import org.parapet.proof.Witness;
import org.parapet.simulation.Rollout;

/** Looks for an initial state that no barrier can hold, before any time goes into finding one. */
final class Diagnoser {
    private static final int CANDIDATES = 8;
    private static final int MOST_DIGITS = 17;
    private static final MathContext SHORT = new MathContext(3, RoundingMode.UP);

    private final Trainer.Job job;
    private final TrainingSets sets;
    private final Problem problem;
    private final Pace pace;
    private final TrialRuns runs;

    Diagnoser(Trainer.Job job, TrainingSets sets, Pace pace, TrialRuns runs) {
        this.runs = runs;
        this.job = job;
        this.sets = sets;
        this.problem = sets.problem();
        this.pace = pace;
    }

    /** Null if no cause is found, which does not mean that a barrier exists. */
    @Nullable
    Diagnosis find() {
        Condition given = problem.initial();
        if (given == null) {
            return null;
        }
        Condition initial = Condition.all(given, Variable.box(problem.states()));
        Diagnosis found = startOutside(initial, problem.safe(), "this initial state is outside the safe set");
        if (found == null) {
            found = startOutside(
                    initial, problem.flowOrJumpSet(), "this initial state can neither flow nor jump, so no K holds it");
        }
        // Under sampling a controller's runs are not those of continuous feedback.
        boolean isClosed = !TrialRuns.hasFreeInputs(problem);
        return found != null || (isClosed && problem.sampling() != null) ? found : failingRun(initial, isClosed);
    }

    private @Nullable Diagnosis startOutside(Condition initial, Condition needed, String cause) {
        Condition wrong = Condition.all(initial, needed.negate());
        return exactStates(draw(wrong), wrong)
                .findFirst()
                .map(state -> new Diagnosis(state, cause, true))
                .orElse(null);
    }

    private @Nullable Diagnosis failingRun(Condition initial, boolean isClosed) {
        List<Rollout> failed = isClosed
                ? runs.fromInitial().stream()
                        .filter(TrialRuns::fails)
                        .sorted(Comparator.comparingDouble(Rollout::time))
                        .toList()
                : List.of();
        Dynamics flow = problem.flow();
        if (flow != null && (!isClosed || !failed.isEmpty())) {
            ReachableBoxes boxes = new ReachableBoxes(sets, flow, pace);
            for (Map<String, BigDecimal> state : exactStates(
                            isClosed ? failed.stream().map(Rollout::start).toList() : draw(initial), initial)
                    .toList()) {
                OptionalDouble time = job.deadline().hasPassed()
                        ? OptionalDouble.empty()
                        : boxes.timeToFail(state.values().stream()
                                .map(value -> Interval.of(Rational.of(value)))
                                .toArray(Interval[]::new));
                if (time.isPresent()) {
                    return new Diagnosis(
                            state,
                            "from this initial state %s leaves the safe set%s within a time of %s"
                                    .formatted(
                                            flow.freeInputs().isEmpty() ? "the flow" : "every input",
                                            problem.mayLeaveDomain() ? "" : " or the domain",
                                            shortly(time.getAsDouble())),
                            true);
                }
            }
        }
        return failed.isEmpty() ? null : simulated(failed.get(0));
    }

    private Diagnosis simulated(Rollout run) {
        double start = Estimate.lows(List.of(problem.time()))[0];
        return new Diagnosis(
                rounded(run.start(), 6),
                "a run from this initial state leaves the %s after %s"
                        .formatted(
                                run.ending() == Rollout.Ending.UNSAFE ? "safe set" : "domain",
                                problem.flow() == null
                                        ? "jump " + run.jumps()
                                        : "a time of " + shortly(run.time() - start)),
                false);
    }

    private static String shortly(double time) {
        return BigDecimal.valueOf(time).round(SHORT).stripTrailingZeros().toPlainString();
    }

    private List<double[]> draw(Condition set) {
        return sets.sampler(set, List.of()).draw(16 * CANDIDATES, new SplittableRandom(0));
    }

    /** For the first few states, the shortest decimals near each that are certainly in the set. */
    private Stream<Map<String, BigDecimal>> exactStates(List<double[]> states, Condition set) {
        return states.stream()
                .limit(CANDIDATES)
                .flatMap(state -> IntStream.rangeClosed(2, MOST_DIGITS)
                        .mapToObj(digits -> rounded(state, digits))
                        .filter(decimals -> Witness.certainlyHolds(set.substitute(Graph.pair(
                                problem.stateSymbols(),
                                decimals.values().stream()
                                        .map(value -> Expr.constant(Rational.of(value)))
                                        .toList()))))
                        .limit(1))
                .distinct();
    }

    /** Digits count from the size of the state's range. */
    private Map<String, BigDecimal> rounded(double[] state, int digits) {
        Map<String, BigDecimal> decimals = new LinkedHashMap<>();
        for (int i = 0; i < state.length; i++) {
            int places = digits - (int) Math.floor(Math.log10(sets.domain().unit[i]));
            BigDecimal value = BigDecimal.valueOf(state[i])
                    .setScale(places, RoundingMode.HALF_EVEN)
                    .stripTrailingZeros();
            decimals.put(problem.states().get(i).name(), value.setScale(Math.max(0, value.scale())));
        }
        return decimals;
    }
}
