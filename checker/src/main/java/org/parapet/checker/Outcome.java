package org.parapet.checker;

import java.util.Locale;
import org.parapet.command.ExitCodes;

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
            case VALID -> ExitCodes.SUCCESS;
            case UNDECIDED -> ExitCodes.UNDECIDED;
            case REJECTED -> ExitCodes.FAILURE;
        };
    }
}
