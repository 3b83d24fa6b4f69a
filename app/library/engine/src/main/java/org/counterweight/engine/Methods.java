package org.counterweight.engine;

import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.counterweight.core.Phrases;

/** How messages name the embedding API's methods in place of flags. */
final class Methods {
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

    private Methods() {}

    /** The syntax of a Java program, which has no flags: it names the method to call. */
    static String name(String name, String value) {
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
}
