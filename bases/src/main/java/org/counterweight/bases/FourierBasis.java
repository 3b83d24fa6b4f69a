package org.counterweight.bases;

import java.util.ArrayList;
import java.util.List;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.rows.Summary;
import org.counterweight.core.spi.SieveBasis;

/**
 * The covariate, then {@code cos(2 pi k t)} and {@code sin(2 pi k t)} for k = 1, 2, ..., where t is the covariate
 * scaled to the unit interval. The linear term lets the function differ at the two ends.
 */
public final class FourierBasis extends NamedProvider implements SieveBasis {
    public FourierBasis() {
        super("fourier", "x, then cosines and sines over its range; the degree is the number of terms.");
    }

    @Override
    public List<Term> expand(Covariate covariate, int degree, Sample sample, Settings settings) {
        Summary summary = covariate.summary();
        Expr unit = covariate.value().standardised(summary.min(), summary.max() - summary.min());
        List<Term> terms = new ArrayList<>(PowerBasis.powers(covariate, 1));
        for (int order = 2; order <= degree; order++) {
            int cycles = order / 2;
            Expr angle = unit.times(2 * Math.PI * cycles);
            boolean cosine = order % 2 == 0;
            Expr wave = Expr.of(cosine ? x -> Math.cos(x[0]) : FourierBasis::sine, angle);
            terms.add(new Term((cosine ? "cos" : "sin") + cycles + "(" + covariate.name() + ")", order, wave));
        }
        return terms;
    }

    /** Evenly spaced values can all be zeros of a sine. Their rounding errors must not be rescaled into a term. */
    private static double sine(double[] angle) {
        double sine = Math.sin(angle[0]);
        return Math.abs(sine) < 1e-9 ? 0 : sine;
    }
}
