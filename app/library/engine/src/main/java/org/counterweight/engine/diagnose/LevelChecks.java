package org.counterweight.engine.diagnose;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.counterweight.core.Column;
import org.counterweight.core.Input;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.engine.plan.AnalysisRequest;
import org.counterweight.engine.plan.AnalysisRequest.Flag;
import org.counterweight.engine.plan.Plan;
import org.counterweight.engine.sample.Census;
import org.counterweight.tables.column.ColumnChecks;
import org.counterweight.tables.column.Levels;
import org.counterweight.tables.parts.Change;
import org.counterweight.tables.parts.Parts;

/** Doubts about how the columns' values are written. */
public final class LevelChecks {
    /** A treatment with more numbers than this is seldom meant as arms. */
    private static final int USUAL_ARMS = 4;

    /** So many labels of a column are compared. */
    private static final int LABELS = 20_000;

    private LevelChecks() {}

    /** Warns of similar labels among clusters, strata and groups. Plain numbers have one spelling each. */
    public static List<Warning> ofLabels(Parts table, Plan plan) {
        return plan.columns().labels().stream()
                .filter(name -> table.shape().column(name) instanceof Column.Text)
                .flatMap(name -> similar(name, Levels.of(table.map(withWords(name)), name, LABELS)).stream())
                .toList();
    }

    private static Change withWords(String name) {
        return part -> {
            Column.Text text = (Column.Text) part.column(name);
            BitSet words = new BitSet();
            IntStream.range(0, text.levels().size())
                    .filter(code -> !isDigits(text.levels().get(code)))
                    .forEach(words::set);
            return part.withRows(
                    words.isEmpty()
                            ? new int[0]
                            : Arrays.stream(part.rows())
                                    .filter(row -> words.get((int) text.value(row)))
                                    .toArray());
        };
    }

    private static boolean isDigits(String label) {
        for (int at = 0; at < label.length(); at++) {
            if (label.charAt(at) < '0' || label.charAt(at) > '9') {
                return false;
            }
        }
        return true;
    }

    public static List<Warning> of(Census census, ColumnChecks checks, Plan plan) {
        List<Warning> warnings = new ArrayList<>();
        Set<String> coded = plan.columns().coded();
        for (String name : plan.columns().values()) {
            if (census.shape().column(name) instanceof Column.Text) {
                similar(name, census.count(name) > LABELS ? List.of() : census.levels(name))
                        .ifPresent(warnings::add);
            } else if (census.count(name) > 2 && coded.contains(name)) {
                checks.padded(name)
                        .ifPresent(code -> warnings.add(new Warning(
                                "looks-like-codes",
                                "Column " + Phrases.quote(name) + " has values such as " + Phrases.quote(code)
                                        + ", whose leading zero suggests codes,"
                                        + " but it enters as one number. If its values are categories, write factor("
                                        + name + ").")));
            }
        }
        String treatment = String.join("", plan.call().columns(Input.TREATMENT));
        if (plan.inputs(Input.Coding.ARMS).contains(Input.TREATMENT)
                && !plan.call().has(Flag.TREATED)
                && plan.call().shape(Input.TREATMENT).equals(Optional.of(AnalysisRequest.Shape.AMOUNTS))
                && census.levels(treatment).size() > USUAL_ARMS) {
            warnings.add(
                    new Warning(
                            "looks-like-amount",
                            "Each of the " + census.levels(treatment).size() + " values of " + Phrases.quote(treatment)
                                    + " is taken as an arm, and the headline compares only two of them. To choose those, give --treated and --reference."));
        }
        for (Input input : plan.inputs()) {
            if (input.coding() != Input.Coding.ARMS
                    && List.of(Input.TREATMENT, Input.INSTRUMENT).contains(input)) {
                plan.call().columns(input).stream()
                        .filter(census.tallies()::containsKey)
                        .forEach(name -> stray(name, census.levels(name)).ifPresent(warnings::add));
            }
        }
        return warnings;
    }

    /** Two levels with a code for unknown, such as 0, 1 and 9, would otherwise pass for an amount. */
    private static Optional<Warning> stray(String name, List<Levels.Level> levels) {
        if (levels.size() < 3 || levels.size() > 4) {
            return Optional.empty();
        }
        List<Levels.Level> rarest = levels.stream()
                .sorted(Comparator.comparingLong(Levels.Level::count))
                .toList()
                .subList(0, levels.size() - 2);
        boolean rare = 20 * rarest.stream().mapToLong(Levels.Level::count).sum()
                < levels.stream().mapToLong(Levels.Level::count).sum();
        Optional<Levels.Level> code = levels.size() == 3
                ? levels.stream()
                        .filter(level -> level.label().matches("-[1-9]+|9*[789]"))
                        .findFirst()
                        .filter(unused -> levels.get(2).value() - levels.get(0).value() > 2)
                : Optional.empty();
        return code.or(() -> rarest.stream().filter(unused -> rare).findFirst())
                .map(odd -> new Warning(
                        "looks-like-codes",
                        "Column " + Phrases.quote(name) + " is taken as it stands, with the values "
                                + Phrases.list(levels.stream()
                                        .map(level -> level.label() + " (" + Phrases.count(level.count(), "row") + ")")
                                        .toList())
                                + ". If " + odd.label() + " means unknown, declare it with --na " + odd.label() + "."));
    }

    /** Warns of levels that differ only in case, accents, width, spacing or a final stop. */
    private static Optional<Warning> similar(String name, List<Levels.Level> levels) {
        if (levels.stream().map(Levels.Level::label).allMatch(LevelChecks::isDigits)) {
            return Optional.empty();
        }
        List<String> alike = levels.stream()
                .collect(Collectors.groupingBy(level -> folded(level.label()), LinkedHashMap::new, Collectors.toList()))
                .values()
                .stream()
                .filter(same -> same.size() > 1)
                .map(same -> same.stream()
                        .map(level -> Phrases.quote(level.label()) + " (" + Phrases.count(level.count(), "row") + ")")
                        .collect(Collectors.joining(" beside ")))
                .toList();
        return alike.isEmpty()
                ? Optional.empty()
                : Optional.of(new Warning(
                        "similar-levels",
                        "Column " + Phrases.quote(name) + " has " + Phrases.list(alike)
                                + ". They count as different levels. If they mean the same, spell them alike."));
    }

    private static String folded(String label) {
        return Normalizer.normalize(label, Normalizer.Form.NFKD)
                .replaceAll("[\\p{InCombiningDiacriticalMarks}\\p{Cf}]", "")
                .toUpperCase(Locale.ROOT)
                .replaceAll("\\s+", " ")
                .replaceFirst("(?<=[^.])[.\u3002]$", "")
                .strip();
    }
}
