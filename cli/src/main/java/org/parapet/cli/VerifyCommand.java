package org.parapet.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.parapet.files.Json;
import org.parapet.model.Deadline;
import org.parapet.syntax.InputException;
import org.parapet.syntax.Statement;
import org.parapet.verifier.SearchOptions;
import org.parapet.verifier.Verdict;
import org.parapet.verifier.Verifier;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(description = "Prove or refute a given barrier.")
@SuppressWarnings("NullAway.Init")
final class VerifyCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Mixin
    RunOptions run;

    @Parameters(paramLabel = "PROBLEM", description = "The problem file.")
    Path problem;

    @Option(names = "--barrier", paramLabel = "FILE", description = "The barrier network, in place of the problem's.")
    @Nullable
    Path barrier;

    @Option(names = "--data", paramLabel = "FILE", description = "Demonstrations, for a problem with a data region.")
    List<Path> data = new ArrayList<>();

    @Option(
            names = {"-o", "--output"},
            paramLabel = "CERT",
            description = "Where to write the certificate.")
    @Nullable
    Path output;

    @Option(names = "--lipschitz-only", description = "Close cells only by the paper's Propositions.")
    boolean lipschitzOnly;

    @Option(names = "--no-solver", description = "Do not use Z3.")
    boolean noSolver;

    @Option(
            names = "--max-cells",
            paramLabel = "N",
            description = "Give up after this many cells. Default: ${DEFAULT-VALUE}.")
    long maxCells = SearchOptions.DEFAULT_CELLS;

    @Override
    public Integer call() {
        if (output != null) {
            Outputs.clearCertificate(output);
        }
        Deadline deadline = run.deadline();
        if (maxCells < 1) {
            throw new InputException("--max-cells", "expected a positive number");
        }
        PrintWriter out = spec.commandLine().getOut();
        Statement statement = Inputs.statement(Inputs.problem(problem), barrier, data);
        SearchOptions options = SearchOptions.of(run.threads(), deadline)
                .withMostCells(maxCells)
                .withRules(lipschitzOnly, !noSolver)
                .withCheckpoint()
                .withProgress(new ProgressLine(spec.commandLine().getErr()));
        Verdict verdict = Verifier.verify(statement, options, output);
        VerdictPrinter printer = new VerdictPrinter(statement, verdict, output);
        if (run.json) {
            out.println(Json.print(printer.json()));
        } else {
            printer.print(out);
        }
        return printer.exitCode();
    }
}
