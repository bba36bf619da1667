package org.parapet.fitting;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.parapet.learning.Outcomes;
import org.parapet.learning.ScaledDomain;
import org.parapet.learning.TrainingSets;
import org.parapet.model.Dynamics;
import org.parapet.numeric.Vectors;

/**
 * h ≥ 1 at the worst landing of the best input, eased by how far the state is outside K. A short jump cannot change h
 * by much, so a gain in h counts as for a longer one in the same direction, and the identity asks nothing.
 */
final class JumpInequality implements Inequality {
    /** How much lower h may be after a jump from outside K, as a multiple. */
    private static final double LENIENCE = 8;

    /** In the domain's units. */
    private static final double FULL_LENGTH = 0.25;

    private static final double NO_LENGTH = 1e-6;

    private static final int PROBES = 100;
    private static final int PARTS = 4;
    private static final double FINEST = 0.01;

    private final Outcomes outcomes;
    private final ScaledDomain domain;
    private final SplittableRandom random;
    private final boolean landsSafely;
    private boolean isConvex;

    JumpInequality(TrainingSets sets, Dynamics jump, SplittableRandom random) {
        this.outcomes = Outcomes.ofJump(sets, jump);
        this.domain = sets.domain();
        this.random = random;
        List<double[]> landings = new ArrayList<>();
        for (Outcomes.Table table :
                outcomes.at(sets.sampler(jump.set(), List.of()).draw(PROBES, random), random)) {
            double[] landing = new double[domain.size()];
            if (table.worst(0, 0, new double[landing.length], landing)) {
                landings.add(landing);
            }
        }
        this.landsSafely = sets.within(sets.problem().safe().negate(), landings).isEmpty();
    }

    /**
     * The convex form does not ask where a state is. It wants every landing in K if all are safe, and otherwise that h
     * grows.
     */
    void useConvexForm(boolean convex) {
        isConvex = convex;
    }

    @Override
    public List<Instance> at(List<double[]> states) {
        List<Outcomes.Table> tables = outcomes.at(states, random);
        return IntStream.range(0, states.size())
                .<Instance>mapToObj(s -> (h, rows) -> measure(states.get(s), tables.get(s), h, rows))
                .toList();
    }

    private double measure(double[] state, Outcomes.Table table, ChebyshevSum h, @Nullable Consumer<double[]> rows) {
        double best = Double.NEGATIVE_INFINITY;
        List<double[]> chosen = List.of();
        for (int input = 0; input < table.inputs(); input++) {
            List<double[]> landings = new ArrayList<>();
            double worst = Double.POSITIVE_INFINITY;
            for (int scenario = 0; scenario < table.scenarios() && worst > best; scenario++) {
                worst = Math.min(worst, land(state.length, table, input, scenario, h, landings));
            }
            chosen = worst > best ? landings : chosen;
            best = Math.max(best, worst);
        }
        if (Double.isInfinite(best)) {
            return best > 0 ? best : Inequality.level(state, -1).measure(h, rows);
        }
        double before = h.at(state);
        double least = Double.POSITIVE_INFINITY;
        for (double[] landing : chosen) {
            double length = domain.distance(state, landing);
            if (length > NO_LENGTH) {
                double after = h.at(landing);
                boolean asksGain = isConvex ? !landsSafely : after > before;
                double onAfter = asksGain ? Math.max(1, FULL_LENGTH / length) : 1;
                double onBefore = (isConvex ? (landsSafely ? 1 : 0) : before < 0 ? 1 - LENIENCE : 1) - onAfter;
                least = Math.min(least, onAfter * after + onBefore * before);
                if (rows != null) {
                    rows.accept(Vectors.plus(
                            h.basis().values(state, onBefore), 1, h.basis().values(landing, onAfter)));
                }
            }
        }
        return least;
    }

    /**
     * Adds the landings without an error, with the one that points downhill, with its opposite, and with the one that
     * points downhill from there. Returns the least h among them: −∞ if the input cannot be used, and ∞ if the claim ends.
     */
    private double land(
            int size, Outcomes.Table table, int input, int scenario, ChebyshevSum h, List<double[]> landings) {
        double[] gradient = new double[size];
        double least = Double.POSITIVE_INFINITY;
        int first = landings.size();
        for (int trial = 0; trial < (outcomes.hasError() ? 4 : 1); trial++) {
            double[] state = new double[size];
            if (!table.worst(input, scenario, gradient, state)) {
                return Double.NEGATIVE_INFINITY;
            }
            double value = trial == 1 ? h.at(state) : h.at(state, gradient);
            if (trial == 1) {
                Arrays.setAll(gradient, i -> -gradient[i]);
            }
            if (!outcomes.endsClaim(state)) {
                landings.add(state);
                least = Math.min(least, value);
            }
        }
        int extremes = landings.size();
        // The least h need not be at the largest error.
        for (int k = first + 1; k <= first + 2 && k < extremes; k++) {
            least = Math.min(least, between(landings.get(first), landings.get(k), h, landings));
        }
        return least;
    }

    /** Adds some states between two, and the lowest that halving finds near the lowest of them. Returns h there. */
    private static double between(double[] from, double[] to, ChebyshevSum h, List<double[]> landings) {
        double[] span = Vectors.plus(to, -1, from);
        double lowest = 0;
        double least = h.at(from);
        for (int part = 1; part <= PARTS; part++) {
            double[] state = Vectors.plus(from, (double) part / PARTS, span);
            double value = h.at(state);
            lowest = value < least ? (double) part / PARTS : lowest;
            least = Math.min(least, value);
            if (part < PARTS) {
                landings.add(state);
            }
        }
        for (double step = 0.5 / PARTS; step > FINEST; step /= 2) {
            for (double share : new double[] {lowest - step, lowest + step}) {
                double value = share > 0 && share < 1 ? h.at(Vectors.plus(from, share, span)) : least;
                lowest = value < least ? share : lowest;
                least = Math.min(least, value);
            }
        }
        landings.add(Vectors.plus(from, lowest, span));
        return least;
    }
}
