package org.counterweight.engine.plan;

import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.counterweight.core.CounterweightException;
import org.counterweight.core.InputException;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.jspecify.annotations.Nullable;

/**
 * Messages are written with the command line's flags. For a program, which has none, this names the method to call.
 *
 * @param flags whether messages stay as they are
 */
public record Wording(boolean flags) {
    /** A user's quoted text, or a flag with any value that is plainly one. */
    private static final Pattern FLAG = Pattern.compile(
            "(?<!\\w)'[^']*'|(?<![\\w-])--(?<name>[a-z][a-z0-9-]*)"
                    + "(?: (?<value>ate|att|atc|late|ato|weight|drop|indicator|fail|auto|balanced|ratio|point|comma|anderson-rubin|2sls|[0-9]+(?:\\.[0-9]+)?)\\b)?");

    private static final Set<String> METHODS = Set.of(
            "covariates",
            "instrument",
            "treatment-proxies",
            "outcome-proxies",
            "estimator",
            "estimand",
            "treated",
            "reference",
            "where",
            "weights",
            "cluster",
            "strata",
            "missing",
            "variance",
            "sensitivity",
            "level",
            "seed",
            "threads");

    private static final Map<String, String> OTHERS = Map.of(
            "outcome",
            "the outcome",
            "treatment",
            "the treatment",
            "na",
            "Source.withMissing",
            "by",
            "estimateBy",
            "plugins",
            "Installation.withPlugins");

    String of(String message) {
        return flags
                ? message
                : FLAG.matcher(message)
                        .replaceAll(found -> Matcher.quoteReplacement(
                                found.group(1) == null ? found.group() : call(found.group(1), found.group(2))));
    }

    private static String call(String name, @Nullable String value) {
        if (OTHERS.containsKey(name)) {
            return OTHERS.get(name) + (value == null ? "" : " " + value);
        }
        if (!METHODS.contains(name)) {
            return "withOption(\"" + name + (value == null ? "\")" : "\", \"" + value + "\")");
        }
        String method =
                Stream.of(name.split("-", -1)).map(Phrases::sentence).collect(Collectors.joining("", "with", ""));
        boolean constant = name.equals("estimand") || name.equals("missing");
        return value == null
                ? method
                : method + "(" + (constant ? value.toUpperCase(Locale.ROOT) : '"' + value + '"') + ")";
    }

    public Warning of(Warning warning) {
        return new Warning(warning.code(), of(warning.message()));
    }

    public CounterweightException of(CounterweightException failure) {
        String message = of(failure.getMessage());
        if (message.equals(failure.getMessage())) {
            return failure;
        }
        if (failure instanceof NoSolutionException none) {
            NoSolutionException same = new NoSolutionException(message).withTerms(none.terms());
            return none.arm().map(same::withArm).orElse(same);
        }
        return new InputException(message, failure);
    }

    /** Does some work, and words its failure. */
    public <T> T around(Supplier<T> work) {
        try {
            return work.get();
        } catch (CounterweightException failure) {
            throw of(failure);
        }
    }
}
