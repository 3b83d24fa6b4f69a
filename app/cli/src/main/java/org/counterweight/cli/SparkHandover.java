package org.counterweight.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.counterweight.core.InputException;
import picocli.CommandLine;
import picocli.CommandLine.ParseResult;

/**
 * Runs a command here, unless it has {@code --spark}. Spark cannot run on the module path, so the launcher is then asked
 * to repeat the call in a process of its own.
 */
record SparkHandover(List<String> arguments, Failures failures) implements CommandLine.IExecutionStrategy {
    static final String FLAG = "--spark";

    @Override
    public int execute(ParseResult parsed) {
        ParseResult command = parsed.subcommand();
        if (command == null
                || !command.hasMatchedOption(FLAG)
                || command.isUsageHelpRequested()
                || command.isVersionHelpRequested()) {
            return new CommandLine.RunLast().execute(parsed);
        }
        try {
            // A plugin that has a flag of this name keeps it, and its flags belong to no field.
            if (command.hasMatchedOption("--imputation")
                    && command.matchedOption("--imputation").userObject() != null) {
                throw new InputException(
                        "--imputation does not run on Spark. Leave out --spark, or take one imputation at a time with --where.");
            }
            return repeat(
                    command.matchedOptionValue(FLAG, ""),
                    command.hasMatchedOption("--verbose") || parsed.hasMatchedOption("--verbose"));
        } catch (InputException failure) {
            return failures.report(failure);
        }
    }

    private int repeat(String master, boolean verbose) {
        String launcher = System.getenv("COUNTERWEIGHT_LAUNCHER");
        if (master.isBlank()) {
            throw new InputException("--spark needs a master. Give one such as local[2].");
        }
        if (launcher == null) {
            throw new InputException(
                    "This copy of Counterweight has no Spark. Use ./counterweight in a clone of the project, or give counterweight-spark.jar to spark-submit; see docs/spark.md.");
        }
        List<String> command = new ArrayList<>(List.of("sh", launcher));
        command.addAll(arguments);
        ProcessBuilder builder = new ProcessBuilder(command).inheritIO();
        builder.environment().put("COUNTERWEIGHT_HANDOVER", master);
        builder.environment().put("COUNTERWEIGHT_LOG", verbose ? "debug" : "off");
        builder.environment().put("COUNTERWEIGHT_SPARK_LOG", verbose ? "warn" : "off");
        try {
            Process process = builder.start();
            Runtime.getRuntime().addShutdownHook(new Thread(() -> stop(process)));
            return process.onExit().join().exitValue();
        } catch (IOException failure) {
            throw new InputException(
                    "Spark cannot be started through '" + launcher + "' (" + failure.getMessage()
                            + "). It needs sh on the PATH.",
                    failure);
        }
    }

    /** The script clears up once its child has ended, which is waited for. */
    private static void stop(Process process) {
        process.children().forEach(ProcessHandle::destroy);
        process.destroy();
        process.onExit().completeOnTimeout(process, 20, TimeUnit.SECONDS).join();
    }
}
