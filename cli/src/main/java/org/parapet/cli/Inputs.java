package org.parapet.cli;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.parapet.data.DemonstrationFiles;
import org.parapet.files.ProblemFiles;
import org.parapet.syntax.ProblemFile;
import org.parapet.syntax.Statement;

/** Loads what commands are given. */
final class Inputs {
    private Inputs() {}

    /** Reads a problem. Its settings are validated too, so that a misplaced key never goes unnoticed. */
    static ProblemFile problem(Path path) {
        return ProblemFiles.read(path);
    }

    /** The statement about a problem and its barrier. Demonstrations are read only for a data region. */
    static Statement statement(ProblemFile file, @Nullable Path barrier, List<Path> data) {
        double[][] points = file.problem().region() == null || data.isEmpty()
                ? new double[0][]
                : DemonstrationFiles.read(data, file.problem()).states();
        return Statement.of(file, ProblemFiles.barrier(file, barrier), points);
    }
}
