package org.counterweight.estimators.proximal;

import org.counterweight.core.expr.Design;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.spi.Bridge;

/** A bridge linear in (1, X, W) times (1, A). */
public final class InteractedBridge extends NamedProvider implements Bridge {
    public InteractedBridge() {
        super("interacted", "Linear in the covariates and outcome proxies within each arm.");
    }

    @Override
    public Design terms(Design base, Design treatment) {
        return base.times(Design.CONSTANT.with(treatment));
    }
}
