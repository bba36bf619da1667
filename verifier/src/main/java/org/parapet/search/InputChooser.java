package org.parapet.search;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.parapet.model.Condition;
import org.parapet.model.Derivatives;
import org.parapet.model.Expr;
import org.parapet.model.Graph;
import org.parapet.model.Variable;
import org.parapet.numeric.Estimate;
import org.parapet.numeric.Margins;
import org.parapet.numeric.Tape;
import org.parapet.planning.RateAtoms;
import org.parapet.proof.Goal;
import org.parapet.proof.Saturation;

/** Finds, for a batch of states, the input that is furthest from violating a goal in its worst scenario. */
final class InputChooser {
    private static final int GRID = 8;
    private static final int REFINEMENTS = 8;
    private static final int MOST_CUTS = 12;
    private static final Expr SIDE_WEIGHT = Expr.constant(16);

    /** Without it, all inputs that fail just across a surface would look alike, and the search would stop at one. */
    private static final Expr TIE_BREAK = Expr.constant(0x1p-10);

    private final Goal goal;
    private final List<double[]> scenarios;
    private final List<Expr> stateParts;
    private final List<Expr> gains;
    private final Expr drift;
    private final Tape tape;
    private final double[] low;
    private final double[] high;

    private final double[][] best;
    private final double[][] trial;
    private final double[] bestDanger;
    private final double[] trialDanger;

    /** For each hidden variable and lane, its value in the worst scenario of the latest measurement. */
    private final double[][] worstScenario;

    InputChooser(Goal goal, int lanes) {
        this.goal = goal;
        this.scenarios = HiddenSamples.of(goal);
        List<Expr> inputs = Variable.symbols(goal.obligation().inputs());
        Set<Expr> movable = Graph.dependents(goal.values(), inputs);
        // Leading a tube out of K is no way to be safe, so what is given does not count.
        goal.obligation().given().substitute(goal.solution()).values().forEach(movable::remove);
        // Where h saturates, only the rate shows what an input does.
        Expr danger = dangerBy(Saturation.appliesTo(goal.obligation()), movable);
        List<Expr> free = new ArrayList<>(inputs);
        free.addAll(Variable.symbols(goal.hidden()));
        this.stateParts = stateParts(danger, free);
        List<Expr> slopes = Derivatives.gradient(danger, inputs);
        this.gains = Graph.variables(slopes).stream().anyMatch(inputs::contains) ? List.of() : slopes;
        this.drift = Graph.substitute(
                dangerBy(true, movable), Graph.pair(inputs, Collections.nCopies(inputs.size(), Expr.ZERO)));
        free.addAll(stateParts);
        this.tape = new Tape(free, List.of(danger), lanes);
        this.low = Estimate.lows(goal.obligation().inputs());
        this.high = Estimate.highs(goal.obligation().inputs());
        this.best = new double[inputs.size()][lanes];
        this.trial = new double[inputs.size()][lanes];
        this.bestDanger = new double[lanes];
        this.trialDanger = new double[lanes];
        this.worstScenario = new double[goal.hidden().size()][lanes];
    }

    /** Of a flow's atoms for the rate and for q, one is enough. */
    private Expr dangerBy(boolean rate, Set<Expr> movable) {
        Set<Expr> counted = new HashSet<>(movable);
        int[] implying = RateAtoms.implying(goal);
        IntStream.range(0, implying.length)
                .filter(atom -> implying[atom] >= 0)
                .forEach(atom -> counted.remove(goal.values().get(rate ? implying[atom] : atom)));
        return Objects.requireNonNullElse(danger(goal.violations().get(0), counted, false), Expr.ZERO);
    }

    /** How far the atoms that an input can move are into the violation; null if there are none. */
    private @Nullable Expr danger(Condition set, Set<Expr> movable, boolean isAlternative) {
        if (set instanceof Condition.Atom atom) {
            return movable.contains(atom.value()) ? atom.value() : null;
        }
        Expr result = null;
        List<Condition> sides = new ArrayList<>();
        for (Condition part : set.parts()) {
            Expr next = danger(part, movable, set instanceof Condition.Any);
            if (next != null) {
                result = result == null ? next : set instanceof Condition.All ? result.min(next) : result.max(next);
            } else if (isAlternative && set instanceof Condition.All && isSide(part)) {
                sides.add(part);
            }
        }
        // A case of the flow counts the less the further its side is, so near a surface an input serves both.
        return result == null || sides.isEmpty()
                ? result
                : result.min(SIDE_WEIGHT.times(Margins.of(Condition.all(sides))).plus(TIE_BREAK.times(result)));
    }

