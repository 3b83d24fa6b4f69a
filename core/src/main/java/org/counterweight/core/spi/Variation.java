package org.counterweight.core.spi;

/** What an estimator can say of how the effect varies. Whichever it offers, it must take its terms through {@code Task.including}. */
public enum Variation {
    /** The ATE plus N times a row's influence has the conditional effect as its mean, as for a doubly robust estimator. */
    SCORES,
    /** Its fit has each row's own effect. */
    ROW_EFFECTS
}
