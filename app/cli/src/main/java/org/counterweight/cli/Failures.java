package org.counterweight.cli;

import java.io.PrintWriter;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.counterweight.core.CounterweightException;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Phrases;
import org.counterweight.engine.Syntax;
import org.counterweight.report.JsonReport;
import org.counterweight.report.TextPage;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/**
 * Turns a failure into a message and an exit status.
 *
 * @param json where to print it as an object too, if the call asked for JSON
 */
record Failures(PrintWriter err, Optional<PrintWriter> json) {
    static final int BUG = 1;
    static final int UNUSABLE = 2;
    static final int NO_SOLUTION = 3;

    /** The arguments are searched, not parsed, since it may be parsing that failed. */
    static Failures of(List<String> arguments, PrintWriter out, PrintWriter err) {
        boolean json = false;
        for (int i = 0; i < arguments.size(); i++) {
            String flag = arguments.get(i)
                    + (arguments.get(i).equals("--format") && i + 1 < arguments.size()
                            ? "=" + arguments.get(i + 1)
                            : "");
            json = flag.startsWith("--format=") ? flag.equalsIgnoreCase("--format=json") : json;
        }
        return new Failures(err, json ? Optional.of(out) : Optional.empty());
    }

    /** Returns the reporter for a command that has printed its result already. */
    static Failures after(CommandSpec command) {
        return new Failures(command.commandLine().getErr(), Optional.empty());
    }

    int misuse(ParameterException wrong) {
        CommandLine command = wrong.getCommandLine();
        String message = String.valueOf(wrong.getMessage());
        if (wrong instanceof UnmatchedArgumentException unmatched
                && (unmatched.isUnknownOption() || command.getParent() == null)) {
            String word = unmatched.getUnmatched().get(0).replaceFirst("=.*", "");
            Set<String> known = unmatched.isUnknownOption()
                    ? command.getCommandSpec().optionsMap().keySet()
                    : command.getSubcommands().keySet();
            message = "There is no " + (unmatched.isUnknownOption() ? "option " : "command ") + Phrases.quote(word)
                    + ". " + Phrases.suggestion(word, known);
        } else if (command.getParent() == null && message.contains("subcommand")) {
            command.usage(err);
            return UNUSABLE;
        }
        // A client's user wrote keywords, so even the quoted flags are theirs to have translated.
        Syntax syntax = ClientSyntax.current();
        print(
                "wrong-call",
                syntax.equals(Syntax.FLAGS)
                        ? message
                        : syntax.translate(message.replaceAll("'(--[a-z0-9-]+)(=[A-Za-z,.|]*)?'", "$1")));
        err.println("See '" + command.getCommandSpec().qualifiedName() + " --help'.");
        return UNUSABLE;
    }

    int report(Throwable failure) {
        List<Throwable> causes = Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .limit(100)
                .toList();
        // A library may wrap it in what looks like a fault of the file.
        if (causes.stream().anyMatch(OutOfMemoryError.class::isInstance)) {
            print(
                    "out-of-memory",
                    "Java's " + Runtime.getRuntime().maxMemory() / (1 << 20) + " MB of memory ran out."
                            + " A table's columns spill to disk, but the distinct times of events, clusters, each row's results and what a method needs at hand stay in memory, and take up to"
                            + " 250 bytes a row. Allow more, as in COUNTERWEIGHT_OPTS=-Xmx8g, or use fewer columns or terms.");
            return UNUSABLE;
        }
        for (Throwable cause : causes) {
            if (cause instanceof CounterweightException raised) {
                CounterweightException known =
                        raised.restated(ClientSyntax.current().translate(raised.getMessage()), raised.remedies());
                err.println(TextPage.plain(known.getMessage()));
                json.ifPresent(out -> out.print(JsonReport.failure(known)));
                return known instanceof NoSolutionException ? NO_SOLUTION : UNUSABLE;
            }
        }
        print(
                "bug",
                "This is a bug in Counterweight or a plugin: " + failure
                        + ". Please report it with the output of --verbose.");
        LoggerFactory.getLogger(Main.class).debug("The failure in full", failure);
        return BUG;
    }

    private void print(String code, String message) {
        err.println(TextPage.plain(message));
        json.ifPresent(out -> out.print(JsonReport.failure(code, message)));
    }
}
