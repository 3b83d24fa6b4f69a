package org.counterweight.cells;

import java.math.BigDecimal;

/**
 * What one cell could mean, before the rest of its column is known.
 *
 * @param value its number or date; for a number that could be read either way, with its mark taken as decimal, and for such a date with its day first
 * @param unit its currency sign or percent sign, or 0
 */
record Cell(Kind kind, double value, char unit) {
    static final Cell WORD = new Cell(Kind.WORD, Double.NaN, '\0');
    static final Cell NOTHING = new Cell(Kind.NOTHING, Double.NaN, '\0');

    enum Kind {
        /** A number under either decimal mark, such as 950. */
        NUMBER,
        /** A number only if the decimal mark is a point, such as 1.5 or 1,200.5. */
        POINT,
        /** A number only if it is a comma. */
        COMMA,
        /** A number such as 1.200, whose point may separate thousands. */
        EITHER_POINT,
        /** A number such as 1,200. */
        EITHER_COMMA,
        DATE,
        /** A date only if its day comes first, such as 15/01/2020. */
        DAY_FIRST,
        MONTH_FIRST,
        /** A date such as 01/02/2020. */
        EITHER_FIRST,
        /** A spelling such as None, which is missing only among numbers or dates. */
        NOTHING,
        WORD;

        boolean isDate() {
            return this == DATE || this == DAY_FIRST || this == MONTH_FIRST || this == EITHER_FIRST;
        }
    }

    /** Returns the number as its column is read, or NaN if there is none. */
    double number(Reading reading) {
        Reading.Mark mark = reading.mark();
        return switch (kind) {
            case NUMBER, DATE, DAY_FIRST, MONTH_FIRST, NOTHING, WORD -> value;
            case EITHER_FIRST ->
                reading.type() == Reading.Type.DATES
                        ? (reading.monthFirst() ? Dates.swapped(value) : value)
                        : Double.NaN;
            case POINT -> mark == Reading.Mark.POINT ? value : Double.NaN;
            case COMMA -> mark == Reading.Mark.COMMA ? value : Double.NaN;
            case EITHER_POINT, EITHER_COMMA ->
                mark == Reading.Mark.UNKNOWN
                        ? Double.NaN
                        : (mark == Reading.Mark.POINT) == (kind == Kind.EITHER_POINT)
                                ? value
                                : BigDecimal.valueOf(value).movePointRight(3).doubleValue();
        };
    }
}
