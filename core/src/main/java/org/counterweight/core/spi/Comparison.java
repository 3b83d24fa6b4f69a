package org.counterweight.core.spi;

/** What an estimator's fit compares. It decides which stages can summarise the outcome in another way. */
public enum Comparison {
    /** Nothing that a stage can use: the fit has only its estimate, as a regression's has. */
    NONE,
    /** Two mean outcomes, which the fit names and whose difference is the estimate. */
    MEANS,
    /** Such means of the treatment's arms, into which the outcome enters only under the fit's weights. */
    WEIGHTED_ARMS,
    /** Such means of the compliers, under the fit's weights on the instrument's arms. */
    WEIGHTED_COMPLIERS
}
