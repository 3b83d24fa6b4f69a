package org.counterweight.bases;

import java.util.ArrayList;
import java.util.List;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.spi.SieveBasis;

/** Hermite polynomials of the standardised covariate, by {@code He(n+1) = x He(n) - n He(n-1)}. */
public final class HermiteBasis extends NamedProvider implements SieveBasis {
    public HermiteBasis() {
        super("hermite", "Hermite polynomials: the span of the powers, nearly orthogonal for a normal covariate.");
    }

    @Override
    public List<Term> expand(Covariate covariate, int degree, Sample sample, Settings settings) {
        Expr x = covariate.standardised();
        List<Term> terms = new ArrayList<>(List.of(new Term(covariate.name(), 1, x)));
        Expr previous = Expr.one();
        Expr current = x;
        for (int order = 2; order <= degree; order++) {
            Expr next = x.times(current).minus(previous.times(order - 1));
            terms.add(new Term("He" + order + "(" + covariate.name() + ")", order, next));
            previous = current;
            current = next;
        }
        return terms;
    }
}
