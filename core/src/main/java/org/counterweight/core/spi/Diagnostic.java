package org.counterweight.core.spi;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.counterweight.core.Input;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Findings;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Provider;
import org.counterweight.core.result.Balance;
import org.counterweight.core.result.Provenance;
import org.counterweight.core.rows.Batch;

/** A check of every estimate, which may raise warnings. An estimator's module can bring its own. Its id is usually its warning's code. */
public interface Diagnostic extends Provider {
    /**
     * Asks the review's batch for any sums that it needs, and returns what reads them. All diagnostics share that one pass,
     * which runs only once each has asked.
     */
    Supplier<List<Warning>> check(Review review);

    /** Returns what to say when a model has no solution, if the table's shape shows why. It replaces the model's own reason and advice. */
    default Optional<String> explain(Task task) {
        return Optional.empty();
    }

    /** What a diagnostic is shown. Only the engine implements this; it may gain methods. */
    interface Review {
        Task task();

        Fit fit();

        /** Returns the call, with the estimator's id and the columns in each role. */
        Provenance provenance();

        /** Returns the estimate's standard error, on the scale of the fit's target. */
        double standardError();

        /** Returns the estimate's influence in each row, unless the estimator has a variance of its own. */
        Optional<Expr> influence();

        Optional<Balance> balance();

        /** Returns what any searches for terms found. */
        List<Findings> findings();

        /** Returns each way in which the model splits the rows: by the treatment, the instrument, or neither. */
        List<Arms> splits();

        Batch batch();

        /**
         * Returns whether the estimate is right only if its terms capture the outcome's mean in each arm. Any further input, such as a proxy
         * or an event, means that this mean is not what matters.
         */
        default boolean restsOnTerms() {
            Task task = task();
            return task.inputs().contains(Input.OUTCOME)
                    && !fit().terms().isEmpty()
                    && !task.covariates().isEmpty()
                    && task.settings().find(StandardOptions.BASIS).isPresent()
                    && task.settings().find(StandardOptions.LEARNERS).isEmpty()
                    && List.of(Input.OUTCOME, Input.TREATMENT, Input.COVARIATES, Input.INSTRUMENT)
                            .containsAll(task.inputs())
                    && !splits().isEmpty()
                    && (!task.inputs().contains(Input.INSTRUMENT)
                            || fit().terms().containsKey("balance"));
        }

        /** Returns how a message names the row with this {@link Task#row} number, such as "line 12". */
        String place(double row);
    }
}
