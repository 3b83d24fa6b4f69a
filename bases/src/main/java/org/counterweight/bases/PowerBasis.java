package org.counterweight.bases;

import java.util.ArrayList;
import java.util.List;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.spi.SieveBasis;

/** The powers of the standardised covariate. */
public final class PowerBasis extends NamedProvider implements SieveBasis {
    public PowerBasis() {
        super("power", "Powers x, x^2, ... up to the degree.");
    }

    @Override
    public List<Term> expand(Covariate covariate, int degree, Sample sample, Settings settings) {
        return powers(covariate, degree);
    }

    static List<Term> powers(Covariate covariate, int degree) {
        List<Term> terms = new ArrayList<>();
        Expr power = Expr.one();
        for (int order = 1; order <= degree; order++) {
            power = power.times(covariate.standardised());
            terms.add(new Term(order == 1 ? covariate.name() : covariate.name() + "^" + order, order, power));
        }
        return terms;
    }
}
