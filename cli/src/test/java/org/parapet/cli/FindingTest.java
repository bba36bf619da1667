package org.parapet.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.parapet.data.Demonstrations;
import org.parapet.files.ProblemFiles;
import org.parapet.learning.Trainer;
import org.parapet.output.NetworkJsonWriter;
import org.parapet.repair.Certification;
import org.parapet.repair.RepairLoop;
import org.parapet.run.Deadline;
import org.parapet.verification.Progress;
import org.parapet.verification.Verdict;

/** What {@code certify} does when it is given nothing but a problem. */
class FindingTest {
    private static final Path PROBLEMS = Run.ROOT.resolve("examples/benchmarks/problems");
    private static final String LINE = "parapet: 1\nstates: {x: [-2, 2]}\nsafe: abs(x) <= 1.5\n";
    private static final String FIRST_PROOF = "training: {goal: proof}\n";

    @TempDir
    Path folder;

    private Path write(String text) throws IOException {
        return Files.writeString(folder.resolve("p.yaml"), text);
    }

    private Run certify(Path problem, Object... more) {
        return Run.parapet(Stream.concat(Stream.of("certify", problem, "-o", folder, "--json"), Stream.of(more))
                .toArray());
    }

    private JsonNode certified(Path problem, Object... more) {
        Run run = certify(problem, more);
        assertEquals(0, run.exit(), run::toString);
        return run.json();
    }

    @ParameterizedTest
    @CsvSource({
        "fossil-hiord8, polynomial of degree 1",
        "pegasus-limitcycle, polynomial of degree 4",
        "hyb-gearbox, polynomial",
        "protect-twotanks, polynomial",
        "pegasus-dai2, polynomial of degree 12",
        "cbf-cartpole, ellipsoid",
        "cbf-quadrotor, ellipsoid"
    })
    void aSimpleBarrierIsFoundWithoutTraining(String name, String form) throws IOException {
        JsonNode json = certified(write(Files.readString(PROBLEMS.resolve(name + ".yaml")) + FIRST_PROOF));
        assertTrue(json.get("form").asText().startsWith(form), json::toString);
        assertEquals(0, json.get("steps").asInt());
    }

    @ParameterizedTest
    @CsvSource({"cbf-pendulum, ellipsoid", "cbf-acc, polynomial"})
    void everyCommandTakesItInTheProblemsOwnConvention(String name, String form) throws IOException {
        Path problem = write(Files.readString(PROBLEMS.resolve(name + ".yaml")) + FIRST_PROOF
                + "barrier: {file: barrier.json, safe-side: below, level: 3}");
        assertTrue(certified(problem).get("form").asText().startsWith(form));
        Path certificate = folder.resolve("certificate.cert");
        Path model = folder.resolve("barrier.onnx");
        for (Object[] command : List.of(
                new Object[] {"verify", problem, "-o", folder.resolve("again.cert")},
                new Object[] {
                    "check", certificate, "--exact", "--problem", problem, "--barrier", folder.resolve("barrier.json")
                },
                new Object[] {"export", problem, "-o", model},
                new Object[] {"check", certificate, "--barrier", model},
                new Object[] {"simulate", problem, "--certificate", certificate, "--runs", 2},
                new Object[] {"deploy", certificate, "-o", folder.resolve("filter")})) {
            Run run = Run.parapet(command);
            assertEquals(0, run.exit(), run::toString);
        }
    }

    /** Resetting a clock that is at 0 changes nothing, so no barrier has a margin there. */
    @Test
    void aJumpThatMayChangeNothingIsProvedExactly() {
        JsonNode json = certified(PROBLEMS.resolve("kyx-etcs.yaml"));
        assertEquals("polynomial of degree 2", json.get("form").asText());
        assertTrue(json.at("/leaves/smt").asInt() > 0, json::toString);
        Run check = Run.parapet("check", folder.resolve("certificate.cert"), "--exact");
        assertEquals(0, check.exit(), check::toString);
    }

