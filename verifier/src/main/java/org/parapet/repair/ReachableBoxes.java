package org.parapet.repair;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.parapet.interval.Interval;
import org.parapet.interval.Ranges;
import org.parapet.learning.Pace;
import org.parapet.learning.TrainingSets;
import org.parapet.model.Condition;
import org.parapet.model.Dynamics;
import org.parapet.model.Expr;
import org.parapet.model.Graph;
import org.parapet.model.Problem;
import org.parapet.model.Variable;

/**
 * Encloses the flows from one state under all inputs at once, with nominal parameters and no model error. These are
 * solutions for as long as they are in the flow set, so if they all fail, no barrier can hold the state.
 */
final class ReachableBoxes {
    private static final int MOST_STEPS = 1_000;
    private static final int WIDENINGS = 4;
    /** A step's length at the typical speed, in the domain's units. */
    private static final double STRIDE = 0.01;

    private final Problem problem;
    private final double[] unit;
    private final Ranges rates;
    private final List<Interval> inputs;
    private final CertainSet flows;
    private final CertainSet fails;
    private final double step;
    private final int steps;

    ReachableBoxes(TrainingSets sets, Dynamics flow, Pace pace) {
        this.problem = sets.problem();
        this.unit = sets.domain().unit;
        List<Expr> states = problem.stateSymbols();
        List<Expr> map = Graph.substitute(
                flow.map().stream().map(flow::inClosedLoop).toList(),
                Graph.pair(Variable.symbols(problem.parameters()), problem.nominal()));
        this.rates = new Ranges(
                Stream.of(states, List.of(Problem.TIME), Variable.symbols(flow.freeInputs()))
                        .flatMap(List::stream)
                        .toList(),
                map);
        this.inputs = flow.freeInputs().stream().map(Ranges::of).toList();
        Condition domain = Variable.box(problem.states());
        // Past its limits a periodic state would wrap, and the claim may end.
        List<Variable> confined = new ArrayList<>(problem.states());
        confined.removeIf(
                state -> !problem.mayLeaveDomain() && !problem.periodic().contains(state.symbol()));
        this.flows = new CertainSet(Condition.all(flow.set(), Variable.box(confined)), states);
        this.fails = new CertainSet(Condition.all(problem.safe(), domain).negate(), states);
        this.step = STRIDE / pace.speed();
        this.steps = TrainingSets.affordable(MOST_STEPS, map);
    }

    /** A time by which every such flow has left the safe set or the domain, if that can be shown. */
    OptionalDouble timeToFail(Interval[] start) {
        Interval first = Ranges.of(Objects.requireNonNullElse(problem.time().low(), Expr.ZERO));
        double last = problem.time().high() == null
                ? Double.POSITIVE_INFINITY
                : Ranges.of(problem.time().high()).low();
        Interval[] box = start;
        for (int taken = 0; taken < steps; taken++) {
            Interval elapsed = new Interval(taken, taken + 1).times(step);
            Interval time = first.plus(elapsed);
            Interval[] rate = time.high() <= last ? ratesDuringStep(box, time) : null;
            if (rate == null) {
                break;
            }
            Interval[] next = moved(box, rate, Interval.of(step));
            if (fails.holds(next)) {
                return OptionalDouble.of(elapsed.high());
            }
            if (IntStream.range(0, unit.length).anyMatch(i -> next[i].radius() > 8 * unit[i])) {
                break;
            }
            box = next;
        }
        return OptionalDouble.empty();
    }

    /** A box that maps into itself under Picard's operator holds the flows for the whole step. Null without one in the flow set. */
    private Interval @Nullable [] ratesDuringStep(Interval[] box, Interval time) {
        Interval[] guess = box;
        for (int widening = 0; widening < WIDENINGS; widening++) {
            Interval[] around = guess;
            Interval[] rate = rates.over(Stream.of(List.of(around), List.of(time), inputs)
                    .flatMap(List::stream)
                    .toArray(Interval[]::new));
            if (!Arrays.stream(rate).allMatch(Interval::isBounded)) {
                return null;
            }
            Interval[] swept = moved(box, rate, new Interval(0, step));
            if (IntStream.range(0, box.length)
                    .allMatch(i -> around[i].low() < swept[i].low() && swept[i].high() < around[i].high())) {
                return flows.holds(swept) ? rate : null;
            }
            guess = IntStream.range(0, box.length)
                    .mapToObj(i -> swept[i].plus(Interval.UNIT.times(step * rate[i].magnitude() / 4 + 1e-6 * unit[i])))
                    .toArray(Interval[]::new);
        }
        return null;
    }

    private static Interval[] moved(Interval[] box, Interval[] rate, Interval time) {
        return IntStream.range(0, box.length)
                .mapToObj(i -> box[i].plus(rate[i].times(time)))
                .toArray(Interval[]::new);
    }
}
