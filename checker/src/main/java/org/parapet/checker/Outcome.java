package org.parapet.checker;

import java.util.Locale;
import org.parapet.command.ExitCode;

/** The verdicts of a check, from best to worst. */
public enum Outcome {
    VALID,
    UNDECIDED,
    REJECTED;

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    int exitCode() {
        return switch (this) {
            case VALID -> ExitCode.SUCCESS;
            case UNDECIDED -> ExitCode.UNDECIDED;
            case REJECTED -> ExitCode.FAILURE;
        };
    }
}
