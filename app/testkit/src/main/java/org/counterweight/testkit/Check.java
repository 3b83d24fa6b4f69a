package org.counterweight.testkit;

/** One thing that the kit verifies of an analysis that uses the provider. */
public enum Check {
    /** Each residual's derivatives, and each row's influence, match finite differences. */
    DERIVATIVES,
    /** Exactly identified equations hold at the solution. */
    EQUATIONS,
    /** The order of the rows does not matter. Cross-fitting and bootstraps are exempt. */
    ROW_ORDER,
    /** The units and offset of a covariate do not matter. */
    UNITS,
    /** The number of threads does not change a single digit. */
    THREADS,
    /** The weights' scale does not matter, and a row of tiny weight has a tiny say. */
    WEIGHTS,
    /** Copies of a row in one cluster add no precision. */
    CLUSTERS,
    /** The standard error is near that of a weighted bootstrap or, for a variance strategy, of the sandwich. */
    VARIANCE,
    /** The formulas can be serialised, as they must be to run on Spark. */
    SERIALISATION,
    /** A constant added to the outcome changes no effect, unless the fit declares that it does. */
    OUTCOME_ZERO,
    /** The estimate is within four standard errors of the known answer. */
    RECOVERY,
    /** Each row's influence is what fitting again from scratch shows, so no estimated quantity is taken as known. */
    REFIT,
    /** The provider's module has {@code provides} for it, and {@code opens} its package to Guice if it injects. */
    DECLARATION
}
