package org.counterweight.saved;

import java.io.Serializable;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.counterweight.cells.Recoding;
import org.counterweight.core.Column;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Table;
import org.counterweight.core.internal.ColumnWriter;
import org.counterweight.core.rows.Summary;
import org.counterweight.tables.column.ColumnChecks;
import org.counterweight.tables.column.LevelMatch;
import org.counterweight.tables.column.Levels;
import org.counterweight.tables.parts.Parts;
import org.counterweight.tables.term.Evaluation;

/**
 * How a covariate is made from a table, and what the sample had of it.
 *
 * @param name what formulas call it
 * @param term how it is written among the covariates
 * @param category whether formulas see the position of its level, and not a number
 * @param levels each level's label and code. A number has them only if it had two values
 * @param gaps whether the fit allows for a missing value
 */
record Coding(
        String name, String term, boolean category, List<List<String>> levels, double min, double max, boolean gaps)
        implements Serializable {
    static final String UNSEEN = "unseen level of ";
    static final String MISSING = "missing ";
    static final String UNDEFINED = "undefined ";
    static final String OUTSIDE = "outside the fitted range of ";

    /** Returns a range with round ends a little beyond the sample's, so that they are no row's values. One without negative values stays so. */
    static Summary widened(Summary range) {
        if (range.isConstant()) {
            return range;
        }
        double least = (range.max() - range.min()) / 20;
        BigDecimal power = BigDecimal.ONE.scaleByPowerOfTen((int) Math.floor(Math.log10(least)));
        BigDecimal step = IntStream.of(1, 2, 5, 10)
                .mapToObj(times -> power.multiply(BigDecimal.valueOf(times)))
                .filter(size -> size.doubleValue() >= least)
                .findFirst()
                .orElse(power);
        double min = BigDecimal.valueOf(range.min())
                .divide(step, 0, RoundingMode.CEILING)
                .subtract(BigDecimal.ONE)
                .multiply(step)
                .doubleValue();
        double max = BigDecimal.valueOf(range.max())
                .divide(step, 0, RoundingMode.FLOOR)
                .add(BigDecimal.ONE)
                .multiply(step)
                .doubleValue();
        return new Summary(range.mean(), range.deviation(), range.min() >= 0 ? Math.max(0, min) : min, max);
    }

    /** Returns what is stored for the level at a position. */
    double stored(int position) {
        return category ? position : Double.parseDouble(levels.get(position).get(1));
    }

    /** Returns the column as formulas see it, and tells of each row that needs a note. */
    Column apply(Table rows, ObjIntConsumer<String> note) {
        Column given = Evaluation.column(rows, term, category, row -> note.accept(UNDEFINED + name, row));
        if (!category && given instanceof Column.Numbers numbers && numbers.isDates()) {
            throw new InputException(Phrases.quote(name)
                    + " holds dates, but was plain numbers in the fit. Give the numbers that the fit had.");
        }
        boolean matched = category || (given instanceof Column.Text && !levels.isEmpty());
        Column column = !matched && given instanceof Column.Text text ? numbers(rows, text) : given;
        DoubleUnaryOperator code = matched ? matching(column) : DoubleUnaryOperator.identity();
        String missing = MISSING + name;
        String unseen = UNSEEN + name;
        String outside = OUTSIDE + name;
        if (!matched && column.isComplete()) {
            for (int row = 0; row < column.size(); row++) {
                double value = column.value(row);
                if (value < min || value > max) {
                    note.accept(outside, row);
                }
            }
            return column;
        }
        return ColumnWriter.like(column, column.size(), row -> {
                    double raw = column.value(row);
                    double value = Double.isFinite(raw) ? code.applyAsDouble(raw) : Double.NaN;
                    if (Double.isNaN(value) && (!gaps || !Double.isNaN(raw))) {
                        note.accept(Double.isFinite(raw) ? unseen : missing, row);
                    } else if (!category && (value < min || value > max)) {
                        note.accept(outside, row);
                    }
                    return value;
                })
                .numbers();
    }

    private DoubleUnaryOperator matching(Column column) {
        LevelMatch match = new LevelMatch(IntStream.range(0, levels.size())
                .mapToObj(j -> new Levels.Level(
                        stored(j), levels.get(j).get(0), levels.get(j).get(1), 0, 0))
                .toList());
        Column codes = column instanceof Column.Text ? column : Column.of(0);
        Map<Double, Double> known = new HashMap<>();
        return value -> known.computeIfAbsent(value, same -> match.of(column.label(same), codes.label(same)));
    }

    private Column numbers(Table rows, Column.Text text) {
        ColumnChecks checks =
                new ColumnChecks(Parts.of(Table.empty().with(name, text).withPlaces(rows::place)));
        checks.requireNumbers(name, "The saved fit");
        return Recoding.numbers(text);
    }
}
