package org.counterweight.engine.plan;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.counterweight.core.CounterweightException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Remedy;
import org.counterweight.core.Syntax;

/** Puts messages and their remedies in the caller's syntax. */
public record Wording(Syntax syntax) {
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
            "save",
            "withPredictor",
            "plugins",
            "Installation.withPlugins");

    /** The syntax of a Java program, which has no flags: it names the method to call. */
    public static String method(String name, String value) {
        if (OTHERS.containsKey(name)) {
            return (OTHERS.get(name) + " " + value).strip();
        }
        if (!METHODS.contains(name)) {
            return "withOption(\"" + name + (value.isEmpty() ? "\")" : "\", \"" + value + "\")");
        }
        String method =
                Stream.of(name.split("-", -1)).map(Phrases::sentence).collect(Collectors.joining("", "with", ""));
        boolean constant = name.equals("estimand") || name.equals("missing");
        return value.isEmpty()
                ? method
                : method + "(" + (constant ? value.toUpperCase(Locale.ROOT) : '"' + value + '"') + ")";
    }

    /** Returns a message followed by a sentence for each remedy that it does not give itself. */
    public String of(String message, List<Remedy> remedies) {
        StringBuilder text = new StringBuilder(syntax.translate(message));
        String opening = " Try ";
        for (Remedy remedy : remedies) {
            if (!remedy.purpose().isEmpty()) {
                text.append(opening)
                        .append(syntax.write(remedy))
                        .append(", which ")
                        .append(remedy.purpose())
                        .append('.');
                opening = " Or try ";
            }
        }
        return text.toString();
    }

    /** Does some work that has no call to change, and words its failure. */
    public <T> T around(Supplier<T> work) {
        try {
            return work.get();
        } catch (CounterweightException failure) {
            throw failure.restated(of(failure.getMessage(), List.of()), List.of());
        }
    }
}
