package org.parapet.repair;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.parapet.data.Demonstrations;
import org.parapet.learning.Coverage;
import org.parapet.learning.History;
import org.parapet.learning.Trainer;
import org.parapet.learning.TrainingPlan;
import org.parapet.model.Expr;
import org.parapet.model.Graph;
import org.parapet.model.Network;
import org.parapet.model.Problem;
import org.parapet.network.NetworkFiles;
import org.parapet.network.NetworkJson;
import org.parapet.numeric.Tape;
import org.parapet.output.NetworkJsonWriter;
import org.parapet.output.OnnxWriter;
import org.parapet.proof.Wrapping;
import org.parapet.run.Deadline;
import org.parapet.syntax.ProblemFile;
import org.parapet.verification.Progress;
import org.parapet.verification.Verdict;

/** Barriers that are learned for angles, modes and switches. */
class LearnedHybridTest {
    @TempDir
    Path folder;

    private static Trainer.Job job(String text) {
        ProblemFile file = ProblemFile.parse("parapet: 1\n" + text, "test.yaml", (role, reference) -> {
            throw new AssertionError(role);
        });
        return Trainer.Job.of(file, Demonstrations.none(), 1, 1, Deadline.none(), line -> {});
    }

    private Certification certify(String text, @Nullable Network given) {
        Certification result =
                new RepairLoop(job(text), folder.resolve("proof.cert"), Progress.silent(), note -> {}).run(given);
        assertInstanceOf(Verdict.Certified.class, result.verdict());
        return result;
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "-pi, pi",
                "0, 2*pi",
                "0, 360",
                "-3.14159, 3.14159",
                "0, 0.3*pi",
                "1, 1 + 2*pi",
                "0.1, 6.38318530717958647693"
            })
    void bothEndsOfAnAngleAgreeExactlyInEveryFile(String range) throws IOException {
        Trainer.Job job = job("""
                states: {gear: {values: [low, middle, high]}, a: {range: [%s], periodic: true}, w: [-1, 1]}
                flow: {map: {a: w, w: -w}}
                safe: abs(w) <= 0.8
                """.formatted(range));
        Problem problem = job.file().problem();
        Network learned = RepairLoop.trainer(job, null, TrainingPlan.attempt(0), new History())
                .barrier();
        Network stored = NetworkJson.parse(NetworkJsonWriter.print(learned), "barrier.json");
        Network exported =
                NetworkFiles.read(Files.write(folder.resolve("barrier.onnx"), OnnxWriter.write(learned, true)), null);

        for (Network network : List.of(stored, exported)) {
            List<Expr> h = network.apply(problem.stateSymbols());
            assertTrue(Graph.variables(h).containsAll(problem.stateSymbols()));
            assertTrue(Wrapping.repeats(h, problem.states().get(1)));
        }
        assertTrue(Trainer.canImprove(stored, problem));
        Tape values = Tape.of(
                problem.stateSymbols(),
                Stream.of(
                                learned,
                                RepairLoop.trainer(job, stored, TrainingPlan.attempt(0), new History())
                                        .barrier())
                        .map(network -> network.apply(problem.stateSymbols()).get(0))
                        .toList());
        assertEquals(values.at(1, 0.7, 0.2)[0], values.at(1, 0.7, 0.2)[1], 1e-12);
    }

    @Test
    void aBarrierThatCrossesTheSeamIsLearnedAndRepaired() {
        String text = """
                states: {a: {range: [0, 360], periodic: true}, w: [-4, 4]}
                flow: {map: {a: 60*w, w: 1.2 - sin(pi*a/180) - w}}
                jump: {set: w >= 2, map: {a: a + 200, w: w/2}}
                safe: abs(w) <= %s
                initial: w == 1
                training: {steps: 1200, hidden: [8]}
                """;
        Certification first = certify(text.formatted(3.5), null);
        Certification second = certify(text.formatted(2.7), first.statement().barrierNetwork());

        assertEquals(Certification.Origin.REPAIRED, second.origin());
        assertTrue(second.coverage().domainShare() > 0.5, second.coverage().toString());
    }

    @Test
    void withAnyAlphaTheRateMayFallSteeplyInsideK() {
        Certification result = certify("""
                states: {x: [-2, 2]}
                flow: {inputs: {u: [-1, 1]}, map: {x: 100*(x + u) + 10*sign(x)}}
                safe: abs(x) <= 1.8
                alpha: any
                """, null);

        assertEquals(0.42, result.coverage().domainShare(), 0.04);
    }

    @Test
    void kReachesAFaceThatTheFlowPointsAwayFrom() {
        Certification result = certify("""
                states: {x: [-1, 1]}
                flow: {map: {x: -x}}
                safe: x >= -0.6
                initial: 0.9 <= x <= 1
                """, null);

        assertEquals(1, Coverage.countInside(result.statement(), List.<double[]>of(new double[] {1})));
    }
}
