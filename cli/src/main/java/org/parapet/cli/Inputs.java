package org.parapet.cli;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.parapet.data.DemonstrationFiles;
import org.parapet.data.Demonstrations;
import org.parapet.files.ProblemFiles;
import org.parapet.learning.TrainingSettings;
import org.parapet.model.Deadline;
import org.parapet.simulation.Collector;
import org.parapet.simulation.DemonstrationSettings;
import org.parapet.simulation.SimulationSettings;
import org.parapet.syntax.ProblemFile;
import org.parapet.syntax.Statement;

/** Loads what commands are given. */
final class Inputs {
    private Inputs() {}

    /** Reads a problem. Its settings are validated too, so that a misplaced key never goes unnoticed. */
    static ProblemFile problem(Path path) {
        ProblemFile file = ProblemFiles.read(path);
        DemonstrationSettings.read(file);
        SimulationSettings.read(file);
        TrainingSettings.read(file);
        return file;
    }

    /** The given demonstrations, or else those that the problem names, or else those that it collects. */
    static Demonstrations demonstrations(ProblemFile file, List<Path> data, long seed, int threads, Deadline deadline) {
        DemonstrationSettings section = DemonstrationSettings.read(file);
        List<Path> files = data.isEmpty() ? section.files() : data;
        if (!files.isEmpty()) {
            return DemonstrationFiles.read(files, file.problem());
        }
        return section.simulates() ? Collector.collect(file, seed, threads, deadline) : Demonstrations.none();
    }

    /** The statement about a problem and its barrier. Demonstrations are read only for a data region. */
    static Statement statement(ProblemFile file, @Nullable Path barrier, List<Path> data) {
        double[][] points = new double[0][];
        if (file.problem().region() != null) {
            List<Path> files = data.isEmpty() ? DemonstrationSettings.read(file).files() : data;
            if (files.isEmpty()) {
                throw file.document().errorAt("region", "a data region needs demonstrations: give them with --data");
            }
            points = DemonstrationFiles.read(files, file.problem()).states();
        }
        return Statement.of(file, ProblemFiles.barrier(file, barrier), points);
    }
}
