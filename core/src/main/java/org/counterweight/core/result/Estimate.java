package org.counterweight.core.result;

import java.io.Serializable;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.counterweight.core.InputException;
import org.counterweight.core.Label;
import org.counterweight.core.Table;
import org.counterweight.core.Warning;
import org.counterweight.core.result.Balance.Profile;
import org.counterweight.core.result.Interval.IntervalMethod;
import org.counterweight.core.result.Provenance.Selection;
import org.counterweight.core.rows.Summary;

/** An estimated effect with its diagnostics. It holds no rows unless asked to. Only the engine implements this; it may gain methods. */
public interface Estimate {
    double value();

    double standardError();

    /** Returns the degrees of freedom of Student's t. They are infinite where the normal is used, and NaN where there is no interval. */
    double degreesOfFreedom();

    /** Returns how the interval and the p-value were made. */
    IntervalMethod intervalMethod();

    /** Returns the interval at the analysis's level. */
    Interval interval();

    /** Returns the interval at a level strictly between 0 and 1. */
    Interval interval(double level);

    /** Returns the confidence set at the analysis's level: the interval, unless the variance strategy inverts a test. */
    List<Interval> confidenceSet();

    /**
     * Returns, if the analysis asked for it, a row for each row of the table: {@code used}, then any of {@code weight}, {@code final_weight}, {@code influence}, {@code arm}, the fitted values, {@code effect} and {@code effect_error}. They are missing in unused rows. An estimate from Spark has none.
     */
    Optional<Table> rowDetails();

    /** Returns the bootstrap's estimates, if there was one. */
    List<Double> draws();

    /** Returns how much unmeasured confounding the result withstands, if that was asked for. */
    Optional<Sensitivity> sensitivity();

    /** Returns the two-sided p-value for no effect: a difference of 0 or a ratio of 1. It is NaN for a level, which has no null. */
    double pValue();

    /** Returns the reasons to doubt the result. Read them before the number. */
    List<Warning> warnings();

    RowCounts rows();

    /** Returns the number of clusters, if there are any. */
    OptionalLong clusters();

    /** Returns the treatment's level that counts as treated. It is empty if the treatment has no arms. */
    String treatedLevel();

    /** Returns the treatment's level that it is compared with. */
    String controlLevel();

    /** Returns the instrument's level that counts as on. It sets the sign of compliance, but not of the effect. */
    Optional<String> instrumentLevel();

    /** Returns the terms in each part of the model, such as "balance" and "compliance". */
    Map<String, TermList> terms();

    /** Returns what the search for terms found, if there was one. */
    Optional<Found> found();

    List<Selection> selections();

    /** Returns the balance that the weights achieve, if the estimator has weights. */
    Optional<Balance> balance();

    /** Returns the spread of each fitted value, such as "compliance". */
    Map<String, Summary> fitted();

    /** Returns the estimator's other figures, such as "first-stage-f". */
    Map<String, Double> statistics();

    /** Returns the covariance of the {@link #targets}, in their order. */
    List<List<Double>> covariance();

    /** Returns the estimate itself, then any arms' means, then the estimator's other quantities, such as its coefficients. */
    List<TargetEstimate> targets();

    /** Returns the covariates' means in each population that the estimator describes, such as the compliers. */
    List<Profile> profiles();

    /** Returns which columns mattered, for an estimator that learns that. */
    List<Importance> importance();

    /**
     * Returns all that is reported with a standard error: the effects, and then any means, contrasts, slopes and curves. The effects are the estimate or,
     * for more than two arms, its like for each against the reference.
     */
    List<SetEstimate> sets();

    /** Returns the first of the sets with an id, such as {@code effects} or {@code means}. */
    default Optional<SetEstimate> set(String id) {
        return sets().stream().filter(set -> set.name().id().equals(id)).findFirst();
    }

    /** Returns the formula of each row's own effect, if the estimator has one and the analysis asked for it or for row details. */
    Optional<Predictor> predictor();

    /** Returns the {@link Predictor#predict predictions} of that. */
    default Table predict(Table rows) {
        return predictor()
                .orElseThrow(() -> new InputException(
                        "This estimate cannot predict. Estimate again with Analysis.withPredictor()."))
                .predict(rows);
    }

    /** Returns what the estimator or a stage says that it did, by subject. */
    Map<String, String> notes();

