package org.parapet.cli;

/** The exit codes of every command. */
final class ExitCode {
    /** Certified, valid, or done. */
    static final int SUCCESS = 0;
    /** Refuted or rejected. */
    static final int FAILURE = 1;

    static final int BAD_INPUT = 2;
    static final int UNDECIDED = 3;
    static final int INTERNAL_ERROR = 4;

    private ExitCode() {}
}
