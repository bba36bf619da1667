package org.parapet.cli;

import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.parapet.files.Json;
import org.parapet.syntax.InputException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ScopeType;

/** The {@code parapet} command. */
@Command(
        name = "parapet",
        description = "Learns safety barriers for uncertain hybrid systems and proves them.",
        mixinStandardHelpOptions = true,
        versionProvider = Main.Version.class,
        scope = ScopeType.INHERIT)
public final class Main {
    private static final List<String> COMMANDS = List.of(
            "certify",
            "verify",
            "check",
            "train",
            "collect",
            "nets",
            "simulate",
            "report",
            "inspect",
            "init",
            "export");

    private Main() {}

    public static void main(String[] args) {
        Locale.setDefault(Locale.ROOT);
        PrintWriter out = new PrintWriter(System.out, true, StandardCharsets.UTF_8);
        PrintWriter err = new PrintWriter(System.err, true, StandardCharsets.UTF_8);
        System.exit(run(out, err, args));
    }

    /** Runs a command and returns its exit code. */
    static int run(PrintWriter out, PrintWriter err, String... args) {
        boolean json = List.of(args).contains("--json");
        try {
            CommandLine line = new CommandLine(new Main());
            // Building only the command that is asked for shortens the start.
            for (String name : args.length > 0 && COMMANDS.contains(args[0]) ? List.of(args[0]) : COMMANDS) {
                String type = name.substring(0, 1).toUpperCase(Locale.ROOT) + name.substring(1) + "Command";
                line.addSubcommand(name, Class.forName(Main.class.getPackageName() + "." + type));
            }
            return line.setOut(out)
                    .setErr(err)
                    .setExpandAtFiles(false)
                    .setCaseInsensitiveEnumValuesAllowed(true)
                    .setParameterExceptionHandler((failure, given) -> {
                        String command =
                                failure.getCommandLine().getCommandSpec().qualifiedName();
                        return fail(
                                new InputException(command, failure.getMessage() + "; see " + command + " --help"),
                                json,
                                out,
                                err);
                    })
                    .setExecutionExceptionHandler((failure, command, parsed) -> fail(failure, json, out, err))
                    .execute(args);
        } catch (ClassNotFoundException | RuntimeException | Error failure) {
            // The JVM's own exit code for these is 1, which would read as REFUTED.
            return fail(failure, json, out, err);
        } finally {
            out.flush();
            err.flush();
        }
    }

    private static int fail(Throwable failure, boolean json, PrintWriter out, PrintWriter err) {
        boolean badInput = failure instanceof InputException;
        String message = badInput ? String.valueOf(failure.getMessage()) : "internal error: " + failure;
        err.println(badInput ? "error: " + message : message);
        if (!badInput) {
            failure.printStackTrace(err);
        }
        if (json) {
            out.println(Json.print(new TreeMap<>(Map.of("error", message))));
        }
        return badInput ? ExitCode.BAD_INPUT : ExitCode.INTERNAL_ERROR;
    }

    static final class Version implements IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"parapet " + Main.class.getPackage().getImplementationVersion()};
        }
    }
}
