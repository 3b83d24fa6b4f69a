package org.counterweight.cells;

import java.io.Serializable;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.counterweight.core.Phrases;

/** What the cells of one column have shown. That of several parts of a column can be merged, and its size is bounded. */
public final class Evidence implements Serializable {
    /** A cell as messages show it. */
    record Example(String text, String place) implements Serializable {
        @Override
        public String toString() {
            return Phrases.quote(text) + " on " + place;
        }
    }

    private final Map<Cell.Kind, long[]> counts = new EnumMap<>(Cell.Kind.class);
    private final Map<Cell.Kind, Example> firsts = new EnumMap<>(Cell.Kind.class);
    private final Map<Character, Example> units = new LinkedHashMap<>();
    private final Set<String> matchedCodes = new HashSet<>();
    private boolean bareSeen;
    private boolean written;
    private boolean coded;

    /** Counts a cell. Its text and place are asked for only if it is the first of its kind. */
    void see(Cell cell, Supplier<Example> example) {
        if (counts.computeIfAbsent(cell.kind(), kind -> new long[1])[0]++ == 0) {
            firsts.put(cell.kind(), example.get());
        }
        // Zero is the same in every unit.
        if (!cell.kind().isDate() && Math.abs(cell.value()) > 0 && (cell.unit() != 0 || !bareSeen)) {
            units.computeIfAbsent(cell.unit(), unit -> example.get());
            bareSeen |= cell.unit() == 0;
        }
    }

    /** Counts cells that repeat some which were seen. */
    void seeAgain(Cell.Kind kind, int count) {
        if (count > 0) {
            Objects.requireNonNull(counts.get(kind))[0] += count;
        }
    }

    void noteText() {
        written = true;
    }

    /** Notes a number whose spelling says more than its value: one with a leading zero, or with very many digits. */
    void noteCode() {
        coded = true;
    }

    public void noteMatch(String missingCode) {
        matchedCodes.add(missingCode);
    }

    /** Adds the evidence of the rows that follow. */
    public Evidence plus(Evidence later) {
        later.counts.forEach((kind, more) -> counts.computeIfAbsent(kind, key -> new long[1])[0] += more[0]);
        later.firsts.forEach(firsts::putIfAbsent);
        later.units.forEach(units::putIfAbsent);
        matchedCodes.addAll(later.matchedCodes);
        written |= later.written;
        coded |= later.coded;

        return this;
    }

    long count(Cell.Kind kind) {
        long[] count = counts.get(kind);
        return count == null ? 0 : count[0];
    }

    boolean has(Cell.Kind kind) {
        return count(kind) > 0;
    }

    Optional<Example> first(Cell.Kind... kinds) {
        return Stream.of(kinds)
                .flatMap(kind -> Stream.ofNullable(firsts.get(kind)))
                .findFirst();
    }

    Map<Character, Example> units() {
        return units;
    }

    Set<String> matchedCodes() {
        return matchedCodes;
    }

    boolean hasText() {
        return written;
    }

    boolean hasCodes() {
        return coded;
    }

    /** Returns whether any cell is neither a number nor a date. */
    public boolean hasWords() {
        return has(Cell.Kind.WORD);
    }

    /** Returns whether any cell is a date. */
    public boolean hasDates() {
        return counts.keySet().stream().anyMatch(Cell.Kind::isDate);
    }
}
