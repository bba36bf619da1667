package org.parapet.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.parapet.network.NetworkJson;

class CertifyTest {
    private static final String LINE = "parapet: 1\nstates: {x: [-2, 2]}\nsafe: abs(x) <= 1.5\n";
    private static final String STABLE = LINE + "flow: {map: {x: -x}}\n";

    /** B = 10 − 5·tanh(2x + 3.6) + 5·tanh(2x − 3.6), behind a scaling layer. B ≤ 5 reaches to about ±1.8. */
    private static final String TOO_WIDE = """
            {"layers": [{"divisors": [0.5]},
            {"activation": "tanh", "weights": [[1], [1]], "bias": [3.6, -3.6]},
            {"activation": "linear", "weights": [[-5, 5]], "bias": [10]}]}
            """;

    @TempDir
    @SuppressWarnings("NullAway.Init")
    Path folder;

    private Path write(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    private Path output(String name) {
        return folder.resolve("out").resolve(name);
    }

    private Run certify(Path problem, Object... more) {
        return Run.parapet(Stream.concat(Stream.of("certify", problem, "-o", folder.resolve("out")), Stream.of(more))
                .toArray());
    }

    private JsonNode certified(Path problem, Object... more) {
        Run run = certify(
                problem, Stream.concat(Stream.of("--json"), Stream.of(more)).toArray());
        assertEquals(0, run.exit(), run.toString());
        assertEquals("certified", run.json().get("verdict").asText());
        return run.json();
    }

    @Test
    void theReadmesCommandCertifiesTheBall() throws IOException {
        Path problem = Run.ROOT.resolve("examples/bouncing-ball/problem.yaml");
        Run run = certify(problem);
        assertEquals(0, run.exit(), run.toString());
        assertTrue(run.out().startsWith("CERTIFIED"), run.out());
        assertTrue(run.out().matches("(?s).*K holds (99|100)\\.\\d% of the demonstrations.*"), run.out());
        String history = Files.readString(output("training.csv"));
        assertTrue(history.contains("\n0,4000,jump,") && !history.contains("\n0,6000,"), "it ends once it is done");
        Run check = Run.parapet(
                "check", output("certificate.cert"), "--problem", problem, "--barrier", output("barrier.json"));
        assertEquals(0, check.exit(), check.toString());
    }

    @Test
    void thePublishedBallKeepsMostOfItsDemonstrations() {
        JsonNode json =
                certified(Run.outside("hcbf-ball/closed.yaml"), "--data", Run.outside("hcbf-ball/demonstrations.csv"));
        assertTrue(json.at("/demonstrations/share").asDouble() >= 0.8, json.toString());
    }

    /** The last column is the share of the domain that the largest invariant set has. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "flow: {inputs: {u: [-inf, inf]}, map: {x: 3*x + u/100}} | 0.75",
                "flow: {inputs: {u: [-1, 1]}, map: {x: x/2 + u}, error: {bound: abs(u)/2}} | 0.5",
                "flow: {inputs: {u: [-1, 1]}, map: {x: x/2 + u}, controller: {u: -x}} | 0.5",
                "flow: {map: {x: 0.9*sin(t) - x}} | 0.75",
                "flow: {map: {x: -x}};jump: [{set: x == 1, map: {x: 5}}, {set: x <= -1, map: {x: 0}}] | 0.625",
                "flow: {map: {x: -x}};jump: {set: x == 1, map: {x: 5}};leaving-domain: allowed | 0.75",
                "jump: {set: x >= -2, inputs: {u: [-1, 1]}, map: {x: 1.5*x + u}, error: {bound: 0.4}} | 0.6"
            })
    void withoutDemonstrationsKIsNearlyAsLargeAsItCanBe(String dynamics, double largest) throws IOException {
        JsonNode json = certified(write("p.yaml", LINE + dynamics.replace(';', '\n')));
        double share = json.at("/domain/share").asDouble();
        assertTrue(share > 0.8 * largest && share < largest + 0.01, json.toString());
    }

    @Test
    void aFormulaIsKeptIfItHoldsAndReplacedIfNot() throws IOException {
        assertEquals(
                "given",
                certified(write("p.yaml", STABLE + "barrier: 1 - x^2"))
                        .get("origin")
                        .asText());
        assertFalse(Files.exists(output("barrier.json")));
        Run run = certify(write("p.yaml", STABLE + "barrier: 3 - x^2"));
        assertEquals(0, run.exit(), run.toString());
        assertTrue(run.err().contains("fails the safe obligation, so another is learned"), run.err());
    }

    @Test
    void aRefutedNetworkIsRepairedInItsOwnConventionAndNeverLost() throws IOException {
        Files.createDirectory(folder.resolve("out"));
        write("out/barrier.json", TOO_WIDE);
        Path problem = write("p.yaml", STABLE + "barrier: {file: out/barrier.json, safe-side: below, level: 5}");
        JsonNode json = certified(problem);
        assertEquals("repaired", json.get("origin").asText());
        assertTrue(json.at("/domain/share").asDouble() > 0.65, json.toString());
        assertEquals(TOO_WIDE, Files.readString(output("barrier-given.json")));
        String repaired = Files.readString(output("barrier.json"));
        assertEquals(2, NetworkJson.parse(repaired, "repaired").layers().get(0).outputs());
        assertEquals("given", certified(problem).get("origin").asText());
        assertEquals(repaired, Files.readString(output("barrier.json")));
    }

    @Test
    void repairAtTheVerifiersPointsGivesTheSameBytesOnAnyNumberOfThreads() throws IOException {
        // No sampling finds this spike, so only the verifier can.
        Path problem = write("p.yaml", LINE + "flow: {map: {x: 9*exp(-1e12*(x - 1.2)^2) - x}}\ntraining: {steps: 800}");
        Run run = certify(problem, "--threads", 1);
        assertEquals(0, run.exit(), run.toString());
        assertTrue(run.err().contains("fails the flow obligation; repairing"), run.err());
        byte[] first = Files.readAllBytes(output("certificate.cert"));
        certified(problem, "--threads", 3);
        assertArrayEquals(first, Files.readAllBytes(output("certificate.cert")));
    }

    @Test
    void aDataRegionBoundsKAndUnsafeDemonstrationsAreCounted() throws IOException {
        Path problem = write("p.yaml", STABLE + "region: {radius: 0.2, ring: 0.2}");
        assertTrue(certify(problem).err().contains("needs demonstrations"));
        String rows =
                IntStream.rangeClosed(-5, 5).mapToObj(i -> i / 10.0 + "\n").collect(Collectors.joining());
        JsonNode json =
                certified(problem, "--data", write("a.csv", "x\n" + rows), "--data", write("b.csv", "x\n1.9\n"));
        assertEquals(11, json.at("/demonstrations/inside").asInt());
        assertEquals(1, json.at("/demonstrations/unsafe").asInt());
        assertTrue(json.at("/domain/share").asDouble() < 0.36, json.toString());
    }

    @Test
    void aTinyKIsWarnedOf() throws IOException {
        Run run = certify(write("p.yaml", STABLE + "barrier: 0.01 - x^2"));
        assertEquals(0, run.exit());
        assertTrue(run.err().contains("K is tiny"), run.err());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "flow: {map: {x: -x}};training: {steps: 1e7} | 0.5 | 3",
                "flow: {map: {x: -x}};initial: x == 1.7;training: {steps: 100} | 100 | 1",
                "flow: {map: {x: 1}};initial: x == 0;training: {steps: 100, repair-rounds: 1} | 100 | 1"
            })
    void aFailedRunLeavesNoOlderResult(String rest, double timeout, int exit) throws IOException {
        Files.createDirectory(folder.resolve("out"));
        write("out/certificate.cert", "older");
        write("out/report.html", "older");
        Run run = certify(write("p.yaml", LINE + rest.replace(';', '\n')), "--timeout", timeout);
        assertEquals(exit, run.exit(), run.toString());
        assertFalse(Files.exists(output("certificate.cert")));
        assertFalse(Files.exists(output("report.html"))
                && Files.readString(output("report.html")).equals("older"));
    }

    @Test
    void trainWritesABarrierThatVerifyAccepts() throws IOException {
        Path problem = write("p.yaml", STABLE + "training: {hidden: [6, 5, 4], activation: softplus}");
        Run run = Run.parapet("train", problem, "-o", folder.resolve("out"), "--json");
        assertEquals(0, run.json().get("failing").asInt(), run.toString());
        assertFalse(Files.exists(output("certificate.cert")));
        assertEquals(
                0,
                Run.parapet("verify", problem, "--barrier", output("barrier.json"))
                        .exit());
    }
}
