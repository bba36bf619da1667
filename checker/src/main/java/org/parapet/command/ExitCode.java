package org.parapet.command;

/** The exit codes of every command. */
public final class ExitCode {
    /** Certified, valid, or done. */
    public static final int SUCCESS = 0;
    /** Refuted or rejected. */
    public static final int FAILURE = 1;

    public static final int BAD_INPUT = 2;
    public static final int UNDECIDED = 3;
    public static final int INTERNAL_ERROR = 4;

    private ExitCode() {}
}
