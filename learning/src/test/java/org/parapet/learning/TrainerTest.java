package org.parapet.learning;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.parapet.data.Demonstrations;
import org.parapet.model.Network;
import org.parapet.output.Hints;
import org.parapet.output.NetworkJsonWriter;
import org.parapet.syntax.InputException;
import org.parapet.syntax.ProblemFile;
import org.parapet.syntax.Statement;

class TrainerTest {
    /** Beyond |x| = 1 the drift beats the input. */
    private static final String DRIFT = """
            states: {x: [-2, 2]}
            flow: {inputs: {u: [-1, 1]}, map: {x: x + u}}
            safe: abs(x) <= 1.8
            """;

    private static Trainer train(Trainer.Job job, History history) {
        Trainer trainer = new Trainer(job, null, TrainingPlan.attempt(0), history, statement -> {
            throw new AssertionError("only held inputs have tubes");
        });
        assertTrue(trainer.train());
        return trainer;
    }

    @Test
    void aSeedGivesTheSameBytesOnAnyNumberOfThreads() {
        ProblemFile file = Jobs.parse(DRIFT + "jump: {set: x == 0.5, map: {x: -x}}\ntraining: {steps: 250}");
        List<String> results = List.of(result(file, 1, 1), result(file, 1, 3), result(file, 2, 1));
        assertEquals(results.get(0), results.get(1));
        assertNotEquals(results.get(0), results.get(2));
    }

    private static String result(ProblemFile file, long seed, int threads) {
        History history = new History();
        return NetworkJsonWriter.print(train(Jobs.of(file, Demonstrations.none(), seed, threads), history)
                        .barrier())
                + history.toCsv();
    }

    @Test
    void dualVariablesRiseAtHardSamplesAndFallAtEasyOnesWithinTheirCap() {
        // h(x) = x, which should be at least 0.5.
        Network identity =
                new Network(List.of(new Network.Dense(new double[][] {{1}}, new double[1], Network.Activation.LINEAR)));
        Weights weights =
                Weights.of(Features.plain(new ScaledDomain(Jobs.parse(DRIFT).problem())), identity, 1, 0);
        List<TrainingSample> samples = Stream.of(-1.5, 0.25, 1.0)
                .map(x -> new TrainingSample(new double[] {x}))
                .toList();
        Shard.Role role = new Shard.Role(Group.SAFE, LevelConstraint.inside(weights, 0.5), 3, 1);
        Shard shard = new Shard(role, samples, null, weights, new SplittableRandom(1));
        for (int step = 0; step < 4; step++) {
            shard.step(1, 1, 4);
        }
        assertArrayEquals(
                new double[] {4, 2, 0.96},
                samples.stream().mapToDouble(sample -> sample.dual).toArray(),
                1e-12);
        assertEquals(Group.SAFE.weight * (4 * 2 + 1.75 * 0.25) / 3, shard.loss(), 1e-12);
    }

    @Test
    void theBestInputGivesNearlyTheLargestSet() {
        ProblemFile file = Jobs.parse(DRIFT);
        Trainer trainer = train(Jobs.of(file, Demonstrations.none(), 1, 1), new History());
        assertEquals(0, trainer.failingSamples());
        Demonstrations probes =
                Jobs.at(new double[] {0.8}, new double[] {-0.8}, new double[] {1.01}, new double[] {1.9});
        Coverage coverage = Coverage.of(Statement.of(file, trainer.barrier(), new double[0][]), probes);
        assertEquals(List.of(4, 2, 1), List.of(coverage.demonstrations(), coverage.inside(), coverage.unsafe()));
        assertEquals(0.45, coverage.domainShare(), 0.05);
    }

    @Test
    void theExpertsInputIsUsedInPlaceOfTheBest() {
        ProblemFile file = Jobs.parse(DRIFT);
        double[][] states = {{0.5}, {0.25}, {0.75}};
        Demonstrations shown = new Demonstrations(
                states, new double[3], Map.of("u", new double[] {0.125, Double.NaN, 1}), new int[] {0, 0, 1});
        var flow = Objects.requireNonNull(file.problem().flow());
        List<TrainingSample> samples = Lagrangian.expertSamples(shown, 0, flow.inputs());
        MapTable mapTable = new MapTable(file.problem(), flow, true);
        mapTable.tabulate(samples, new SplittableRandom(1));
        assertEquals(1, samples.size());
        assertEquals(1, mapTable.inputCount(samples.get(0)));
        assertEquals(0.625, samples.get(0).table[mapTable.at(0, 0)]);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "{step: 5} | 'steps'",
                "{steps: 2.5} | a whole number",
                "{rate: 0} | a positive number",
                "{hidden: []} | hidden layers",
                "{hidden: [5000, 5000]} | at most",
                "{activation: relu} | tanh, sigmoid, softplus",
                "{margins: {flow: -1}} | a positive number",
                "{few-neighbours: {count: 3}} | 'within' is missing"
            })
    void badSettingsAreRefusedWithTheirLine(String section, String cause) {
        ProblemFile file = Jobs.parse(DRIFT + "training: " + section);
        String message = Hints.message(assertThrows(InputException.class, () -> TrainingSettings.read(file)));
        assertTrue(message.startsWith("test.yaml:5") && message.contains(cause), message);
    }
}
