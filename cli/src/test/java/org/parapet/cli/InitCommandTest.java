package org.parapet.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.parapet.cli.Run.parapet;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InitCommandTest {
    @TempDir
    Path folder;

    @Test
    void theStarterIsCertifiedAsItIsAndWithItsHintsSwitchedOn() throws IOException {
        assertEquals(0, parapet("init", folder.resolve("my cart")).exit());
        Path starter = folder.resolve("my cart/problem.yaml");
        Run certified = parapet("certify", starter, "-o", folder.resolve("out"));
        assertTrue(certified.exit() == 0 && Files.exists(folder.resolve("out/certificate.cert")), certified.toString());
        String text = Files.readString(starter);
        String controlled = text.replace("  # controller:", "  controller:");
        String jumping = text.replace("# jump:", "jump:").replaceAll("# (  (set|map):)", "$1");
        assertEquals(3, Stream.of(text, controlled, jumping).distinct().count());
        for (String variant : List.of(text, controlled, jumping)) {
            Run run = parapet("verify", Files.writeString(starter, variant));
            assertTrue(run.exit() == 0 && !run.out().contains("warning"), run.toString());
        }
    }

    @Test
    void neverOverwrites() throws IOException {
        Path mine = Files.writeString(folder.resolve("problem.yaml"), "mine");
        for (Path target : List.of(mine, folder)) {
            Run run = parapet("init", target);
            assertEquals(2, run.exit());
            assertTrue(run.err().contains("already exists"), run.err());
        }
        assertEquals("mine", Files.readString(mine));
        assertEquals(1, folder.toFile().list().length);
    }
}
