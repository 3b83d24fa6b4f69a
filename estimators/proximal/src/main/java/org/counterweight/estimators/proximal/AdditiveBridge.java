package org.counterweight.estimators.proximal;

import org.counterweight.core.expr.Design;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.spi.Bridge;

/** A bridge linear in (1, X, W, A), under which the effect is constant. */
public final class AdditiveBridge extends NamedProvider implements Bridge {
    static final String ID = "additive";

    public AdditiveBridge() {
        super(ID, "Linear in the covariates, outcome proxies and treatment.");
    }

    @Override
    public Design terms(Design base, Design treatment) {
        return base.with(treatment);
    }
}
