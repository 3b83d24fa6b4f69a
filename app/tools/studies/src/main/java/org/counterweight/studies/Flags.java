package org.counterweight.studies;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.counterweight.core.Input;
import org.counterweight.core.plugin.Option;
import org.counterweight.engine.Analysis;
import org.counterweight.engine.Missing;

/**
 * An analysis written as on the command line. A later flag replaces an earlier one.
 *
 * @param values each flag's value, by its name without the dashes
 */
public record Flags(Map<String, String> values) {
    public Flags {
        values = Collections.unmodifiableMap(new LinkedHashMap<>(values));
    }

    /** Reads flags whose values have no spaces. */
    public static Flags parse(String text) {
        Map<String, String> values = new LinkedHashMap<>();
        Matcher flag = Pattern.compile("--(\\S+)(?: +(?!--)(\\S+))?").matcher(text);
        while (flag.find()) {
            values.put(flag.group(1), Objects.requireNonNullElse(flag.group(2), "true"));
        }
        return new Flags(values);
    }

    public Flags with(Flags later) {
        Map<String, String> merged = new LinkedHashMap<>(values);
        merged.putAll(later.values);
        return new Flags(merged);
    }

    public Analysis analysis() {
        Analysis analysis = Analysis.ofTreatment(Objects.requireNonNull(values.get("treatment")));
        for (Map.Entry<String, String> flag : values.entrySet()) {
            String value = flag.getValue();
            String[] names = Option.split(value).stream()
                    .filter(name -> !name.equals("none"))
                    .toArray(String[]::new);
            analysis = switch (flag.getKey()) {
                case "treatment" -> analysis;
                case "outcome" -> analysis.withInput(Input.OUTCOME.id(), value);
                case "estimator" -> analysis.withEstimator(value);
                case "estimand" -> analysis.withQuantity(value);
                case "instrument" -> analysis.withInstrument(value);
                case "covariates" -> analysis.withCovariates(names);
                case "treatment-proxies" -> analysis.withTreatmentProxies(names);
                case "outcome-proxies" -> analysis.withOutcomeProxies(names);
                case "weights" -> analysis.withWeights(value);
                case "where" -> analysis.withWhere(value);
                case "cluster" -> analysis.withCluster(value);
                case "strata" -> analysis.withStrata(value);
                case "missing" -> analysis.withMissing(Missing.valueOf(value.toUpperCase(Locale.ROOT)));
                case "level" -> analysis.withLevel(Double.parseDouble(value));
                default -> analysis.withOption(flag.getKey(), value);
            };
        }
        return analysis;
    }

    @Override
    public String toString() {
        return values.entrySet().stream()
                .map(flag -> "--" + flag.getKey() + " " + flag.getValue())
                .collect(Collectors.joining(" "));
    }
}
