package org.counterweight.core;

import java.util.Locale;

/** What kind of number a target is. It decides the null hypothesis and the shape of the interval. */
public enum Scale {
    /** A contrast or a slope, tested against zero. */
    DIFFERENCE,
    /** A positive ratio, tested against one. Its interval is made on the log scale. */
    RATIO,
    /** A mean or a share, which has no null to test. */
    LEVEL;

    /** Returns the name in JSON. */
    public String id() {
        return name().toLowerCase(Locale.ROOT);
    }
}
