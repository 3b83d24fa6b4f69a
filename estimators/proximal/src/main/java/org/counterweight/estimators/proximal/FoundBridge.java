package org.counterweight.estimators.proximal;

import org.counterweight.core.expr.Design;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.spi.Bridge;

/** A bridge linear in (1, X, W, A), to which {@link Proxies} adds the found terms, and A times whatever the effect is found to vary with. */
public final class FoundBridge extends NamedProvider implements Bridge {

    static final String ID = "found";

    public FoundBridge() {
        super(
                ID,
                "Linear in the covariates' found terms and the outcome proxies, with an effect that varies where the data show it.");
    }

    @Override
    public Design terms(Design base, Design treatment) {
        return base.with(treatment);
    }
}