    private boolean isSide(Condition part) {
        return goal.obligation().violations().size() > 1
                && part.atoms().stream()
                        .noneMatch(atom -> goal.isPrincipal(goal.atoms().indexOf(atom)));
    }

    private List<Expr> stateParts(Expr danger, List<Expr> free) {
        List<Expr> root = List.of(danger);
        Set<Expr> moving = Graph.dependents(root, free);
        Set<Expr> varying = Graph.dependents(root, Variable.symbols(goal.axes()));
        Set<Expr> parts = new LinkedHashSet<>();
        Graph.nodes(root).stream().filter(moving::contains).forEach(node -> parts.addAll(node.args()));
        parts.removeIf(part -> moving.contains(part) || !varying.contains(part));
        return List.copyOf(parts);
    }

    /** The parts of the formulas that depend on the state alone. Their values go into {@link #statePart}. */
    List<Expr> stateParts() {
        return stateParts;
    }

    double[] statePart(int index) {
        return tape.input(low.length + goal.hidden().size() + index);
    }

    /** The danger's slope in each input, if it is affine in them; otherwise none. */
    List<Expr> gains() {
        return gains;
    }

    /** The danger without an input, and if it can be told apart, without α, whose slope no input need cancel. */
    Expr drift() {
        return drift;
    }

    /**
     * Chooses the inputs.
     *
     * @param reach how far an unbounded input may go
     * @param hidden one more scenario for each lane, by hidden variable; may have no rows
     * @param isThorough whether to improve even on inputs that seem safe, as a small cell's margin may be too thin
     */
    void choose(int count, double reach, double[][] hidden, boolean isThorough) {
        for (int k = 0; k < low.length; k++) {
            Arrays.fill(best[k], 0, count, neutral(k));
        }
        measure(best, hidden, bestDanger, count);
        int grid = gains.isEmpty() ? GRID : 1;
        for (int sweep = 0; sweep < (gains.isEmpty() && low.length > 1 ? 2 : 1); sweep++) {
            for (int k = 0; k < low.length; k++) {
                for (int step = 0; step <= grid; step++) {
                    double from = limit(k, false, reach);
                    double to = limit(k, true, reach);
                    Arrays.fill(trial[k], 0, count, step == grid ? to : from + (to - from) * step / grid);
                    offer(k, hidden, count);
                }
            }
        }
        // With several scenarios even an affine danger can be least between the corners.
        if (gains.isEmpty()
                || (scenarios.size() > 1 && Arrays.stream(bestDanger, 0, count).anyMatch(d -> d >= 0))) {
            refine(count, reach, hidden, 0.5 / grid);
        }
        if (low.length > 1 && (gains.isEmpty() || scenarios.size() > 1)) {
            moveTogether(count, reach, hidden, isThorough);
        }
    }

    /** One input at a time gets stuck on a ridge, where two scenarios are equally bad. */
    private void moveTogether(int count, double reach, double[][] hidden, boolean isThorough) {
        double[] from = new double[low.length];
        double[] to = new double[low.length];
        Arrays.setAll(from, k -> limit(k, false, reach));
        Arrays.setAll(to, k -> limit(k, true, reach));
        Arrays.setAll(trial, k -> best[k].clone());
        Map<Integer, CuttingPlanes> open = new TreeMap<>();
        for (int lane = 0; lane < count; lane++) {
            if (isThorough || bestDanger[lane] >= 0) {
                open.put(lane, new CuttingPlanes(from, to));
            }
        }
        for (int cuts = 0; cuts < MOST_CUTS && !open.isEmpty(); cuts++) {
            measure(trial, hidden, trialDanger, count);
            double[][] slopes = slopes(count, from, to);
            open.entrySet().removeIf(entry -> !advance(entry.getKey(), entry.getValue(), slopes[entry.getKey()]));
        }
    }

    private boolean advance(int lane, CuttingPlanes planes, double[] slopes) {
        double[] point = Arrays.stream(trial).mapToDouble(row -> row[lane]).toArray();
        if (trialDanger[lane] < bestDanger[lane]) {
            bestDanger[lane] = trialDanger[lane];
            IntStream.range(0, point.length).forEach(k -> best[k][lane] = point[k]);
        }
        double[] next = planes.next(point, trialDanger[lane], slopes, bestDanger[lane]);
        for (int k = 0; next != null && k < next.length; k++) {
            trial[k][lane] = next[k];
        }
        return next != null;
    }