    /** Returns Anderson and Rubin's set, which holds with weak instruments, for an estimate that has one. It may be unbounded or empty. */
    Optional<List<Interval>> andersonRubinSet();

    Provenance provenance();

    /**
     * The terms of one part of a model.
     *
     * @param description how they were made, such as "main effects, squares"
     * @param names the terms used
     * @param aliased the terms dropped because the others determine them
     */
    record TermList(String description, List<String> names, List<String> aliased) {
        public TermList {
            names = List.copyOf(names);
            aliased = List.copyOf(aliased);
        }
    }

    /**
     * What a search added to the main effects.
     *
     * @param terms each as it would be written among the covariates
     * @param rowsSearched the rows that it saw, which of a large table are a sample
     */
    record Found(List<String> terms, long rowsSearched) {
        public Found {
            terms = List.copyOf(terms);
        }
    }

    /** Returns any tables of plain figures, such as each cohort's balance. */
    List<Listing> listings();

    /**
     * What became of the rows.
     *
     * @param read the rows in the table or group
     * @param used the rows behind the estimate
     * @param excluded the rows that did not meet the analysis's condition
     * @param zeroWeight the rows left out because their sampling weight is zero
     * @param missing for each column that cost rows, how many lack it; a row may count under several
     */
    record RowCounts(long read, long used, long excluded, long zeroWeight, Map<String, Long> missing) {
        public RowCounts {
            missing = Collections.unmodifiableMap(new LinkedHashMap<>(missing));
        }
    }

    /**
     * The omitted-variable bounds of Chernozhukov, Cinelli, Newey, Sharma and Syrgkanis. A confounder is described by the
     * share of the outcome's residual variance that it explains, and the share of the true Riesz representer's mean square
     * that is lost by leaving it out.
     *
     * @param robustnessValue the least equal shares at which the bias could equal the estimate
     * @param significanceValue the least equal shares at which the bounds' interval would reach zero
     * @param outcomeShare the outcome's share in the scenario that was asked for
     * @param treatmentShare the representer's share in it
     * @param bias the largest bias in that scenario
     * @param bounds the confidence interval widened for that bias
     */
    record Sensitivity(
            double robustnessValue,
            double significanceValue,
            double outcomeShare,
            double treatmentShare,
            double bias,
            Interval bounds) {}

    /**
     * How much each column mattered to one part of a model.
     *
     * @param part the part, and what the shares are of
     * @param shares by column, largest first; they sum to 1
     */
    record Importance(Label part, Map<String, Double> shares) {
        public Importance {
            shares = Collections.unmodifiableMap(new LinkedHashMap<>(shares));
        }
    }

    /**
     * A table of plain figures, without errors.
     *
     * @param name its title, which also heads the rows' names
     * @param columns what each figure is
     * @param rows each row's name and figures, in order
     */
    record Listing(Label name, List<Label> columns, Map<String, List<Double>> rows) {
        /** The id of the listing of each arm's covariates, whose columns are those before weighting and then the same after it. */
        public static final String TABLE_ONE = "table-1";

        public Listing {
            columns = List.copyOf(columns);
            rows = Collections.unmodifiableMap(new LinkedHashMap<>(rows));
        }
    }

    /**
     * A fit's effect as a formula of the covariates, which can be applied to other rows and saved. It holds no row of the data. Only Counterweight
     * implements this; it may gain methods.
     */
    interface Predictor extends Serializable {
        /** What a procedure that makes predictors also is, so that the engine can read them back. */
        interface Loader {
            /** Reads a file with a predictor's {@link #json}. Nothing in it is ever run. */
            Predictor load(Path file);
        }

        /** Returns the terms that it evaluates on a table, as they were written among the covariates. */
        List<String> terms();

        /** Returns those of the terms whose values are labels. */
        List<String> categories();

        /**
         * Returns a row for each of a table's, which needs only the covariates: {@code effect}, {@code effect_error} and {@code note}. A row
         * with an unseen level or an unexpected missing value has no effect, and a note that says so; so has one outside the fitted range,
         * which keeps its effect. The table's warnings count them.
         *
         * @throws org.counterweight.core.InputException if a covariate is absent or of another kind
         */
        Table predict(Table rows);

        /** Returns the warnings for so many rows with each note. */
        List<Warning> warnings(Map<String, Long> notes);

        /** Returns the text of the saved fit. */
        String json();
    }
}
