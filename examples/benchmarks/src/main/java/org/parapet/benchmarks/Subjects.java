package org.parapet.benchmarks;

import static org.parapet.benchmarks.Benchmarks.ROOT;

import org.parapet.data.Demonstrations;
import org.parapet.files.ProblemFiles;
import org.parapet.learning.History;
import org.parapet.learning.Trainer;
import org.parapet.learning.TrainingPlan;
import org.parapet.learning.TrainingSettings;
import org.parapet.repair.RepairLoop;
import org.parapet.run.Deadline;
import org.parapet.syntax.ProblemFile;
import org.parapet.syntax.Statement;

/** What the benchmarks work on. */
final class Subjects {
    private Subjects() {}

    static ProblemFile walker() {
        return ProblemFiles.read(ROOT.resolve("examples/walker/noise.yaml"));
    }

    static Statement walkerStatement() {
        ProblemFile file = walker();
        return Statement.of(
                file, ProblemFiles.barrier(file, ROOT.resolve("examples/cases/walker-valid.json")), new double[0][]);
    }

    /** A trainer on one thread that takes the given number of steps. */
    static Trainer trainer(ProblemFile file, Demonstrations data, int steps) {
        TrainingSettings settings = TrainingSettings.read(file).withSteps(steps);
        return RepairLoop.trainer(
                new Trainer.Job(file, settings, data, 1, 1, Deadline.none(), line -> {}),
                null,
                TrainingPlan.attempt(0),
                new History());
    }
}
