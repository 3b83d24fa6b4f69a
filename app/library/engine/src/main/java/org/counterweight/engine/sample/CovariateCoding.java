package org.counterweight.engine.sample;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.counterweight.core.Column;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.rows.Summary;
import org.counterweight.tables.column.ColumnChecks;
import org.counterweight.tables.column.Levels;
import org.counterweight.tables.column.Levels.Level;
import org.counterweight.tables.term.Term;
import org.counterweight.tables.term.TermWriter;

/** Turns columns into numbers for a model: text into indicators, and missing values into a mean and an indicator. */
public record CovariateCoding(Census census, ColumnChecks checks, Map<String, String> operands, Sample sample) {

    private static final int LEAST_SPARE_ROWS = 10;

    /** Returns the same coding of the same rows under other weights. */
    CovariateCoding on(Sample other) {
        return new CovariateCoding(census, checks, operands, other);
    }

    /** The modelled covariates lack each text column's reference level, which is its commonest. */
    record Coded(List<Covariate> modelled, List<Covariate> reported, List<Covariate> all) {}

    private record Draft(
            String name,
            String column,
            Expr value,
            boolean indicator,
            boolean reference,
            boolean reported,
            UnaryOperator<String> term) {
        static Draft of(String name, String column, Expr value, boolean indicator) {
            return new Draft(name, column, value, indicator, false, true, UnaryOperator.identity());
        }

        static Draft gaps(String column) {
            return new Draft(
                    column + " (missing)",
                    column,
                    isMissing(column),
                    true,
                    false,
                    true,
                    operand -> "missing(" + operand + ")");
        }
    }

    /** Asks for an input's columns as it is declared. The batch is on this sample. */
    Supplier<Coded> of(Batch batch, Input input, List<String> names) {
        if (input.coding() == Input.Coding.TERMS || input.coding() == Input.Coding.ARMS) {
            return covariates(batch, names);
        }
        List<Supplier<List<Covariate>>> asked = names.stream()
                .<Supplier<List<Covariate>>>map(name -> input.coding() != Input.Coding.LABELS
                        ? number(batch, input, name)
                        : () -> List.of(Covariate.of(name, name, Storage.labels(name), new Summary(0, 0, 0, 0), false)))
                .toList();
        return () -> {
            List<Covariate> columns =
                    asked.stream().flatMap(column -> column.get().stream()).toList();
            return new Coded(columns, columns, columns);
        };
    }

    /** Value labels say what codes such as 1 and 2 mean, as the text of an exported file would. */
    private Optional<Level> affirmative(String name) {
        List<Level> levels = census.levels(name);
        return census.shape().column(name) instanceof Column.Numbers numbers
                        && !levels.stream().allMatch(level -> numbers.labels().containsKey(level.value()))
                ? Optional.empty()
                : ArmCoding.conventional(levels);
    }

    /** Returns the value that each of a column's labels has as a number. Plain numbers have none. */
    Map<String, Double> labels(String name) {
        Optional<Level> yes = affirmative(name);
        Map<String, Double> values = new LinkedHashMap<>();
        census.levels(name).stream()
                .filter(level -> !(census.shape().column(name) instanceof Column.Numbers numbers)
                        || numbers.labels().containsKey(level.value()))
                .forEach(level -> values.put(
                        level.label(),
                        yes.map(one -> one.equals(level) ? 1.0 : 0.0).orElse(level.value())));
        return values;
    }

