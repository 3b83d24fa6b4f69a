package org.counterweight.core.spi;

import java.util.List;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.plugin.Provider;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.rows.Sample;

/** A family of functions of one covariate. The framework adds the constant and products, and drops dependent terms. */
public interface SieveBasis extends Provider {
    /**
     * Returns the functions up to a degree, without the constant. Their span must not change when the covariate is
     * shifted or multiplied by a number other than zero. Indicators and constants are never passed here.
     *
     * @param sample for quantiles or other facts that the covariate's summary lacks
     */
    List<Term> expand(Covariate covariate, int degree, Sample sample, Settings settings);

    /**
     * One function of a covariate.
     *
     * @param name how reports show it, such as {@code age^2}
     * @param degree what it adds to the total degree of a product, from 1
     * @param value the function
     */
    record Term(String name, int degree, Expr value) {}
}
