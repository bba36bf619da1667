package org.parapet.benchmarks;

import static org.parapet.benchmarks.Benchmarks.ROOT;
import static org.parapet.benchmarks.Benchmarks.SCRATCH;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** Times whole processes in turn with the native baseline, so that both see the same machine. */
final class Race {
    private static final int ROUNDS = 5;
    private static final Path WALKER = ROOT.resolve("examples/cases/walker.yaml");
    private static final Path BARRIER = ROOT.resolve("examples/cases/walker-valid.json");
    private static final Path CERTIFICATE = SCRATCH.resolve("proof.cert");

    /** A command, in which {@code {round}} stands for the round's number, and the exit code that it must have. */
    private record Entry(String name, int exitCode, List<String> command) {}

    private Race() {}

    static void proof() throws IOException, InterruptedException {
        double[] medians = run(List.of(
                parapet(
                        "verify, 1 thread",
                        0,
                        "verify",
                        WALKER,
                        "--barrier",
                        BARRIER,
                        "-o",
                        CERTIFICATE,
                        "--threads",
                        1),
                parapet(
                        "verify, 2 threads",
                        0,
                        "verify",
                        WALKER,
                        "--barrier",
                        BARRIER,
                        "-o",
                        CERTIFICATE,
                        "--threads",
                        2),
                parapet("check, 1 thread", 0, "check", CERTIFICATE, "--threads", 1),
                parapet("check, 2 threads", 0, "check", CERTIFICATE, "--threads", 2)));
        System.out.printf(
                "two threads against one: verify %.2fx, check %.2fx%ncertificate: %,d bytes%n",
                medians[1] / medians[2], medians[3] / medians[4], Files.size(CERTIFICATE));
    }

    static void certify() throws IOException, InterruptedException {
        run(List.of(parapet(
                "certify the walker, seeds 1 to " + ROUNDS,
                0,
                "certify",
                ROOT.resolve("examples/walker/noise.yaml"),
                "--seed",
                "{round}",
                "-o",
                SCRATCH.resolve("walker-{round}"))));
    }

    /** The rows of a table like {@code examples/cases/expected.tsv} that have a definite verdict. */
    static void table(Path table) throws IOException, InterruptedException {
        List<Entry> entries = new ArrayList<>();
        for (String line : Files.readAllLines(table)) {
            String[] row = line.split("\t", -1);
            int exitCode = row.length < 3 ? -1 : List.of("certified", "refuted").indexOf(row[2]);
            if (exitCode >= 0) {
                List<Object> args = new ArrayList<>(List.of("verify", table.resolveSibling(row[0]), "-o", CERTIFICATE));
                if (!row[1].equals("-")) {
                    args.addAll(List.of("--barrier", table.resolveSibling(row[1])));
                }
                entries.add(parapet(row[0] + " " + Path.of(row[1]).getFileName(), exitCode, args.toArray()));
            }
        }
        run(entries);
    }

    private static Entry parapet(String name, int exitCode, Object... args) {
        return new Entry(
                name,
                exitCode,
                Stream.concat(Stream.of(ROOT.resolve("parapet")), Stream.of(args))
                        .map(Object::toString)
                        .toList());
    }

    /** Prints the table, and returns the medians with the baseline's first. */
    private static double[] run(List<Entry> ours) throws IOException, InterruptedException {
        List<Entry> entries = new ArrayList<>(ours);
        entries.add(
                0,
                new Entry(
                        "native baseline",
                        0,
                        List.of(SCRATCH.resolveSibling("baseline").toString(), BARRIER.toString())));
        double[][] seconds = new double[entries.size()][ROUNDS];
        for (int round = 0; round < ROUNDS; round++) {
            System.err.println("round " + (round + 1) + " of " + ROUNDS);
            for (int i = 0; i < entries.size(); i++) {
                seconds[i][round] = time(entries.get(i), round + 1);
            }
        }
        double[] medians = new double[entries.size()];
        System.out.printf("%9s %15s %9s%n", "median", "range", "ratio");
        for (int i = 0; i < entries.size(); i++) {
            Arrays.sort(seconds[i]);
            medians[i] = seconds[i][ROUNDS / 2];
            String range = "%.2f-%.2f".formatted(seconds[i][0], seconds[i][ROUNDS - 1]);
            System.out.printf(
                    "%7.2f s %15s %8.2fx  %s%n", medians[i], range, medians[i] / medians[0], entries.get(i).name);
        }
        return medians;
    }

    private static double time(Entry entry, int round) throws IOException, InterruptedException {
        Path log = SCRATCH.resolve("round-" + round + ".log");
        ProcessBuilder builder = new ProcessBuilder(entry.command.stream()
                        .map(word -> word.replace("{round}", Integer.toString(round)))
                        .toList())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        builder.environment().put("JAVA_OPTS", "-Xmx512m");
        long start = System.nanoTime();
        if (builder.start().waitFor() != entry.exitCode) {
            throw new IllegalStateException(entry.name + " gave the wrong result:\n" + Files.readString(log));
        }
        return (System.nanoTime() - start) * 1e-9;
    }
}
