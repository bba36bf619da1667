package org.parapet.benchmarks;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.parapet.files.ProblemFiles;

/** Runs {@code certify} with default settings on each problem of a folder, and prints a table in Markdown. */
final class Suite {
    static final Path PROBLEMS = Benchmarks.ROOT.resolve("examples/benchmarks/problems");

    private static final int SEEDS = Integer.getInteger("parapet.seeds", 3);

    /** One whole process. */
    private record Outcome(JsonNode json, double seconds) {
        boolean isCertified() {
            return json.path("verdict").asText().equals("certified");
        }
    }

    private Suite() {}

    /** With a {@code largest.tsv} in the folder, K is measured against the largest invariant set instead of the domain. */
    static void run(Path folder, int timeout) throws IOException, InterruptedException {
        Map<String, Double> largest = largest(folder.resolve("largest.tsv"));
        System.out.printf(
                "| Problem | States | Seeds certified | Barrier | Median time | Longest | K's least share of the %s |%n|---|---|---|---|---|---|---|%n",
                largest.isEmpty() ? "domain" : "largest set");
        List<Path> problems;
        try (Stream<Path> files = Files.list(folder)) {
            problems = files.filter(file -> file.toString().endsWith(".yaml"))
                    .sorted()
                    .toList();
        }
        int always = 0;
        for (Path problem : problems) {
            List<Outcome> outcomes = new ArrayList<>();
            for (int seed = 1; seed <= SEEDS; seed++) {
                outcomes.add(certify(problem, seed, timeout));
            }
            System.out.println(row(
                    problem,
                    outcomes,
                    largest.getOrDefault(problem.getFileName().toString(), 1.0)));
            always += outcomes.stream().allMatch(Outcome::isCertified) ? 1 : 0;
        }
        System.out.printf(
                "%n%d of %d problems are certified within %d s on every seed.%n", always, problems.size(), timeout);
    }

    private static Map<String, Double> largest(Path table) throws IOException {
        return !Files.exists(table)
                ? Map.of()
                : Files.readAllLines(table).stream()
                        .skip(1)
                        .map(line -> line.split("\t", -1))
                        .collect(Collectors.toMap(row -> row[0], row -> Double.parseDouble(row[1])));
    }

    private static String row(Path problem, List<Outcome> outcomes, double whole) {
        List<JsonNode> proofs = outcomes.stream()
                .filter(Outcome::isCertified)
                .map(Outcome::json)
                .toList();
        double[] seconds =
                outcomes.stream().mapToDouble(Outcome::seconds).sorted().toArray();
        return "| %s | %d | %d of %d | %s | %.1f s | %.1f s | %s |"
                .formatted(
                        problem.getFileName().toString().replace(".yaml", ""),
                        ProblemFiles.read(problem).problem().states().size(),
                        proofs.size(),
                        outcomes.size(),
                        proofs.stream()
                                .map(json -> json.path("form").asText().replace("polynomial of ", ""))
                                .distinct()
                                .collect(Collectors.joining("; ")),
                        seconds[seconds.length / 2],
                        seconds[seconds.length - 1],
                        proofs.stream()
                                .map(json -> json.at("/domain/share").asDouble() / whole)
                                .min(Double::compare)
                                .map(share -> "%.3g%%".formatted(100 * share))
                                .orElse(""));
    }

    private static Outcome certify(Path problem, int seed, int timeout) throws IOException, InterruptedException {
        Path printed = Benchmarks.SCRATCH.resolve("suite.json");
        ProcessBuilder command = new ProcessBuilder(Stream.of(
                                Benchmarks.ROOT.resolve("parapet"),
                                "certify",
                                problem,
                                "--seed",
                                seed,
                                "--timeout",
                                timeout,
                                "--json",
                                "-o",
                                Benchmarks.SCRATCH.resolve("suite"))
                        .map(Object::toString)
                        .toList())
                .redirectOutput(printed.toFile())
                .redirectError(Benchmarks.SCRATCH.resolve("suite.log").toFile());
        long start = System.nanoTime();
        command.start().waitFor();
        double seconds = (System.nanoTime() - start) * 1e-9;
        return new Outcome(new ObjectMapper().readTree(printed.toFile()), seconds);
    }
}
