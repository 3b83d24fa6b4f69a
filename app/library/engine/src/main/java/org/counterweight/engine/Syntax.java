package org.counterweight.engine;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.counterweight.core.Phrases;
import org.counterweight.core.Remedy;

/** How a front end writes a flag. Messages are written with the command line's, which this translates. */
@FunctionalInterface
public interface Syntax {
    /** The command line's own, with a value quoted where a shell needs that. */
    Syntax FLAGS = (name, value) -> "--" + name
            + (value.isEmpty()
                    ? ""
                    : value.matches("[\\w.,:+-]+") ? " " + value : " '" + value.replace("'", "'\\''") + "'");

    /** Returns a flag with a value, or alone if that is empty. */
    String write(String name, String value);

    /** Returns a message with its flags, and any values that are plainly theirs, in this syntax. A user's quoted text stays as it is. */
    default String translate(String message) {
        return equals(FLAGS)
                ? message
                : Pattern.compile(
                                "(?<!\\w)'[^']*'|(?<![\\w-])--(?<name>[a-z][a-z0-9-]*)"
                                        + "(?: (?<value>ate|att|atc|late|ato|weight|drop|indicator|fail|auto|balanced|ratio|odds-ratio|risk|point|comma|day-first|month-first|-?[0-9]+(?:\\.[0-9]+)?)\\b(?!-))?")
                        .matcher(pairs(message))
                        .replaceAll(found -> Matcher.quoteReplacement(
                                found.group(1) == null
                                        ? found.group()
                                        : write(found.group(1), found.group(2) == null ? "" : found.group(2))));
    }

    /** Translates each two flags that follow each other with a value each, as in "--unit firm --time year". */
    private String pairs(String message) {
        String flag = "--([a-z][a-z-]*) (?!(?:and|or|with|without|needs|is)\\b)(\\w(?:[\\w.-]*\\w)?)";
        return Pattern.compile("(?<!\\w)'[^']*'|(?<![\\w-])" + flag + " " + flag)
                .matcher(message)
                .replaceAll(found -> Matcher.quoteReplacement(
                        found.group(1) == null
                                ? found.group()
                                : write(found.group(1), found.group(2)) + ", "
                                        + write(found.group(3), found.group(4))));
    }

    /** Returns a remedy as a change to a call, as in "--estimand late without --form". */
    default String write(Remedy remedy) {
        String given = remedy.flags().entrySet().stream()
                .map(flag -> write(flag.getKey(), flag.getValue()))
                .collect(Collectors.joining(equals(FLAGS) ? " " : ", "));
        return remedy.without().isEmpty()
                ? given
                : (given + " without "
                                + Phrases.list(remedy.without().stream()
                                        .map(name -> write(name, ""))
                                        .toList()))
                        .strip();
    }
}
