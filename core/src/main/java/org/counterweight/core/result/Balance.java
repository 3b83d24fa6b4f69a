package org.counterweight.core.result;

import java.util.List;

/**
 * How comparable the arms are, before and after weighting. "Before" uses the sampling weights alone.
 *
 * @param column the column that defines the arms
 * @param arms each arm's weights
 * @param differences each covariate's standardised difference
 */
public record Balance(String column, List<Weights> arms, List<Difference> differences) {
    public Balance {
        arms = List.copyOf(arms);
        differences = List.copyOf(differences);
    }

    /** Returns whether the rows are one arm, in which case each of the differences is a covariate's correlation with the column. */
    public boolean isOfCorrelations() {
        return arms.size() == 1;
    }

    /**
     * The weights in one arm.
     *
     * @param level the arm's level
     * @param rows its number of rows
     * @param effectiveBefore Kish's effective sample size, {@code sum(w)^2 / sum(w^2)}, before weighting
     * @param effectiveAfter the same after weighting
     * @param min the least final weight, as a multiple of the arm's mean weight
     * @param max the greatest
     */
    public record Weights(
            String level, long rows, double effectiveBefore, double effectiveAfter, double min, double max) {}

    /**
     * The treated arm's mean less the control arm's, in standard deviations before weighting: the focal arm's, or else
     * the root of the arms' mean variance.
     *
     * @param covariate the covariate's name
     * @param before the difference before weighting
     * @param after the difference after
     */
    public record Difference(String covariate, double before, double after) {
        /** Returns whether weighting leaves more than 0.1, the usual bound. */
        public boolean remains() {
            return Math.abs(after) > 0.1;
        }
    }

    /**
     * The covariates in a population that cannot be picked out row by row, such as an instrument's compliers.
     *
     * @param population its name, in the plural
     * @param means each covariate's means
     */
    public record Profile(String population, List<Mean> means) {
        public Profile {
            means = List.copyOf(means);
        }

        /**
         * One covariate's means, in its own units.
         *
         * @param covariate its name
         * @param within its mean in the population
         * @param overall its mean in the whole sample
         * @param deviation its standard deviation in the whole sample
         */
        public record Mean(String covariate, double within, double overall, double deviation) {}
    }
}
