package org.example.plugin;

import java.util.ArrayList;
import java.util.List;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.rows.Summary;
import org.counterweight.core.spi.SieveBasis;

/** Chebyshev polynomials of the covariate, scaled to run from -1 to 1. */
public final class ChebyshevBasis extends NamedProvider implements SieveBasis {
    public ChebyshevBasis() {
        super("chebyshev", "Chebyshev polynomials over the covariate's range.");
    }

    @Override
    public List<Term> expand(Covariate covariate, int degree, Sample sample, Settings settings) {
        Summary range = covariate.summary();
        Expr x = covariate.value().standardised((range.max() + range.min()) / 2, (range.max() - range.min()) / 2);
        List<Expr> values = new ArrayList<>(List.of(Expr.one(), x));
        List<Term> terms = new ArrayList<>();
        for (int n = 1; n <= degree; n++) {
            terms.add(new Term("T" + n + "(" + covariate.name() + ")", n, values.get(n)));
            values.add(x.times(values.get(n)).times(2).minus(values.get(n - 1)));
        }
        return terms;
    }
}
