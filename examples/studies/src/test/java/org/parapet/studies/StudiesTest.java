package org.parapet.studies;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.awt.GraphicsEnvironment;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.parapet.syntax.InputException;

class StudiesTest {
    private static final String PROTOCOL = """
            seed: 1
            simulation: {runs: 8, starts: x == 0 and 0 <= y <= 1, duration: 2.6, max-jumps: 6}
            vary: {label: Speed, parameter: p, values: [1, 3]}
            counts: {Laps: {}, Early laps: {until: y >= 2}}
            plane: {states: [x, y], values: [3]}
            controllers:
              Free: {problem: laps.yaml, policy: zero, published: [2.5, 7]}
              Half | way: {problem: laps.yaml, policy: {u: -p/2}}
            """;

    @TempDir
    Path folder;

    private Protocol read(String protocol) throws IOException {
        Files.writeString(folder.resolve("laps.yaml"), """
                parapet: 1
                states: {x: [0, 1], y: [0, 9]}
                parameters: {p: {range: [1, 2]}}
                flow: {inputs: {u: [-9, 9]}, map: {x: p + u, y: 0}}
                jump: {set: x >= 1, map: {x: 0, y: y + 1}}
                safe: x <= 1
                simulation: {noise: 50}
                """);
        return Protocol.read(Files.writeString(folder.resolve("study.yaml"), protocol));
    }

    @Test
    void countsAndDrawsWhatTheProtocolSays() throws IOException {
        Results results = Results.measure(read(PROTOCOL), 2, new PrintWriter(new StringWriter()));
        assertEquals(
                List.of(
                        "| Free | 2.00 ± 0.0 (2.5) | 6.00 ± 0.0 (7) |",
                        "| Half \\| way | 1.00 ± 0.0 | 3.00 ± 0.0 |",
                        "| Free | 2.00 | 2.00 |",
                        "| Half \\| way | 1.00 | 2.00 |"),
                results.tables().lines().filter(line -> line.contains(".00")).toList());
        assumeTrue(hasFonts(), "needs a font");
        assertTrue(shows(StartsFigure.draw(results), 0x2166AC));
        assertTrue(shows(MeansFigure.draw(results), 0x56B4E9));
    }

    private static boolean hasFonts() {
        System.setProperty("java.awt.headless", "true");
        try {
            return GraphicsEnvironment.getLocalGraphicsEnvironment().getAllFonts().length > 0;
        } catch (RuntimeException | LinkageError | InternalError missing) {
            return false;
        }
    }

    /** Whether the upper half, which has no key, holds a colour. */
    private static boolean shows(BufferedImage image, int colour) {
        int width = image.getWidth();
        return Arrays.stream(image.getRGB(0, 0, width, image.getHeight() / 2, null, 0, width))
                .anyMatch(pixel -> (pixel & 0xFFFFFF) == colour);
    }

    @Test
    void namesTheLineOfAMistake() {
        String message = assertThrows(InputException.class, () -> read(PROTOCOL.replace("[2.5, 7]", "[2.5]")))
                .getMessage();
        assertTrue(message.contains("study.yaml:7: expected 2 means"), message);
    }
}
