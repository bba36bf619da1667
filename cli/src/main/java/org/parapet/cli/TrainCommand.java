package org.parapet.cli;

import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.parapet.command.ExitCode;
import org.parapet.command.RunOptions;
import org.parapet.learning.Coverage;
import org.parapet.learning.History;
import org.parapet.learning.Trainer;
import org.parapet.learning.TrainingPlan;
import org.parapet.model.Network;
import org.parapet.output.Json;
import org.parapet.repair.RepairLoop;
import org.parapet.run.Deadline;
import org.parapet.syntax.ProblemFile;
import org.parapet.syntax.Statement;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** Learns a barrier and proves nothing. */
@Command(name = "train", description = "Learn a barrier without proving it. Writes barrier.json and training.csv.")
final class TrainCommand implements Callable<Integer> {
    @Spec
    @SuppressWarnings("NullAway.Init")
    CommandSpec spec;

    @Mixin
    LearningOptions learning = new LearningOptions();

    @Mixin
    RunOptions options = new RunOptions();

    @Override
    public Integer call() {
        PrintWriter out = spec.commandLine().getOut();
        PrintWriter err = spec.commandLine().getErr();
        Deadline deadline = options.deadline();
        ProblemFile file = Inputs.problem(learning.problem);
        Network given = learning.givenBarrier(file, err);
        Trainer.Job job = learning.job(file, options.threads(), deadline, err);
        return learning.replacing(() -> train(job, given, out, err));
    }

    private int train(Trainer.Job job, @Nullable Network given, PrintWriter out, PrintWriter err) {
        ProblemFile file = job.file();
        History history = new History();
        if (given != null && !Trainer.canImprove(given, file.problem())) {
            err.println("note: the given barrier is no chain of dense layers, so a new one is learned");
        }
        Trainer trainer =
                job.deadline().hasPassed() ? null : RepairLoop.trainer(job, given, TrainingPlan.attempt(0), history);
        if (trainer == null || !trainer.train()) {
            err.println("out of time; no barrier was written");
            if (options.json) {
                out.println(Json.print(Map.of("error", "out of time")));
            }
            return ExitCode.UNDECIDED;
        }
        learning.save(file, trainer.barrier(), false, history, false, err);
        Coverage coverage = Coverage.of(
                Statement.of(file, trainer.barrier(), job.demonstrations().states()), job.demonstrations());
        CoveragePrinter.warn(coverage, err);
        if (options.json) {
            Map<String, Object> json = new LinkedHashMap<>();
            json.put("steps", history.steps());
            json.put("failing", trainer.failingSamples());
            CoveragePrinter.addTo(json, coverage);
            out.println(Json.print(json));
        } else {
            out.printf(
                    "Wrote %s after %d steps; %d samples still fail. Nothing is proved until it is verified.%n",
                    learning.barrierOutput(), history.steps(), trainer.failingSamples());
            CoveragePrinter.print(coverage, out);
        }
        return ExitCode.SUCCESS;
    }
}
