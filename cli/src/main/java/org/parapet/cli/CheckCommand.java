package org.parapet.cli;

import java.nio.file.Path;
import org.parapet.checker.Check;
import org.parapet.syntax.ProblemFile;

/** The separate checker's command. Here a problem's settings can be validated too. */
final class CheckCommand extends Check {
    @Override
    protected ProblemFile readProblem(Path path) {
        return Inputs.problem(path);
    }
}