    /** For each lane, the slopes of its worst scenario at the trial that was just measured. */
    private double[][] slopes(int count, double[] from, double[] to) {
        for (int i = 0; i < worstScenario.length; i++) {
            System.arraycopy(worstScenario[i], 0, tape.input(low.length + i), 0, count);
        }
        double[][] slopes = new double[count][low.length];
        for (int k = 0; k < low.length; k++) {
            double step = 1e-7 * (to[k] - from[k]);
            for (int lane = 0; lane < count; lane++) {
                tape.input(k)[lane] += step;
            }
            tape.run(count);
            for (int lane = 0; step > 0 && lane < count; lane++) {
                slopes[lane][k] = (tape.output(0)[lane] - trialDanger[lane]) / step;
            }
            System.arraycopy(trial[k], 0, tape.input(k), 0, count);
        }
        return slopes;
    }

    private void refine(int count, double reach, double[][] hidden, double firstStep) {
        int rounds = gains.isEmpty() ? REFINEMENTS : REFINEMENTS - 2;
        for (int round = 0; round < rounds; round++) {
            for (int k = 0; k < low.length; k++) {
                double from = limit(k, false, reach);
                double to = limit(k, true, reach);
                for (int sign = -1; sign <= 1; sign += 2) {
                    double step = sign * (to - from) * Math.scalb(firstStep, -round);
                    for (int lane = 0; lane < count; lane++) {
                        trial[k][lane] = Math.max(from, Math.min(to, best[k][lane] + step));
                    }
                    offer(k, hidden, count);
                }
            }
        }
    }

    /** Tries {@code trial[changed]} with the best of the other inputs, and keeps it where it is better. */
    private void offer(int changed, double[][] hidden, int count) {
        for (int k = 0; k < low.length; k++) {
            if (k != changed) {
                System.arraycopy(best[k], 0, trial[k], 0, count);
            }
        }
        measure(trial, hidden, trialDanger, count);
        for (int lane = 0; lane < count; lane++) {
            if (trialDanger[lane] < bestDanger[lane] || Double.isNaN(bestDanger[lane])) {
                bestDanger[lane] = trialDanger[lane];
                best[changed][lane] = trial[changed][lane];
            }
        }
    }

    private void measure(double[][] inputs, double[][] hidden, double[] worst, int count) {
        for (int k = 0; k < low.length; k++) {
            System.arraycopy(inputs[k], 0, tape.input(k), 0, count);
        }
        Arrays.fill(worst, 0, count, Double.NEGATIVE_INFINITY);
        for (int s = hidden.length > 0 ? -1 : 0; s < scenarios.size(); s++) {
            for (int i = 0; i < goal.hidden().size(); i++) {
                if (s < 0) {
                    System.arraycopy(hidden[i], 0, tape.input(low.length + i), 0, count);
                } else {
                    Arrays.fill(tape.input(low.length + i), 0, count, scenarios.get(s)[i]);
                }
            }
            tape.run(count);
            double[] danger = tape.output(0);
            for (int lane = 0; lane < count; lane++) {
                for (int i = 0; low.length > 1 && danger[lane] > worst[lane] && i < worstScenario.length; i++) {
                    worstScenario[i][lane] = tape.input(low.length + i)[lane];
                }
                worst[lane] = Math.max(worst[lane], danger[lane]);
            }
        }
    }

    /** The chosen value of an input, for each lane. */
    double[] chosen(int input) {
        return best[input];
    }

    /** The allowed value that is nearest zero. */
    double neutral(int input) {
        return Math.max(low[input], Math.min(high[input], 0));
    }

    /** An input's limit, or how far to go if it has none. */
    double limit(int input, boolean upper, double reach) {
        double limit = upper ? high[input] : low[input];
        double far = reach * Math.max(1, Math.abs(neutral(input)));
        return Double.isFinite(limit) ? limit : neutral(input) + (upper ? far : -far);
    }

    /** A value as a certificate stores it: a limit by name, and anything else in few bits if those stay inside. */
    double stored(int input, double value) {
        if (value <= low[input] || value >= high[input]) {
            return value <= low[input] ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
        }
        double shorter = Bits.round(value, high[input] - low[input] > Math.abs(value) / 4 ? 12 : 44);
        if (goal.input(input, shorter).isDefined()) {
            return shorter;
        }
        return value - low[input] < high[input] - value ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
    }
}
