package org.parapet.checker;

import org.parapet.command.Commands;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The entry point of the separate checker jar. */
@Command(name = "parapet-checker", mixinStandardHelpOptions = true, versionProvider = Commands.Version.class)
public final class CheckerMain extends Check {
    private CheckerMain() {}

    public static void main(String[] args) {
        Commands.runAndExit(() -> new CommandLine(new CheckerMain()), args);
    }
}
