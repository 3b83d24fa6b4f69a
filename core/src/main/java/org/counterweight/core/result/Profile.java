package org.counterweight.core.result;

import java.util.List;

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
