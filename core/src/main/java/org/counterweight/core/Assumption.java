package org.counterweight.core;

/**
 * What must hold for an estimate to be what its quantity says.
 *
 * @param id its name in JSON
 * @param text completes "It assumes"
 */
public record Assumption(String id, String text) {
    public static final Assumption UNCONFOUNDED = new Assumption("unconfounded", "no unmeasured confounding");
    public static final Assumption INSTRUMENT = new Assumption(
            "instrument",
            "an instrument that is as good as random given the covariates, and acts only through the treatment");
    public static final Assumption PROXIES =
            new Assumption("proxies", "proxies that carry all that matters of the unmeasured confounder");
}
