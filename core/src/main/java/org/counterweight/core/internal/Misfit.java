package org.counterweight.core.internal;

import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;

/** What a step's equations leave unsolved. The engine reports it for every model. */
public sealed interface Misfit {
    Map<String, Double> statistics();

    Optional<Warning> warning();

    /**
     * Hansen's test of more equations than unknowns.
     *
     * @param unknowns names what the step solves for
     * @param statistic J; NaN if there are too few clusters for it
     * @param surplus the number of equations beyond the unknowns
     */
    record Overidentified(String unknowns, double statistic, int surplus) implements Misfit {
        private double pValue() {
            return new ChiSquare(statistic, surplus).pValue();
        }

        @Override
        public Map<String, Double> statistics() {
            return new TreeMap<>(
                    Map.of("hansen-j", statistic, "hansen-j-df", (double) surplus, "hansen-j-p", pValue()));
        }

        @Override
        public Optional<Warning> warning() {
            if (Double.isNaN(statistic)) {
                return Optional.of(new Warning(
                        "few-clusters",
                        "There are too few clusters to test the " + surplus + " surplus equations for the " + unknowns
                                + ". Use fewer terms."));
            }
            return pValue() >= 0.05
                    ? Optional.empty()
                    : Optional.of(
                            new Warning(
                                    "overidentification-rejected",
                                    "Hansen's J is " + Phrases.number(statistic) + " on " + surplus
                                            + " df (p = " + Phrases.number(pValue()) + "): no " + unknowns
                                            + " of this form fits all the equations, so the"
                                            + " estimate depends on how they are weighted. Try a richer model, and compare with an exactly identified estimator."));
        }
    }

    /**
     * Equations without a root, which were solved as nearly as possible.
     *
     * @param unknowns names what the step solves for
     * @param remaining the length of the mean residuals against orthonormal test functions
     */
    record NoRoot(String unknowns, double remaining) implements Misfit {
        @Override
        public Map<String, Double> statistics() {
            return Map.of("imbalance-left", remaining);
        }

        @Override
        public Optional<Warning> warning() {
            return Optional.of(
                    new Warning(
                            "inexact-balance",
                            "No exact root was found for the " + unknowns
                                    + ". At the nearest point, the standardised equations are still "
                                    + Phrases.number(remaining)
                                    + " from zero, and the interval ignores the bias that this may cause. Try fewer terms, or compare with another estimator."));
        }
    }
}
