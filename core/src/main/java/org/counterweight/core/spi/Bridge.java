package org.counterweight.core.spi;

import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.plugin.Provider;

/**
 * The form of the outcome bridge h(W, A, X): the function of the outcome proxies, treatment and covariates whose mean,
 * given the treatment proxies in place of W, is the outcome's. It is a link of an index that is linear in some terms.
 */
public interface Bridge extends Provider {
    /**
     * Returns the terms at a value of the treatment. Estimators also call it with the treatment proxies in place of the
     * outcome proxies, for as many test functions as the bridge has coefficients.
     *
     * @param base the constant, the covariates and the proxies
     * @param treatment the single term that is the treatment, or 1 or 0 in its place
     */
    Design terms(Design base, Design treatment);

    /**
     * Returns the bridge as a function of its index.
     *
     * @throws org.counterweight.core.InputException if it cannot describe this outcome
     */
    default Expr link(Expr index, Covariate outcome) {
        return index;
    }
}
