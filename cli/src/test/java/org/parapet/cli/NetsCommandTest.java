package org.parapet.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.parapet.command.ExitCode;

class NetsCommandTest {
    private static final String PROBLEM = """
            parapet: 1
            states: {x: [-9, 9]}
            flow:
              inputs: {u: [-2, 2]}
              map: {x: u + 0.1*sin(t)}
            jump:
              set: x == 0.5
              map: {x: -0.5*x}
              error: {bound: 0.1}
            safe: abs(x) <= 3
            barrier: cos(x) - 0.7
            """;

    @TempDir
    Path folder;

    private Path write(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    private Path samples() throws IOException {
        StringBuilder csv = new StringBuilder("x,u\n");
        for (int tenths = -8; tenths <= 8; tenths++) {
            csv.append(tenths / 10.0).append(',').append(-tenths / 10.0).append('\n');
        }
        return write("data.csv", csv.toString());
    }

    @Test
    void aFarIslandBlocksTheWholeDomainButNotTheDataRegion() throws IOException {
        Path problem = write("problem.yaml", PROBLEM);
        assertEquals(
                "safe",
                Run.parapet("verify", problem, "--json")
                        .json()
                        .get("obligation")
                        .asText());
        Run nets = Run.parapet("nets", problem, "--data", samples(), "-o", folder, "--json");
        assertEquals(ExitCode.SUCCESS, nets.exit(), nets.toString());
        assertEquals(
                ExitCode.SUCCESS,
                Run.parapet("check", folder.resolve("certificate.cert")).exit());
    }

    @Test
    void theReadingsMatchValuesWorkedOutByHand() throws IOException {
        Path problem = write("problem.yaml", PROBLEM + "region: {radius: 0.06, ring: 0.1}\n");
        Run run = Run.parapet("nets", problem, "--data", samples(), "-o", folder, "--table-only");
        assertEquals(ExitCode.SUCCESS, run.exit(), run.toString());
        assertFalse(Files.exists(folder.resolve("certificate.cert")));
        List<String> rows = Files.readAllLines(folder.resolve("points.csv"));

        double[] safe = numbers(rows, "2,safe,14,0.5,");
        assertEquals(Math.cos(0.5) - 0.7, safe[0], 1e-9);
        assertBoundedTightly(Math.sin(0.56), safe[1]);

        // q = -sin(x)·(u + 0.1·sin t) + cos x - 0.7, with u = -0.5.
        double[] flow = numbers(rows, "3,flow,14,0.5,");
        assertEquals(0.5 * Math.sin(0.5) + Math.cos(0.5) - 0.7, flow[0], 1e-9);
        assertBoundedTightly(Math.sin(0.56) - 0.4 * Math.cos(0.56), flow[1]);
        assertEquals(0.1 * Math.sin(0.5), flow[2], 1e-9);
        assertEquals((flow[0] - flow[2]) / flow[1], flow[5], 1e-9);

        // The ball lands in [-0.38, -0.12], errors included.
        double[] jump = numbers(rows, "3,jump,14,0.5,");
        assertBoundedTightly(Math.sin(0.38), jump[3]);
        assertEquals(Math.cos(0.25) - 0.7 - 0.1 * jump[3], jump[0], 1e-9);
    }

    private static void assertBoundedTightly(double truth, double bound) {
        assertTrue(truth <= bound && bound <= 1.1 * truth, bound + " for " + truth);
    }

    private static double[] numbers(List<String> rows, String start) {
        String row =
                rows.stream().filter(line -> line.startsWith(start)).findFirst().orElseThrow();
        return List.of(row.substring(start.length()).split(",", -1)).subList(0, 6).stream()
                .mapToDouble(Double::parseDouble)
                .toArray();
    }

    @Test
    void aRingOnWhichTheBarrierIsPositiveIsRefuted() throws IOException {
        Path few = write("few.csv", "x,u\n0,0\n0.1,0\n");
        Run run = Run.parapet("nets", write("problem.yaml", PROBLEM), "--data", few, "--json");
        assertEquals("boundary", run.json().get("obligation").asText());
        JsonNode ring = run.json().get("propositions").get(0);
        assertEquals(0, ring.get("share").asDouble());
        assertTrue(ring.get("open").asInt() > 0);
    }

    @Test
    void theExampleIsCertifiedOverItsDataRegion() {
        Run run = Run.parapet("nets", Run.ROOT.resolve("examples/data-region/problem.yaml"), "--json");
        assertEquals(ExitCode.SUCCESS, run.exit(), run.toString());
        JsonNode flow = run.json().get("propositions").get(2);
        assertTrue(flow.get("share").asDouble() < 1 && flow.get("gaps").size() > 0);
        assertEquals(0, flow.get("open").asInt());
    }

    @Test
    void thePublishedBallBarrierGetsItsTable() {
        Run run = Run.parapet(
                "nets",
                Run.outside("hcbf-ball/open.yaml"),
                "--barrier",
                Run.outside("hcbf-ball/barrier.json"),
                "--data",
                Run.outside("hcbf-ball/demonstrations.csv"));
        assertEquals(ExitCode.SUCCESS, run.exit(), run.toString());
        assertTrue(run.out().matches("(?s).*3 +flow .* 10,000 .*100.0%.*"), run.out());
    }

    @Test
    void withoutDemonstrationsItSaysWhatIsMissing() throws IOException {
        Run run = Run.parapet("nets", write("problem.yaml", PROBLEM));
        assertEquals(ExitCode.BAD_INPUT, run.exit());
        assertTrue(run.err().contains("--data"), run.err());
    }
}