    private Supplier<List<Covariate>> number(Batch batch, Input input, String name) {
        List<Level> levels = census.levels(name);
        if (levels.size() <= 1 && (input.equals(Input.OUTCOME) || input.equals(Input.TREATMENT))) {
            throw new InputException("The " + input.id() + " " + Phrases.quote(name) + " is "
                    + (levels.isEmpty()
                            ? "missing"
                            : Phrases.quote(levels.get(0).label()))
                    + " in every usable row, so there is no effect to estimate. Check the column.");
        }
        Optional<Level> yes = affirmative(name).filter(any -> input.coding() != Input.Coding.PERIODS);
        if (yes.isEmpty()
                && input.coding() == Input.Coding.CODES
                && census.shape().column(name) instanceof Column.Text) {
            return () -> List.of(Covariate.of(name, name, Expr.column(name), new Summary(0, 0, 0, 0), false));
        }
        if (yes.isEmpty()) {
            checks.requireNumbers(name, "--" + input.id());
        }
        Expr value = yes.map(level -> Expr.column(name).is(level.value())).orElse(Expr.column(name));
        if (!census.hasGaps(name)) {
            return summarise(batch, Expr.one(), List.of(Draft.of(name, name, value, levels.size() == 2)));
        }
        if (sample.sum(isMissing(name)) == 0) {
            // A stage has taken all weight off the gaps. Filling them keeps every sum finite.
            double filler = sample.summarise(List.of(value)).get(0).mean();
            Expr filled = value.when(isMissing(name).complement())
                    .plus(isMissing(name).times(filler));
            return summarise(batch, Expr.one(), List.of(Draft.of(name, name, filled, levels.size() == 2)));
        }
        // Where the input allows gaps, they stay NaN, and the summary is of the other rows.
        Expr gappy = value.plus(Expr.column(name).minus(Expr.column(name)));
        return summarise(batch, isMissing(name).complement(), List.of(Draft.of(name, name, gappy, levels.size() == 2)));
    }

    Coded coded(List<String> names) {
        return covariates(sample.batch(), names).get();
    }

    private Supplier<Coded> covariates(Batch batch, List<String> names) {
        List<Draft> drafts =
                names.stream().flatMap(name -> drafts(name).stream()).toList();
        Supplier<List<Covariate>> asked = summarise(batch, Expr.one(), drafts);
        return () -> {
            List<Covariate> all = asked.get();
            // A stage may have taken all weight off the rows that lack a value, and off the levels that only they have.
            boolean gaps = census.tallies().keySet().stream().anyMatch(census::hasGaps);
            IntPredicate occurs = j -> !gaps
                    || drafts.get(j).name.equals(drafts.get(j).column)
                    || all.get(j).summary().max() > 0;
            int[] listed = Arrays.stream(listed(drafts)).filter(occurs).toArray();
            return new Coded(
                    IntStream.range(0, all.size())
                            .filter(occurs)
                            .filter(j -> !drafts.get(j).reference)
                            .mapToObj(all::get)
                            .toList(),
                    Arrays.stream(listed)
                            .filter(j -> drafts.get(j).reported)
                            .mapToObj(all::get)
                            .toList(),
                    Arrays.stream(listed).mapToObj(all::get).toList());
        };
    }

    /** Returns the drafts' positions in the order of a result. A model keeps the order that no program's types can change. */
    private int[] listed(List<Draft> drafts) {
        Integer[] positions = IntStream.range(0, drafts.size()).boxed().toArray(Integer[]::new);
        for (int from = 0, to = 1; to <= drafts.size(); to++) {
            String name = drafts.get(from).column;
            if (to == drafts.size() || !drafts.get(to).column.equals(name)) {
                if (to - from > 1) {
                    Arrays.sort(
                            positions,
                            from,
                            to,
                            Comparator.comparing(
                                    j -> drafts.get(j)
                                            .name
                                            .substring(name.length())
                                            .replaceFirst("^=", ""),
                                    Levels.listing(census.shape().column(name))));
                }
                from = to;
            }
        }
        return Arrays.stream(positions).mapToInt(Integer::intValue).toArray();
    }

    private List<Draft> drafts(String name) {
        if (name.equals(Term.CONSTANT) && !census.shape().names().contains(name)) {
            return List.of(Draft.of(name, name, Expr.one(), true));
        }
        return census.isCoded(name) ? categories(name) : numbers(name);
    }

    private List<Draft> numbers(String name) {
        Expr stored = Expr.column(name);
        boolean indicator = census.levels(name).size() <= 2;
        if (!census.hasGaps(name)) {
            return List.of(Draft.of(name, name, stored, indicator));
        }
        Summary seen = sample.withWeight(isMissing(name).complement())
                .summarise(List.of(stored))
                .get(0);
        double mean = Double.isFinite(seen.min()) ? seen.mean() : 0;
        return List.of(
                Draft.of(
                        name,
                        name,
                        stored.when(isMissing(name).complement())
                                .plus(isMissing(name).times(mean)),
                        indicator),
                Draft.gaps(name));
    }

