package org.counterweight.core;

import java.util.Locale;

/** The population over which the treatment effect is averaged. */
public enum Estimand implements Quantity {
    ATE("average treatment effect"),
    ATT("average effect on the treated"),
    ATC("average effect on the controls"),
    LATE("average effect on compliers"),
    /** The population that overlap weights define, or a plugin's weights of that kind. */
    ATO("average effect in the overlap population");

    private final String description;

    Estimand(String description) {
        this.description = description;
    }

    /** Returns the name on the command line and in JSON. */
    @Override
    public String id() {
        return name().toLowerCase(Locale.ROOT);
    }

    @Override
    public String description() {
        return description;
    }
}
