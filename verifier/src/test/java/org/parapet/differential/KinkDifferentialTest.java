package org.parapet.differential;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.parapet.run.Deadline;
import org.parapet.syntax.ProblemFile;
import org.parapet.syntax.Statement;
import org.parapet.verification.SearchOptions;
import org.parapet.verification.Verdict;
import org.parapet.verification.Verifier;

/** Random planar systems under barriers of ReLU units, whose kinks run along the lines of the oracle's grid. */
class KinkDifferentialTest {
    private static final int PROBLEMS = Integer.getInteger("parapet.differential.kinks", 80);
    private static final int[][] NORMALS = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, 1}, {-1, -1}, {1, -1}, {-1, 1}};

    /** weight·max(0, a·x + b·y − offset). */
    private record Unit(int a, int b, double offset, double weight) {
        double sum(double x, double y) {
            return a * x + b * y - offset;
        }
    }

    /**
     * dz/dt = drift·z + push·u with u in [−1, 1] and an error in the maximum norm; h is 1 less the units. With a gain k other
     * than 0, the barrier is tanh(k·h)/k.
     */
    private record Plant(List<Unit> units, double[] drift, double[] push, double bound, int gain) {
        String text() {
            return """
                    parapet: 1
                    states: {x: [-2, 2], y: [-2, 2]}
                    leaving-domain: allowed
                    flow:
                      inputs: {u: [-1, 1]}
                      map: {x: %s*x + %s*y + %s*u, y: %s*x + %s*y + %s*u}
                      error: {bound: %s, norm: inf}
                    safe: x <= 3
                    barrier: %s(1 - %s)%s
                    """.formatted(
                            drift[0],
                            drift[1],
                            push[0],
                            drift[2],
                            drift[3],
                            push[1],
                            bound,
                            gain == 0 ? "" : "tanh(" + gain + "*",
                            units.stream()
                                    .map(unit -> "%s*max(0, %d*x + %d*y - %s)"
                                            .formatted(unit.weight, unit.a, unit.b, unit.offset))
                                    .collect(Collectors.joining(" - ")),
                            gain == 0 ? "" : ")*(1/" + gain + ")");
        }

        double h(double x, double y) {
            return 1
                    - units.stream()
                            .mapToDouble(unit -> unit.weight * Math.max(0, unit.sum(x, y)))
                            .sum();
        }

        /** The best input's least q over the pieces that meet at a state. It is concave in the input. */
        double margin(double x, double y) {
            List<double[]> lines = new ArrayList<>();
            for (int way = 0; way < 8; way++) {
                double angle = (way + 0.5) * Math.PI / 4;
                double slopeX = 0;
                double slopeY = 0;
                for (Unit unit : units) {
                    if (unit.sum(x + 1e-12 * Math.cos(angle), y + 1e-12 * Math.sin(angle)) > 0) {
                        slopeX -= unit.weight * unit.a;
                        slopeY -= unit.weight * unit.b;
                    }
                }
                double rate = slopeX * (drift[0] * x + drift[1] * y)
                        + slopeY * (drift[2] * x + drift[3] * y)
                        - bound * (Math.abs(slopeX) + Math.abs(slopeY));
                lines.add(new double[] {rate, slopeX * push[0] + slopeY * push[1]});
            }
            double best = Math.max(least(lines, -1), least(lines, 1));
            for (double[] rising : lines) {
                for (double[] falling : lines) {
                    if (rising[1] > 0 && falling[1] < 0) {
                        double meeting = (falling[0] - rising[0]) / (rising[1] - falling[1]);
                        best = Math.max(best, least(lines, Math.max(-1, Math.min(1, meeting))));
                    }
                }
            }
            double tanh = Math.tanh(gain * h(x, y));
            return gain == 0 ? best + h(x, y) : (1 - tanh * tanh) * best + tanh / gain;
        }

        private static double least(List<double[]> lines, double input) {
            double least = Double.POSITIVE_INFINITY;
            for (double[] line : lines) {
                least = Math.min(least, line[0] + line[1] * input);
            }
            return least;
        }

        /** Whether a state of K on a grid fails. Without a shift, the grid has points on every kink. */
        boolean fails(double shift) {
            for (int i = -32; i < 32; i++) {
                for (int j = -32; j < 32; j++) {
                    double x = i / 16.0 + shift;
                    double y = j / 16.0 + shift / 3;
                    if (h(x, y) >= 0 && margin(x, y) < -1e-9) {
                        return true;
                    }
                }
            }
            return false;
        }
    }

    private static Plant draw(SplittableRandom random) {
        List<Unit> units = new ArrayList<>();
        for (int k = 0; k < NORMALS.length; k++) {
            if (k < 4 || random.nextInt(4) == 0) {
                double weight = k < 4 ? random.nextInt(6, 13) / 8.0 : random.nextInt(-2, 4) / 8.0;
                units.add(new Unit(NORMALS[k][0], NORMALS[k][1], random.nextInt(2) / 4.0, weight));
            }
        }
        double[] drift = random.ints(4, -4, 5).mapToDouble(n -> n / 16.0).toArray();
        drift[0] -= random.nextInt(4) / 4.0;
        drift[3] -= random.nextInt(4) / 4.0;
        double[] push = {random.nextInt(-2, 3) / 16.0, random.nextInt(-3, 4)};
        return new Plant(
                units, drift, push, random.nextInt(4) / 16.0, random.nextBoolean() ? 0 : random.nextInt(-4, 5));
    }

    @Test
    void noVerdictIsContradictedOnTheKinksOrBetweenThem() {
        Map<String, Integer> counts = new TreeMap<>();
        List<String> wrong = new ArrayList<>();
        for (int seed = 0; seed < PROBLEMS; seed++) {
            Plant plant = draw(new SplittableRandom(seed));
            ProblemFile file = ProblemFile.parse(plant.text(), "random.yaml", (role, reference) -> {
                throw new AssertionError("no file is named");
            });
            SearchOptions options = SearchOptions.of(1, Deadline.none())
                    .withoutContinuation()
                    .withMostCells(5_000)
                    .withRules(false, false);
            Verdict verdict = Verifier.verify(Statement.of(file, null, new double[0][]), options, null);
            boolean failsOnAKink = plant.fails(0);
            boolean failsBetween = plant.fails(1e-6);
            counts.merge(verdict.label(), 1, Integer::sum);
            counts.merge(verdict.label() + " through a tanh", plant.gain == 0 ? 0 : 1, Integer::sum);
            counts.merge("false only on kinks", failsOnAKink && !failsBetween ? 1 : 0, Integer::sum);
            if (verdict instanceof Verdict.Certified && (failsOnAKink || failsBetween)) {
                wrong.add("certified: " + plant.text());
            } else if (verdict instanceof Verdict.Refuted refuted) {
                double[] state = refuted.counterexample().state().values().stream()
                        .mapToDouble(Number::doubleValue)
                        .toArray();
                if (plant.h(state[0], state[1]) < -1e-9 || plant.margin(state[0], state[1]) > 1e-9) {
                    wrong.add("refuted: " + plant.text());
                }
            }
        }
        System.out.println("Of " + PROBLEMS + " problems with kinks: " + counts);
        assertEquals(List.of(), wrong);
        for (String kind : List.of(
                "certified", "refuted", "certified through a tanh", "refuted through a tanh", "false only on kinks")) {
            assertTrue(counts.getOrDefault(kind, 0) >= PROBLEMS / 20, "too few " + kind + ": " + counts);
        }
    }
}
