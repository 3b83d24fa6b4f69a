package org.counterweight.cli;

import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

/** {@code --report}. */
final class ReportFlag {
    @Option(
            names = "--report",
            paramLabel = "OUT.html",
            description = "Write a self-contained page with the result and its plots.")
    @Nullable
    Path file;

    /** The page is made from the {@link #call}. */
    void write(CommandSpec command, UnaryOperator<String> page) {
        if (file != null) {
            OutputFile.write(file, writer -> writer.write(page.apply(call(command))));
        }
    }

    /** Returns the command that repeats the run, in which a configuration file is written out. A client's passing files go by their names alone. */
    static String call(CommandSpec command) {
        List<String> words =
                new ArrayList<>(command.commandLine().getParseResult().originalArgs());
        int config = words.indexOf("--config");
        if (config >= 0) {
            words.subList(config, config + 2).clear();
        }
        int client = words.indexOf(ClientFlag.FLAG);
        if (client >= 0) {
            String folder = words.get(client + 1);
            words.subList(client, client + 2).clear();
            words.replaceAll(word -> word.replace(folder + File.separator, ""));
        }
        return words.stream()
                .map(word -> word.matches("[\\w./,=:+-]+") ? word : "'" + word.replace("'", "'\\''") + "'")
                .collect(Collectors.joining(" ", command.root().name() + " ", ""));
    }
}
