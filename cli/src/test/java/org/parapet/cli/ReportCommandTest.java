package org.parapet.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.parapet.report.Page;
import org.parapet.storage.CertificateFile;
import org.parapet.storage.CertificateWriter;
import org.parapet.syntax.Statement;

class ReportCommandTest {
    private static final Path CASES = Run.ROOT.resolve("examples/cases");
    private static final String DISC = """
            parapet: 1
            states: {x: [-2, 2], y: [-2, 2]}
            flow: {map: {x: -x, y: -y}}
            safe: x <= 1.5
            barrier: 1 - x^2 - y^2
            """;

    @TempDir
    Path folder;

    private Path page() {
        return folder.resolve("report.html");
    }

    private Path file(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    @ParameterizedTest
    @CsvSource({
        "error-below-authority, 0, CERTIFIED, No cell is undecided",
        "thermostat, 0, CERTIFIED, guard (jump set)",
        "leaving-allowed, 0, CERTIFIED limited claim, it ends when the state leaves the domain",
        "error-above-authority, 1, REFUTED, with inputs from the safety filter",
        "controller-weak, 1, REFUTED, leaves K",
        "parameter-inside-large, 1, REFUTED, leaves K",
        "forcing-late, 1, REFUTED, A run from this point",
        "jump-error-large, 1, REFUTED, Model error over its bound",
        "empty-set, 3, UNDECIDED, K is tiny"
    })
    void everyVerdictGetsAWholePage(String name, int exit, String heading, String phrase) throws IOException {
        Run run = Run.parapet("report", CASES.resolve(name + ".yaml"), "-o", page());
        assertEquals(exit, run.exit(), run.toString());
        Page page = Page.read(page());
        assertTrue(page.text("//h1").startsWith(heading + " "), page.text("//h1"));
        assertEquals(heading.contains("limited"), page.text("//h1").contains("limited claim"));
        assertTrue(page.text("//main").contains(phrase), page.text("//main"));
        assertEquals(exit == 0, page.text("//main").contains("stays in K"));
        assertEquals(exit == 0, page.text("//main").contains("proved invariant"));
        assertEquals("", page.text("//*[@class='missing']"));
        assertEquals(exit == 1 ? 1 : 0, page.count("(//figure)[1]//circle[@class='ring fails']"));
        try (Stream<Path> files = Files.list(folder)) {
            assertEquals(List.of(page()), files.toList());
        }
    }

    @Test
    void aCertificateIsCheckedAndItsFiguresAreTheRealOnes() throws IOException {
        Path certificate = folder.resolve("proof.cert");
        Run proved = Run.parapet("verify", file("disc.yaml", DISC), "-o", certificate, "--json");
        Path data = file("data.csv", "x,y\n0,0\n0.5,0.5\n-0.9,0\n1.2,0\n");
        Run run = Run.parapet("report", certificate, "--data", data, "-o", page(), "--json");
        assertEquals("valid", run.json().get("verdict").asText());
        Page page = Page.read(page());
        assertEquals("75%", page.text("//*[@class='tiles']/div[1]/b"));
        assertEquals(100 * Math.PI / 16, page.number("//*[@class='tiles']/div[2]/b"), 0.5);
        double leaves = 0;
        for (var count : proved.json().get("leaves")) {
            leaves += count.asDouble();
        }
        assertEquals(leaves, page.number("//tr[th='all']/td[1]"));
        assertEquals(leaves, page.number("sum(//table[contains(@class, 'totals')]//tr[th!='all']/td[1])"));
        assertEquals(
                Math.PI / 14, page.area("//path[@class='area k']") / page.area("//path[@class='area safe']"), 0.002);

        byte[] bytes = Files.readAllBytes(certificate);
        bytes[bytes.length / 2] ^= 1;
        Files.write(certificate, bytes);
        assertEquals(1, Run.parapet("report", certificate, "-o", page()).exit());
        assertEquals("REJECTED proof.cert", Page.read(page()).text("//h1"));
        assertEquals(0, Page.read(page()).count("//figure"));
    }

    @Test
    void certifyReportsItsTrainingAndThePropositions() throws IOException {
        Path problem = file("line.yaml", """
                parapet: 1
                states: {x: [-2, 2]}
                flow: {map: {x: -x}}
                safe: abs(x) <= 1.5
                training: {steps: 400}
                """);
        Path data = file("data.csv", "x\n-0.2\n-0.1\n0\n0.1\n0.2\n");
        assertEquals(
                0, Run.parapet("certify", problem, "--data", data, "-o", folder).exit());
        Page page = Page.read(page());
        assertEquals(4, page.count("//section[h2='Training']//path[@class='line group-flow']"));
        assertEquals(5, page.number("//tr[th='3' and td[1]='flow']/td[3]"));
        assertEquals(5, page.text("//path[@class='dots shown']/@d").split("h0").length);

        assertEquals(
                3,
                Run.parapet("certify", problem, "-o", folder, "--timeout", 1e-9).exit());
        assertTrue(Page.read(page()).text("//h1").startsWith("UNDECIDED"));
    }

    @Test
    void anIntactFileWithoutAProofIsRejected() throws IOException {
        Path certificate = folder.resolve("proof.cert");
        assertEquals(
                0,
                Run.parapet("verify", file("disc.yaml", DISC), "-o", certificate)
                        .exit());
        Statement wrong =
                Inputs.statement(Inputs.problem(file("wrong.yaml", DISC.replace("1.5", "0.5"))), null, List.of());
        Path forged = folder.resolve("forged.cert");
        try (CertificateFile real = CertificateFile.open(certificate);
                OutputStream out = Files.newOutputStream(forged)) {
            CertificateWriter writer =
                    new CertificateWriter(out, wrong, real.body().witness());
            writer.finish();
        }
        CertificateFile.open(forged).close();
        assertEquals(1, Run.parapet("report", forged, "-o", page()).exit());
        assertEquals("REJECTED forged.cert", Page.read(page()).text("//h1"));
    }

    @Test
    void anUndecidedCellIsMarked() throws IOException {
        Path problem = file("open.yaml", DISC.replace("x <= 1.5", "x <= 1"));
        Run run = Run.parapet("verify", problem, "--lipschitz-only", "--max-cells", 100_000, "--report", page());
        assertEquals(3, run.exit(), run.toString());
        Page page = Page.read(page());
        assertTrue(page.text("//header").contains("Nothing is proved"));
        assertEquals(1, page.count("//circle[@class='ring open']"), run.toString());
    }

    @Test
    void manyStatesGiveSlicesOfThoseThatMatterAndSayWhereTheOthersAre() throws IOException {
        Path problem = file("five.yaml", """
                parapet: 1
                states: {idle: [3, 3.5], a: [-2, 2], b: [-2, 2], c: [-2, 2], d: [-2, 2]}
                flow: {map: {idle: 0, a: -a, b: -b, c: -c, d: -d}}
                safe: a <= 0.5
                barrier: 1 - a^2 - b^2 - c^2 - d^2
                """);
        assertEquals(1, Run.parapet("verify", problem, "--report", page()).exit());
        Page page = Page.read(page());
        assertEquals(6, page.count("//section[h2='The set K']//figcaption[contains(span, 'idle = 3')]"));
    }

    @Test
    void thePageSaysHowItWasMadeAndGivesTheAssumptionsBeforeTheFigures() throws IOException {
        Path problem = file("my disc.yaml", DISC);
        assertEquals(0, Run.parapet("verify", problem, "--report", page()).exit());
        Page page = Page.read(page());
        assertEquals("parapet verify '" + problem + "' --report " + page(), page.text("//tr[th='command']/td"));
        assertEquals(Run.parapet("--version").out().strip(), page.text("//tr[th='version']/td"));
        assertEquals("What is assumed", page.text("(//section)[1]/h2"));
    }

    @ParameterizedTest
    @CsvSource({"0, 1", "-0.5, 0.25"})
    void aModeGetsASliceForEachValueAndIsNoAxis(String off, String on) throws IOException {
        Path problem = file("modes.yaml", """
                parapet: 1
                states: {m: [-1, 1], x: [-2, 2], y: [-2, 2]}
                flow: {set: m == %s or m == %s, map: {m: 0, x: -x, y: -y}}
                safe: x <= 1.5
                initial: m == %2$s and x == 0.3 and y == 0.4
                barrier: 1 - x^2 - y^2
                """.formatted(off, on));
        assertEquals(0, Run.parapet("verify", problem, "--report", page()).exit());
        Page page = Page.read(page());
        String figure = "(//section[h2='The set K']//figure)";
        assertEquals(2, page.count(figure + "[figcaption/b='y against x']"));
        assertEquals(2, page.count(figure));
        assertEquals("at m = " + on, page.text(figure + "[.//path[@class='dots initial']]/figcaption/span"));
        assertEquals("at m = " + off, page.text(figure + "[not(.//path[@class='dots initial'])]/figcaption/span"));
        for (String one : List.of(figure + "[1]", figure + "[2]")) {
            assertEquals(
                    Math.PI / 14,
                    page.area(one + "//path[@class='area k']") / page.area(one + "//path[@class='area safe']"),
                    0.002);
        }
    }

    @Test
    void everySliceShowsASmallInitialSetThatIsOffCentre() throws IOException {
        String text = """
                parapet: 1
                states: {x: [-2, 2], y: [-2, 2], z: [-2, 2]}
                flow: {map: {x: -x, y: -y, z: -z}}
                safe: x <= 1.5
                initial: 0.4 <= x <= 0.5 and 0.4 <= y <= 0.5 and 0.4 <= z <= 0.5
                barrier: 1 - x^2 - y^2 - z^2
                """;
        assertEquals(
                0,
                Run.parapet("verify", file("p.yaml", text), "--report", page()).exit());
        assertEquals(3, Page.read(page()).count("//path[@class='area initial']"));

        // These slices pass through the counterexample.
        assertEquals(
                1,
                Run.parapet("verify", file("p.yaml", text.replace("x <= 1.5", "x >= -0.9")), "--report", page())
                        .exit());
        assertEquals(3, Page.read(page()).count("//figure[.//path[@class='area initial' or @class='dots initial']]"));
    }

    @Test
    void aRunWithoutAProofShowsKAndTheCounterexamplesThatItMet() throws IOException {
        Path problem = file(
                "p.yaml",
                DISC.replace("1.5", "0.5").replace("-y}", "u - y}, inputs: {u: [0, 1]}, error: {bound: 9}")
                        + "initial: x == 0 and y == 0\ntraining: {steps: 50}\n");
        Run.parapet("certify", problem, "-o", folder, "--threads", 1);
        Page page = Page.read(page());
        assertTrue(
                page.text("//section[h2='Counterexamples that were met']//td").contains("K must lie in the safe set"));
        assertEquals(1, page.count("//section[h2='The set K']//path[@class='dots earlier']"));
    }

    @Test
    void withoutAFlowARunCountsItsJumps() throws IOException {
        Path problem = file("steps.yaml", """
                parapet: 1
                states: {x: [-2, 2]}
                jump: {set: x <= 2, map: {x: 1.2*x}}
                safe: abs(x) <= 1.5
                barrier: 1 - x^2
                """);
        assertEquals(1, Run.parapet("verify", problem, "--report", page()).exit());
        // Each counterexample has 1/1.2 < |x| <= 1.
        assertTrue(Page.read(page()).text("//main").matches("(?s).*leaves the safe set, after jump [34]\\..*"));
    }

    @Test
    void aNameStaysText() throws IOException {
        String name = "</title><script></script>\"><img src=x> &amp; ]]> <!-- é";
        Path problem = file("named.yaml", DISC + "name: '" + name + "\u202E'\n");
        assertEquals(0, Run.parapet("verify", problem, "--report", page()).exit());
        Page page = Page.read(page());
        String shown = '"' + name.replace("\"", "\\\"") + "\\u202e\"";
        assertEquals(shown, page.text("//h1/bdi"));
        assertEquals("CERTIFIED: " + shown, page.text("//title"));
        assertEquals("x <= 1.5", page.text("//tr[th='safe' and count(td) = 1]/td"));
        assertEquals(0, page.count("//script | //img | //link | //@src | //@href"));
    }

    @Test
    void onlyAReportIsReplacedAndBadInputLeavesIt() throws IOException {
        Path problem = file("disc.yaml", DISC);
        assertEquals(2, Run.parapet("report", problem, "-o", problem).exit());
        assertEquals(2, Run.parapet("verify", problem, "--report", problem).exit());
        assertEquals(DISC, Files.readString(problem));
        assertEquals(
                2,
                Run.parapet("verify", problem, "--report", page(), "-o", page()).exit());
        assertEquals(0, Run.parapet("verify", problem, "--report", page()).exit());
        String earlier = Files.readString(page());
        assertEquals(
                2,
                Run.parapet("verify", file("bad.yaml", "states: 1"), "--report", page())
                        .exit());
        assertEquals(earlier, Files.readString(page()));
    }
}