    /** Refuses a column with more levels than a limit, or than its rows can bear. */
    void requireCategories(String name, int most) {
        int count = census.count(name);
        // Only its writer can say that a column which looks like an identifier is meant as categories.
        boolean meant = name.matches("factor\\(.*\\)");
        if (count <= most && (count <= 10 || count <= (meant ? census.rows() - LEAST_SPARE_ROWS : census.rows() / 2))) {
            return;
        }
        List<Level> levels = census.levels(name);
        Level example = Collections.min(levels, Comparator.comparingLong(Level::firstRow));
        String found = (count > most ? "more than " + Phrases.count(most) : Phrases.count(count))
                + " different values in " + Phrases.count(census.rows(), "row");
        if (count > most && count <= census.rows() / 2) {
            throw new InputException(Phrases.quote(name) + " has " + found
                    + ", which is the limit for an estimator that has a term for each level."
                    + " Merge the small ones, or use an estimator that sweeps out fixed effects.");
        }
        if (levels.stream().allMatch(level -> Levels.isNumber(level.code())) || name.contains(":")) {
            throw new InputException(Phrases.quote(name) + " has " + found + ". A covariate "
                    + (meant
                            ? "must leave rows to compare within its levels"
                            : "may have, without factor(), one level for every two rows")
                    + ". Merge the small ones, or leave it out.");
        }
        throw new InputException("Column " + Phrases.quote(name) + " is text with " + found + ", such as "
                + Phrases.quote(example.label()) + " on " + census.place(example)
                + ". That is an identifier or unparsed numbers, not categories. Leave it out, or recode it.");
    }

    private List<Draft> categories(String name) {
        requireCategories(name, Levels.MOST);
        List<Level> levels = census.levels(name);
        boolean gaps = census.hasGaps(name);
        int categories = levels.size() + (gaps ? 1 : 0);
        Optional<Level> commonest = levels.stream()
                .max(Comparator.comparingLong(Level::count).thenComparing(Level::label, Comparator.reverseOrder()));
        List<Draft> drafts = new ArrayList<>();
        List<Expr> indicators = Expr.column(name)
                .indicators(levels.stream().mapToDouble(Level::value).toArray());
        for (Level level : levels) {
            // A lone level stays in, so that it is reported as aliased like any constant.
            boolean reference = categories > 1 && commonest.equals(Optional.of(level));
            Expr value = indicators.get(drafts.size());
            drafts.add(new Draft(
                    name + "=" + level.label(),
                    name,
                    value,
                    true,
                    reference,
                    !reference || categories > 2,
                    operand -> TermWriter.level(operand, level.label())));
        }
        if (gaps) {
            drafts.add(Draft.gaps(name));
        }
        return drafts;
    }

    private static Expr isMissing(String name) {
        return Expr.column(name).minus(Expr.column(name)).is(0).complement();
    }

    private Supplier<List<Covariate>> summarise(Batch batch, Expr rows, List<Draft> drafts) {
        Supplier<List<Summary>> summaries = batch.summarise(
                sample.weight().when(rows), drafts.stream().map(Draft::value).toList());
        return () -> finished(drafts, summaries.get());
    }

    private List<Covariate> finished(List<Draft> drafts, List<Summary> summaries) {
        List<Covariate> covariates = new ArrayList<>();
        for (int j = 0; j < drafts.size(); j++) {
            Draft draft = drafts.get(j);
            Summary summary = summaries.get(j);
            if (!summary.isConstant() && !(summary.deviation() > 1e-100 && summary.deviation() < 1e100)) {
                throw new InputException("The spread of column " + Phrases.quote(draft.column)
                        + " is beyond 1e100 or below 1e-100, where its squares cannot be computed. Rescale it.");
            }
            covariates.add(Covariate.of(draft.name, draft.column, draft.value, summary, draft.indicator)
                    .writtenAs(draft.term.apply(operands.getOrDefault(draft.column, draft.column))));
        }
        return covariates;
    }
}
