package org.counterweight.estimators.proximal;

import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.rows.Summary;
import org.counterweight.core.spi.Bridge;

/** A bridge whose log odds are linear in (1, X, W, A). */
public final class LogisticBridge extends NamedProvider implements Bridge {
    public LogisticBridge() {
        super("logistic", "Logistic in the covariates, outcome proxies and treatment, for an outcome between 0 and 1.");
    }

    @Override
    public Design terms(Design base, Design treatment) {
        return base.with(treatment);
    }

    @Override
    public Expr link(Expr index, Covariate outcome) {
        Summary range = outcome.summary();
        if (range.min() < 0 || range.max() > 1) {
            throw new InputException("The logistic bridge needs an outcome between 0 and 1, but "
                    + Phrases.quote(outcome.name()) + " runs from " + Phrases.number(range.min()) + " to "
                    + Phrases.number(range.max()) + ". Use another --bridge.");
        }
        return index.expit();
    }
}
