package org.parapet.learning;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.parapet.data.Demonstrations;
import org.parapet.model.Condition;
import org.parapet.model.DataRegion;
import org.parapet.model.Problem;
import org.parapet.model.Variable;
import org.parapet.numeric.Margins;
import org.parapet.numeric.SubsetSimulation;
import org.parapet.numeric.Tape;
import org.parapet.syntax.Statement;

/**
 * How large K is, in plain floating point. A proof about a tiny K is true and useless.
 *
 * @param demonstrations how many there are
 * @param inside the demonstrations in K
 * @param unsafe the demonstrations outside the safe set
 * @param domainShare K's share of the domain's part in C ∪ D, from random states or, if they miss it, from walks
 * @param isTiny whether K misses most demonstrations, or spans under a fifth of the safe states on a typical axis
 * @param dataWarnings the warnings from reading the demonstrations
 */
public record Coverage(
        int demonstrations, int inside, int unsafe, double domainShare, boolean isTiny, List<String> dataWarnings) {
    private static final int TRIES = 100_000;
    private static final int MOST_DRAWS = 20;
    private static final double NARROW = 0.2;

    /** With fewer random states in K, their count says too little. */
    private static final int LEAST_HITS = 20;

    public static Coverage of(Statement statement, Demonstrations demonstrations) {
        Problem problem = statement.problem();
        TrainingSets sets = TrainingSets.of(problem);
        List<double[]> shown = List.of(demonstrations.states());
        int inside = countInside(statement, shown);
        int tries = TrainingSets.affordable(TRIES, List.of(statement.barrier()));
        List<double[]> spread = sets.spread(problem.flowOrJumpSet(), tries, new SplittableRandom(0));
        double held = countInside(statement, spread);
        List<double[]> safe = sets.within(problem.safe(), spread);
        double share = held / Math.max(1, spread.size());
        boolean isNarrow =
                held <= safe.size() * Math.pow(NARROW, problem.states().size());
        if (held < LEAST_HITS) {
            SubsetSimulation found = explore(statement, spread);
            share = found.share() > 0 ? found.share() : share;
            isNarrow = typicalSpan(found.inside(), safe) < NARROW;
        }
        boolean tiny = shown.isEmpty() ? isNarrow : inside < shown.size() / 2.0;
        int unsafe = shown.size() - sets.within(problem.safe(), shown).size();
        return new Coverage(shown.size(), inside, unsafe, share, tiny, demonstrations.warnings());
    }

    /** Finds K from states that are spread over C ∪ D, even if none of them is in it. */
    public static SubsetSimulation explore(Statement statement, List<double[]> spread) {
        Problem problem = statement.problem();
        return SubsetSimulation.of(
                problem.states(),
                problem.flowOrJumpSet(),
                Margins.of(Condition.all(statement.withinData(), statement.inside())),
                spread);
    }

    /** The geometric mean, over the axes, of how much of the others' range some states span. */
    private static double typicalSpan(List<double[]> states, List<double[]> others) {
        return states.isEmpty()
                ? 0
                : Math.exp(IntStream.range(0, states.get(0).length)
                        .filter(axis -> span(states, axis) > 0 && span(others, axis) > 0)
                        .mapToDouble(axis -> Math.log(span(states, axis) / span(others, axis)))
                        .average()
                        .orElse(0));
    }

    private static double span(List<double[]> states, int axis) {
        DoubleSummaryStatistics values =
                states.stream().mapToDouble(state -> state[axis]).summaryStatistics();
        return values.getMax() - values.getMin();
    }

    /** Whether counting these demonstrations takes no more than about a second. */
    public static boolean isQuick(Statement statement, Demonstrations demonstrations) {
        return demonstrations.size() <= TrainingSets.affordable(2 * TRIES, List.of(statement.barrier()));
    }

    /** How many of the states are in K. */
    public static int countInside(Statement statement, List<double[]> states) {
        return inside(statement, states).size();
    }

    /** About so many states that are spread over K; fewer if K is tiny, and none if it is not found. */
    public static List<double[]> sample(Statement statement, int count, SplittableRandom random) {
        TrainingSets sets = TrainingSets.of(statement.problem());
        Condition possible = statement.problem().flowOrJumpSet();
        List<double[]> found = new ArrayList<>();
        List<double[]> spread = List.of();
        for (int draws = 0; draws < MOST_DRAWS && found.size() < count; draws++) {
            spread = sets.spread(possible, 2 * count, random);
            found.addAll(inside(statement, spread));
        }
        if (found.size() < count / 10) {
            found.addAll(explore(statement, spread).inside());
        }
        return found;
    }

    private static List<double[]> inside(Statement statement, List<double[]> states) {
        Problem problem = statement.problem();
        TrainingSets sets = TrainingSets.of(problem);
        List<double[]> possible =
                sets.within(Condition.all(Variable.box(problem.states()), problem.flowOrJumpSet()), states);
        DataRegion region = statement.region();
        double reach = region == null
                ? 0
                : region.shape().radius().plus(region.shape().ring()).approximate();
        Tape barrier = new Tape(problem.stateSymbols(), List.of(statement.barrier()), ForwardPass.CAPACITY);
        List<double[]> inside = new ArrayList<>();
        for (int from = 0; from < possible.size(); from += ForwardPass.CAPACITY) {
            List<double[]> part = possible.subList(from, Math.min(possible.size(), from + ForwardPass.CAPACITY));
            for (int s = 0; s < part.size(); s++) {
                for (int i = 0; i < problem.states().size(); i++) {
                    barrier.input(i)[s] = part.get(s)[i];
                }
            }
            barrier.run(part.size());
            for (int s = 0; s < part.size(); s++) {
                if (barrier.output(0)[s] >= 0 && (region == null || region.estimateDistance(part.get(s)) <= reach)) {
                    inside.add(part.get(s));
                }
            }
        }
        return inside;
    }

    /** Whether this K holds more demonstrations, or as many and more of the domain. */
    public boolean exceeds(Coverage other) {
        return inside != other.inside ? inside > other.inside : domainShare > other.domainShare;
    }

    /** The share of the demonstrations in K, if there are any. */
    public OptionalDouble demonstrationShare() {
        return demonstrations == 0 ? OptionalDouble.empty() : OptionalDouble.of((double) inside / demonstrations);
    }
}
