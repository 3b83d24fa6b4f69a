package org.counterweight.engine.diagnose;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.counterweight.core.Column;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.engine.column.ColumnChecks;
import org.counterweight.engine.column.Levels;
import org.counterweight.engine.plan.Plan;
import org.counterweight.engine.sample.Census;

/** Doubts about how the columns' values are written. */
public final class LevelChecks {
    private LevelChecks() {}

    public static List<Warning> of(Census census, ColumnChecks checks, Plan plan) {
        List<Warning> warnings = new ArrayList<>();
        Set<String> coded = plan.codedColumns();
        for (String name : plan.valueColumns()) {
            List<Levels.Level> levels = census.levels(name);
            if (census.shape().column(name) instanceof Column.Text) {
                similar(name, levels).ifPresent(warnings::add);
            } else if (levels.size() > 2 && coded.contains(name)) {
                checks.padded(name)
                        .ifPresent(code -> warnings.add(new Warning(
                                "looks-like-codes",
                                "Column " + Phrases.quote(name) + " has values such as " + Phrases.quote(code)
                                        + ", whose leading zero suggests codes,"
                                        + " but it enters as one number. If its values are categories, write factor("
                                        + name + ").")));
            }
        }
        return warnings;
    }

    /** Warns of levels that differ only in case, accents, width, spacing or a final stop. */
    public static Optional<Warning> similar(String name, List<Levels.Level> levels) {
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
