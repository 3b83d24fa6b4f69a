package org.counterweight.tables.column;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.counterweight.cells.Dates;
import org.counterweight.cells.Spellings;

/** Finds a sample's level from how another table spells it. */
public final class LevelMatch {
    private final Map<String, Double> bySpelling = new HashMap<>();
    private final Map<Double, List<Levels.Level>> byMeaning;

    public LevelMatch(List<Levels.Level> levels) {
        levels.forEach(level -> bySpelling.put(Spellings.composed(level.label()), level.value()));
        levels.forEach(level -> bySpelling.put(level.code(), level.value()));
        levels.forEach(level -> bySpelling.put(level.label(), level.value()));
        byMeaning = levels.stream()
                .collect(Collectors.groupingBy(level -> meaning(level.code()), HashMap::new, Collectors.toList()));
        byMeaning.remove(Double.NaN);
    }

    /** Returns the level's stored value, or NaN. Files differ in how they spell one truth, number or date; where that leaves one level, it is meant. */
    public double of(String label, String code) {
        return Optional.ofNullable(bySpelling.getOrDefault(label, bySpelling.get(Spellings.composed(label))))
                .or(() -> Stream.of(label, code)
                        .flatMap(text -> Stream.ofNullable(byMeaning.get(meaning(text))))
                        .filter(same -> same.size() == 1)
                        .map(same -> same.get(0).value())
                        .findFirst())
                .orElse(Double.NaN);
    }

    /** A number with a leading zero, or too long for a double, is only its spelling. */
    private static double meaning(String label) {
        return Spellings.isPadded(label) || Spellings.isLong(label)
                ? Double.NaN
                : DoubleStream.of(Spellings.logical(label), Spellings.plainNumber(label), Dates.parse(label))
                        .filter(value -> !Double.isNaN(value))
                        .findFirst()
                        .orElse(Double.NaN);
    }
}
