package org.parapet.learning;

import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import org.parapet.model.Condition;
import org.parapet.model.Dynamics;
import org.parapet.model.Problem;
import org.parapet.numeric.Estimate;

/**
 * A problem's time scales, from which everything else takes its unit of time.
 *
 * @param speed the flow's median speed on the safe set, in the domain's units; 1 without a flow
 * @param alpha the least of α(h)/h for h from 0.1 to 1
 */
public record Pace(double speed, double alpha) {
    private static final int STATES = 256;

    public static Pace of(TrainingSets sets) {
        Problem problem = sets.problem();
        Dynamics flow = problem.flow();
        double[] speeds = {};
        if (flow != null) {
            SplittableRandom random = new SplittableRandom(0);
            List<double[]> states = sets.sampler(Condition.all(flow.set(), problem.safe()), List.of())
                    .draw(STATES, random);
            speeds = Outcomes.ofFlow(sets, flow).at(states, random).stream()
                    .mapToDouble(table -> speed(table, sets.domain()))
                    .filter(speed -> speed > 0)
                    .sorted()
                    .toArray();
        }
        double alpha = DoubleStream.of(0.1, 0.3, 1)
                .map(h -> Estimate.at(problem.alpha(), Map.of(Problem.BARRIER_VALUE, h)) / h)
                .min()
                .orElseThrow();
        return new Pace(speeds.length == 0 ? 1 : speeds[speeds.length / 2], alpha);
    }

    /** The root mean square over the inputs that can be used. */
    public static double speed(Outcomes.Table table, ScaledDomain domain) {
        double[] flat = new double[domain.size()];
        double[] velocity = new double[domain.size()];
        double square = 0;
        for (int input = 0; input < table.inputs(); input++) {
            if (table.worst(input, 0, flat, velocity)) {
                for (int i = 0; i < velocity.length; i++) {
                    square += Math.pow(velocity[i] / domain.unit[i], 2);
                }
            }
        }
        return Math.sqrt(square / table.inputs());
    }
}
