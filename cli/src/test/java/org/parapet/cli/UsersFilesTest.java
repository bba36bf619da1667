package org.parapet.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.parapet.command.ExitCode;

/** No command destroys a file that it did not write, or a result with a worse one. */
class UsersFilesTest {
    private static final String PROBLEM = """
            parapet: 1
            states: {x: [-2, 2]}
            flow: {map: {x: -x}}
            safe: abs(x) <= 1.5
            initial: abs(x) <= 0.5
            training: {steps: 300}
            """;

    @TempDir
    Path folder;

    private Path write(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    @Test
    void samplesReplaceOnlyEarlierSamples() throws IOException {
        Path problem = write("problem.yaml", PROBLEM + "demonstrations: {files: mine.csv, runs: 1, duration: 0.1}\n");
        for (Path kept : new Path[] {write("other.yaml", PROBLEM), write("mine.csv", "t,x,jump\n0,0.5,0\n")}) {
            String text = Files.readString(kept);
            assertEquals(
                    ExitCode.BAD_INPUT,
                    Run.parapet("collect", problem, "-o", kept).exit());
            assertEquals(
                    ExitCode.BAD_INPUT,
                    Run.parapet("simulate", problem, "--runs", 1, "-o", kept).exit());
            assertEquals(text, Files.readString(kept));
        }
        for (int round = 0; round < 2; round++) {
            assertEquals(
                    ExitCode.SUCCESS,
                    Run.parapet("collect", problem, "-o", folder.resolve("new.csv"))
                            .exit());
        }
    }

    @Test
    void aProvedBarrierSurvivesALaterRunThatFails() throws IOException {
        Path out = folder.resolve("out");
        assertEquals(
                ExitCode.SUCCESS,
                Run.parapet("certify", write("problem.yaml", PROBLEM), "-o", out)
                        .exit());
        String proved = Files.readString(out.resolve("barrier.json"));

        Path data = write("data.csv", "x\n0\n0.1\n");
        Run.parapet(
                "nets",
                folder.resolve("problem.yaml"),
                "--barrier",
                out.resolve("barrier.json"),
                "--data",
                data,
                "-o",
                out,
                "--table-only");
        assertTrue(Files.exists(out.resolve("points.csv")) && Files.exists(out.resolve("certificate.cert")));

        Path impossible = write("impossible.yaml", PROBLEM.replace("<= 0.5", "<= 1.8"));
        assertEquals(
                ExitCode.FAILURE, Run.parapet("certify", impossible, "-o", out).exit());
        assertFalse(Files.exists(out.resolve("certificate.cert")));
        assertEquals(proved, Files.readString(out.resolve("barrier-earlier.json")));
    }
}
