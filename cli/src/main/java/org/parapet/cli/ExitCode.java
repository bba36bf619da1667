package org.parapet.cli;

import org.parapet.command.ExitCodes;

/** The exit codes, which the separate checker shares. */
final class ExitCode extends ExitCodes {
    private ExitCode() {}
}