    /** Braking at 0.9 must stop before a wall, which leaves (8/3)·√3.6 of the domain's area of 18. */
    @Test
    void kGrowsToNearlyTheLargestInvariantSet() {
        double largest = 8 * Math.sqrt(3.6) / 3 / 18;
        double share = certified(PROBLEMS.resolve("size/integrator.yaml"))
                .at("/domain/share")
                .asDouble();
        assertEquals(0.985, share / largest, 0.025);
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-3, 1e3})
    void aNetworkIsLearnedInAnyUnitOfTime(double time) throws IOException {
        JsonNode json = certified(write("""
                parapet: 1
                states: {x: [-1.5, 1.5], v: [-2.5, 2.5]}
                flow: {inputs: {u: [-1, 1]}, map: {x: %s*v, v: %<s*u}}
                safe: abs(x) <= 1
                initial: abs(x) <= 0.5 and abs(v) <= 0.5
                training: {steps: 3000}
                """.formatted(time)));
        assertTrue(json.at("/domain/share").asDouble() > 0.25, json::toString);
    }

    @Test
    void aSeedGivesTheSameBytesOnAnyNumberOfThreads() throws IOException {
        Path problem = PROBLEMS.resolve("fossil-barr3.yaml");
        certified(problem, "--threads", 1);
        byte[] first = Files.readAllBytes(folder.resolve("certificate.cert"));
        certified(problem, "--threads", 3);
        assertArrayEquals(first, Files.readAllBytes(folder.resolve("certificate.cert")));
    }

    /** Each system is written in x and y, and the file's states are these times a factor. α stays h. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "3 | 3 | 0 | y | -x + y*(1 - x^2 - y^2) | x^2 + y^2 >= 0.0025 and abs(x) <= 2 | (x - 1/3)^2 + (y - 1/3)^2 <= 1/16",
                "1.5 | 4 | 6 | y | 9.81*sin(x) + u | abs(x) <= 0.785 | abs(x) <= 0.16 and abs(y) <= 0.8",
                "2 | 2 | 0 | y + 0.1*sin(t*c) | -x - y | abs(x) <= 1.5 | abs(x) <= 0.5 and abs(y) <= 0.5"
            })
    void unitsDoNotMatter(
            double xLimit, double yLimit, double uLimit, String xRate, String yRate, String safe, String initial)
            throws IOException {
        SplittableRandom random = new SplittableRandom(xRate.hashCode() + yRate.hashCode());
        for (double time : new double[] {1e-3, 1e3, Math.pow(10, random.nextDouble(-3, 3))}) {
            String text = """
                    parapet: 1
                    parameters: {a: %s, b: %s, c: %s}
                    states: {p: [-%4$s*a, %4$s*a], q: [-%5$s*b, %5$s*b]}
                    definitions: {x: p/a, y: q/b}
                    flow:
                      %6$s
                      map: {p: a*c*(%7$s), q: b*c*(%8$s)}
                    safe: %9$s
                    initial: %10$s
                    """.formatted(
                            factor(random),
                            factor(random),
                            time,
                            xLimit,
                            yLimit,
                            uLimit > 0 ? "inputs: {u: [-%s, %<s]}".formatted(uLimit) : "",
                            xRate,
                            yRate,
                            safe,
                            initial);
            Run run = certify(write(text + FIRST_PROOF), "--timeout", 100);
            assertEquals(0, run.exit(), () -> text + run);
            assertEquals(0, run.json().get("steps").asInt(), () -> text + run);
        }
    }

    private static String factor(SplittableRandom random) {
        return String.format(Locale.ROOT, "%.2e", Math.pow(10, random.nextDouble(-3, 3)));
    }

    @Test
    void theGoalChoosesBetweenTheFirstProofAndALargerK() throws IOException {
        String system = LINE + "flow: {map: {x: -x}}\ninitial: abs(x) <= 0.1\n";
        JsonNode first = certified(write(system));
        JsonNode largest = certified(write(system + "training: {goal: largest}"));
        assertEquals(0, first.get("steps").asInt());
        assertTrue(
                largest.at("/domain/share").asDouble()
                        > Math.max(0.72, first.at("/domain/share").asDouble()),
                () -> first + " " + largest);
    }

    @Test
    void aProofIsKeptWhenTheTimeRunsOutWhileKGrows() throws IOException {
        Path problem = write(LINE + "flow: {map: {x: -x}}\ninitial: abs(x) <= 0.1\ntraining: {goal: largest}");
        Deadline deadline = Deadline.after(3);
        Trainer.Job job = Trainer.Job.of(ProblemFiles.read(problem), Demonstrations.none(), 1, 1, deadline, line -> {
            while (!deadline.hasPassed()) {
                LockSupport.parkNanos(1_000_000);
            }
        });
        Path certificate = folder.resolve("p.cert");
        Certification result = new RepairLoop(job, certificate, Progress.silent(), note -> {}).run(null);
        assertTrue(deadline.hasPassed());
        assertInstanceOf(Verdict.Certified.class, result.verdict());
        Path barrier = Files.writeString(
                folder.resolve("b.json"),
                NetworkJsonWriter.print(result.statement().barrierNetwork()));
        assertEquals(
                0,
                Run.parapet("check", certificate, "--problem", problem, "--barrier", barrier)
                        .exit());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "flow: {map: {x: -x}};initial: 1 <= x <= 1.6 | 1 | is outside the safe set",
                "flow: {set: x >= 0, map: {x: -x}};initial: abs(x) <= 1 | 1 | can neither flow nor jump",
                "flow: {map: {x: x}};initial: x == 0.1 | 1 | the flow leaves the safe set",
                "flow: {inputs: {u: [-1, 1]}, map: {x: x + u}};initial: 0 <= x <= 1.1 | 1 | every input leaves the safe set",
                "flow: {map: {x: 1}};jump: {set: x >= 1, map: {x: 0}};initial: x == 0 | 1 | the flow leaves the safe set",
                "jump: {map: {x: 0}, error: {bound: 1.9}};initial: x == 0 | 3 | leaves the safe set after jump",
                "jump: {map: {x: 2*x}};initial: x == 0.1 | 3 | leaves the safe set after jump 4"
            })
    void aHopelessProblemEndsWithItsCause(String rest, int exit, String cause) throws IOException {
        Run run = certify(write(LINE + rest.replace(';', '\n')));
        assertEquals(exit, run.exit(), run::toString);
        assertEquals(exit == 1, run.json().at("/diagnosis/proved").asBoolean());
        assertEquals(0, run.json().get("steps").asInt());
        assertTrue(run.json().get("reason").asText().contains(cause), run::toString);
        assertTrue(Files.readString(folder.resolve("report.html")).contains(cause));
    }

    @Test
    void aDroneThatCannotHoverIsToldSo() {
        Run run = Run.parapet("certify", Run.ROOT.resolve("examples/cases/rough/weak-drone.yaml"), "-o", folder);
        assertEquals(1, run.exit(), run::toString);
        assertTrue(
                run.out().contains("no barrier can exist") && run.out().contains("every input leaves"), run::toString);
    }

    /** Each would fail if its flow went on, or if its input were a little weaker. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "flow: {inputs: {u: [-1, 1]}, map: {x: x + u}};initial: 0 <= x <= 0.9",
                "flow: {set: x <= 1, inputs: {u: [1, 2]}, map: {x: u}};jump: {set: x == 1, map: {x: 0}};initial: x == 0",
                "flow: {set: x >= 0, map: {x: -1}};jump: {set: x == 0, map: {x: 1}};initial: x == 0"
            })
    void aNearMissIsNotDiagnosed(String rest) throws IOException {
        certified(write(LINE + FIRST_PROOF + rest.replace(';', '\n')));
    }
}
