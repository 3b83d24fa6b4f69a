package org.counterweight.core.result;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.counterweight.core.Assumption;
import org.counterweight.core.Estimand;
import org.counterweight.core.Quantity;
import org.counterweight.core.Quantity.Measure;
import org.counterweight.core.Scale;

/** What is needed to repeat an analysis. Only the engine implements this; later releases may add methods. */
public interface Provenance {
    /** Returns the version of Counterweight. */
    String version();

    /** Returns the estimator's id. */
    String estimator();

    /** Returns which of the estimator's variants ran, such as "balanced form", if it has several. */
    Optional<String> variant();

    /**
     * Returns the {@link #quantity}, where it is one of the usual ones.
     *
     * @throws IllegalStateException if it is another
     */
    Estimand estimand();

    /** Returns what was estimated. */
    Quantity quantity();

    /** Returns what the estimator assumes. */
    Assumption assumption();

    /** Returns that, and all else that the result rests on. Each completes "It assumes". */
    List<String> assumes();

    /** Returns how the outcomes were compared, if that was not the estimator's own way. */
    Optional<Measure> measure();

    /** Returns what kind of number the estimate is. */
    default Scale scale() {
        return measure().map(Measure::scale).orElse(quantity().scale());
    }

    /** Returns the column whose mean or risk is compared. It is empty for weights without an outcome. */
    String outcome();

    /** Returns the columns in each role, keyed by the role's flag: outcome, treatment, covariates and so on. */
    Map<String, List<String>> columns();

    /** Returns every setting that applied, defaults included, keyed and written as on the command line. */
    Map<String, String> options();

    /**
     * How the data chose among candidates for one part of a model.
     *
     * @param part the part, such as "balance"
     * @param candidates all that were tried, in order
     * @param chosen the position of the one that was taken
     */
    record Selection(String part, List<Candidate> candidates, int chosen) {
        public Selection {
            candidates = List.copyOf(candidates);
        }

        /**
         * One candidate.
         *
         * @param description what it is, such as "main effects, squares"
         * @param size its number of terms
         * @param losses its score under each criterion; lower is better
         * @param excluded why it could not be taken, if it could not
         */
        public record Candidate(String description, int size, Map<String, Double> losses, Optional<String> excluded) {
            public Candidate {
                losses = Collections.unmodifiableMap(new TreeMap<>(losses));
            }
        }

        /** Returns the position of the first candidate with the least finite loss that is not excluded, or else 0. */
        public static int best(List<Candidate> candidates, String criterion) {
            int best = 0;
            double least = Double.POSITIVE_INFINITY;
            for (int position = 0; position < candidates.size(); position++) {
                Candidate candidate = candidates.get(position);
                double loss = candidate.losses().getOrDefault(criterion, Double.NaN);
                if (candidate.excluded().isEmpty() && loss < least) {
                    best = position;
                    least = loss;
                }
            }
            return best;
        }

        /** Returns Ai, Huang and Zhang's loss {@code error / (1 - K^2 / N)^2}, or infinity where K^2 is N or more. */
        public static double penalised(double squaredError, int terms, long rows) {
            double room = 1 - (double) terms * terms / (double) rows;
            return room > 0 ? squaredError / (room * room) : Double.POSITIVE_INFINITY;
        }
    }
}
