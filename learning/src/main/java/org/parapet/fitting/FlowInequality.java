package org.parapet.fitting;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.parapet.learning.Outcomes;
import org.parapet.learning.Pace;
import org.parapet.learning.ScaledDomain;
import org.parapet.learning.TrainingSets;
import org.parapet.model.Dynamics;
import org.parapet.numeric.Vectors;

/**
 * rate/λ + |h| ≥ 1, for the best input in the worst scenario. At K's edge this asks for a positive rate, and elsewhere
 * it keeps h from changing sign between samples. λ follows the speed at the state, so the unit of time does not matter.
 */
final class FlowInequality implements Inequality {
    /** λ over the speed: the inverse of how far ahead the inequality looks, in the domain's units. */
    private static final double STEEPNESS = 4;
    /** Near an equilibrium, this share of the typical speed stands in for the true one. */
    private static final double LEAST_SPEED = 0.1;

    private final Outcomes outcomes;
    private final ScaledDomain domain;
    private final SplittableRandom random;
    private final double typicalSpeed;
    private final double[] gradient;
    private final double[] velocity;
    private int bestInput;
    private int itsScenario;
    private Form form = Form.LENIENT;

    /**
     * Which multiple of h is added to the rate.
     *
     * @param decay the multiple in and near K; infinite for λ
     * @param band how far outside K that still holds, in the domain's units. If that is everywhere, the choice does not depend on h.
     */
    record Form(double decay, double band) {
        static final Form LENIENT = new Form(Double.POSITIVE_INFINITY, 0);

        /** h grows along every flow, as in the barrier certificates of Prajna and Jadbabaie. */
        static final Form MONOTONE = new Form(0, Double.POSITIVE_INFINITY);
    }

    FlowInequality(TrainingSets sets, Dynamics flow, double typicalSpeed, SplittableRandom random) {
        this.outcomes = Outcomes.ofFlow(sets, flow);
        this.domain = sets.domain();
        this.random = random;
        this.typicalSpeed = typicalSpeed;
        this.gradient = new double[domain.size()];
        this.velocity = new double[domain.size()];
    }

    void use(Form chosen) {
        form = chosen;
    }

    @Override
    public List<Instance> at(List<double[]> states) {
        List<Outcomes.Table> tables = outcomes.at(states, random);
        return IntStream.range(0, states.size())
                .<Instance>mapToObj(s -> new AtState(states.get(s), tables.get(s)))
                .toList();
    }

    /** The inequality at one state. */
    final class AtState implements Instance {
        private final double[] state;
        private final Outcomes.Table table;
        private final double lambda;

        private AtState(double[] state, Outcomes.Table table) {
            this.state = state;
            this.table = table;
            this.lambda = STEEPNESS * (Pace.speed(table, domain) + LEAST_SPEED * typicalSpeed);
        }

        @Override
        public double measure(ChebyshevSum h, @Nullable Consumer<double[]> rows) {
            double value = h.at(state, gradient);
            double rate = bestRate();
            if (rate == Double.NEGATIVE_INFINITY) {
                return Inequality.level(state, -1).measure(h, rows);
            }
            double steepest = 0;
            for (int i = 0; i < gradient.length; i++) {
                steepest += Math.pow(gradient[i] * domain.unit[i], 2);
            }
            double onValue = value < -form.band * Math.sqrt(steepest)
                    ? -1
                    : Double.isInfinite(form.decay) ? 1 : form.decay / lambda;
            for (int side = 0; rows != null && side < (outcomes.hasError() ? 2 : 1); side++) {
                table.worst(bestInput, itsScenario, gradient, velocity);
                rows.accept(h.basis().rates(state, onValue, velocity, 1 / lambda));
                Arrays.setAll(gradient, i -> -gradient[i]);
            }
            return rate / lambda + onValue * value;
        }

        double rate(ChebyshevSum h) {
            h.at(state, gradient);
            return bestRate();
        }

        /** −∞ if no input can be used. Leaves its choices in the fields. */
        private double bestRate() {
            double best = Double.NEGATIVE_INFINITY;

            for (int input = 0; input < table.inputs(); input++) {
                double worst = Double.POSITIVE_INFINITY;
                int culprit = 0;
                for (int scenario = 0; scenario < table.scenarios() && worst > best; scenario++) {
                    double rate = table.worst(input, scenario, gradient, velocity)
                            ? Vectors.dot(gradient, velocity)
                            : Double.NEGATIVE_INFINITY;
                    culprit = rate < worst ? scenario : culprit;
                    worst = Math.min(worst, rate);
                }
                if (worst > best) {
                    best = worst;
                    bestInput = input;
                    itsScenario = culprit;
                }
            }
            return best;
        }
    }
}
