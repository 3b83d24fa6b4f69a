package org.counterweight.cells;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.spi.TableReader;

/**
 * Decides a column's type, decimal mark and order of day and month from its own cells, for every format and on Spark.
 *
 * @param missing the user's further spellings of a missing value
 * @param mark the decimal mark that the user gave, or unknown
 * @param pointIsUsual whether 1.200 may be taken as a decimal for want of any other sign, which is so except between semicolons
 * @param dateOrder what the user gave for {@code --date-order}
 */
public record CellRule(Set<String> missing, Reading.Mark mark, boolean pointIsUsual, String dateOrder)
        implements Serializable {
    private static final String AUTO = "auto";
    private static final String MONTH_FIRST = "month-first";
    private static final Option<String> DECIMAL =
            Option.choice("decimal", "The decimal mark of numbers in text.", AUTO, "point", "comma");

    private static final Option<String> DATE_ORDER = Option.choice(
            "date-order", "What comes first in a date such as 01/02/2020.", AUTO, "day-first", MONTH_FIRST);

    private static final Cell.Kind[] NUMERIC = {
        Cell.Kind.NUMBER, Cell.Kind.POINT, Cell.Kind.COMMA, Cell.Kind.EITHER_POINT, Cell.Kind.EITHER_COMMA
    };

    private static final Cell.Kind[] DATED =
            Stream.of(Cell.Kind.values()).filter(Cell.Kind::isDate).toArray(Cell.Kind[]::new);

    public CellRule(Set<String> missing, Reading.Mark mark, boolean pointIsUsual) {
        this(missing, mark, pointIsUsual, AUTO);
    }

    /** Returns a reader's own options with the rule's, since every format can hold numbers and dates as text. */
    public static List<Option<?>> optionsWith(Option<?>... own) {
        return Stream.concat(Stream.of(own), Stream.of(DECIMAL, DATE_ORDER)).toList();
    }

    public static CellRule of(TableReader.Request request) {
        String given = request.find(DECIMAL).orElse(AUTO);
        return new CellRule(
                Set.copyOf(request.missing()),
                given.equals(AUTO) ? Reading.Mark.UNKNOWN : Reading.Mark.valueOf(given.toUpperCase(Locale.ROOT)),
                true,
                request.find(DATE_ORDER).orElse(AUTO));
    }

    /** Returns the rule for text that is separated by a character. */
    public CellRule between(char delimiter) {
        return new CellRule(missing, mark, delimiter != ';', dateOrder);
    }

    /** Reads a cell. With a decimal mark given, a number in the other style is a word. */
    Cell read(String text) {
        Cell cell = Spellings.read(text);
        boolean foreign = (mark == Reading.Mark.POINT && cell.kind() == Cell.Kind.COMMA)
                || (mark == Reading.Mark.COMMA && cell.kind() == Cell.Kind.POINT);
        return foreign ? Cell.WORD : cell;
    }

    /** Returns the missing codes that are numbers, by their value, so that -99 also matches -99.0. */
    Map<Double, String> numericCodes() {
        Map<Double, String> codes = new HashMap<>();
        for (String code : new TreeSet<>(missing)) {
            double value = Spellings.plainNumber(code);
            if (!Double.isNaN(value) && !Spellings.isPadded(code) && !Spellings.isLong(code)) {
                codes.put(value + 0.0, code);
            }
        }
        return codes;
    }

    /**
     * Returns how a whole column is read.
     *
     * @throws InputException if its values are needed and could be read in two ways
     */
    public Reading decide(String column, Use use, Evidence evidence) {
        Optional<String> doubt = evidence.has(Cell.Kind.WORD) || use == Use.LABELS || use == Use.UNKNOWN
                ? Optional.empty()
                : doubt(evidence);
        if (doubt.isPresent()) {
            throw new InputException("In column " + Phrases.quote(column) + ", " + doubt.get());
        }
        return guess(use, evidence);
    }

    /** Returns how some of a column would be read if it were the whole, taking it as text where that is in doubt. */
    public Reading guess(Use use, Evidence evidence) {
        boolean values = evidence.hasDates() || evidence.first(NUMERIC).isPresent();
        boolean text = evidence.has(Cell.Kind.WORD)
                || (!values && evidence.has(Cell.Kind.NOTHING))
                || doubt(evidence).isPresent();
        return new Reading(
                text ? Reading.Type.TEXT : evidence.hasDates() ? Reading.Type.DATES : Reading.Type.NUMBERS,
                markOf(evidence),
                !text && (evidence.hasCodes() || (use.needsSpelling() && evidence.hasText())),
                evidence.has(Cell.Kind.MONTH_FIRST)
                        || (dateOrder.equals(MONTH_FIRST)
                                && evidence.has(Cell.Kind.EITHER_FIRST)
                                && !evidence.has(Cell.Kind.DAY_FIRST)));
    }

    private Reading.Mark markOf(Evidence evidence) {
        if (mark != Reading.Mark.UNKNOWN) {
            return mark;
        }
        if (evidence.has(Cell.Kind.POINT) || evidence.has(Cell.Kind.COMMA)) {
            return evidence.count(Cell.Kind.COMMA) > evidence.count(Cell.Kind.POINT)
                    ? Reading.Mark.COMMA
                    : Reading.Mark.POINT;
        }
        if (evidence.has(Cell.Kind.EITHER_POINT) && evidence.has(Cell.Kind.EITHER_COMMA)) {
            return Reading.Mark.UNKNOWN;
        }
        // A sign before 1,200, or after 1.200, is how thousands are written. The other ways round may be prices to
        // three places.
        Optional<Evidence.Example> money = evidence.units().entrySet().stream()
                .filter(unit -> unit.getKey() != 0 && unit.getKey() != '%')
                .map(Map.Entry::getValue)
                .findFirst();
        boolean signFirst =
                money.filter(cell -> cell.text().matches("[^0-9]*\\p{Sc}.*")).isPresent();
        if (evidence.has(Cell.Kind.EITHER_COMMA)) {
            return signFirst ? Reading.Mark.POINT : Reading.Mark.UNKNOWN;
        }
        if (evidence.has(Cell.Kind.EITHER_POINT) && money.isPresent()) {
            return signFirst ? Reading.Mark.UNKNOWN : Reading.Mark.COMMA;
        }
        return pointIsUsual || !evidence.has(Cell.Kind.EITHER_POINT) ? Reading.Mark.POINT : Reading.Mark.UNKNOWN;
    }

    /** Says why cells that each spell a value do not make a column of them. */
    private Optional<String> doubt(Evidence evidence) {
        String labels = " If they are labels, write factor() around the column's name.";
        if (evidence.has(Cell.Kind.POINT) && evidence.has(Cell.Kind.COMMA)) {
            return Optional.of(evidence.first(Cell.Kind.POINT).orElseThrow() + " has a decimal point, but "
                    + evidence.first(Cell.Kind.COMMA).orElseThrow() + " has a decimal comma. Write them all one way."
                    + labels);
        }
        if (evidence.hasDates() && evidence.first(NUMERIC).isPresent()) {
            return Optional.of(evidence.first(DATED).orElseThrow() + " is a date, but "
                    + evidence.first(NUMERIC).orElseThrow()
                    + " is a number. Correct one of them, or declare it missing with --na.");
        }
        if (evidence.has(Cell.Kind.DAY_FIRST) && evidence.has(Cell.Kind.MONTH_FIRST)) {
            return Optional.of(evidence.first(Cell.Kind.DAY_FIRST).orElseThrow() + " has its day first, but "
                    + evidence.first(Cell.Kind.MONTH_FIRST).orElseThrow() + " its month. Write them all one way."
                    + labels);
        }
        if (evidence.has(Cell.Kind.EITHER_FIRST)
                && dateOrder.equals(AUTO)
                && evidence.first(Cell.Kind.DAY_FIRST, Cell.Kind.MONTH_FIRST).isEmpty()) {
            return Optional.of(
                    evidence.first(Cell.Kind.EITHER_FIRST).orElseThrow()
                            + " could have its day or its month first, and no other date shows which. Say so with --date-order day-first or --date-order month-first.");
        }
        List<Evidence.Example> units = evidence.units().entrySet().stream()
                .filter(unit -> unit.getKey() != 0 || evidence.units().containsKey('%'))
                .map(Map.Entry::getValue)
                .toList();
        if (units.size() > 1) {
            return Optional.of(units.get(0) + " and " + units.get(1)
                    + " are not in the same unit. Write them all in one." + labels);
        }
        return evidence.first(Cell.Kind.EITHER_COMMA, Cell.Kind.EITHER_POINT)
                .filter(cell -> markOf(evidence) == Reading.Mark.UNKNOWN)
                .map(cell -> cell
                        + " could have a decimal mark or a thousands separator. Say which the file uses, with --decimal point or"
                        + " --decimal comma.");
    }

    /** Returns the doubts about a table, given the evidence of each column that was read. */
    public List<Warning> warnings(Collection<Evidence> columns) {
        List<Warning> warnings = new ArrayList<>();
        List<String> unmatched = missing.stream()
                .filter(code -> !Spellings.isMissing(code)
                        && columns.stream()
                                .noneMatch(column -> column.matchedCodes().contains(code)))
                .sorted()
                .map(Phrases::quote)
                .toList();
        if (!unmatched.isEmpty()) {
            warnings.add(new Warning(
                    "unmatched-na",
                    "No cell of the columns in use is " + Phrases.list(unmatched)
                            + ", which --na declares missing. If the file marks"
                            + " missing values in another way, they are being counted as values."));
        }
        return warnings;
    }
}
