package org.counterweight.bases;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.rows.Summary;
import org.counterweight.core.spi.SieveBasis;

/**
 * Piecewise polynomials of the given degree with knots at quantiles. The terms are the powers and, for each knot, the
 * B-spline that starts there; together they span all B-splines on those knots.
 */
public final class SplineBasis extends NamedProvider implements SieveBasis {
    private static final Option<Integer> KNOTS = Option.integer(
                    "knots", "The number of interior knots, at equally spaced quantiles.", 1, 50)
            .withDefault("3");

    public SplineBasis() {
        super("spline", "B-splines with knots at quantiles; the degree is that of the pieces.", KNOTS);
    }

    @Override
    public List<Term> expand(Covariate covariate, int degree, Sample sample, Settings settings) {
        Summary range = covariate.summary();
        double[] knots = Arrays.stream(Quantiles.equallySpaced(sample, covariate.value(), range, settings.get(KNOTS)))
                .filter(knot -> knot > range.min() && knot < range.max())
                .distinct()
                .toArray();
        List<Term> terms = new ArrayList<>(PowerBasis.powers(covariate, degree));
        for (int first = 0; first < knots.length; first++) {
            double[] support = new double[degree + 2];
            for (int k = 0; k < support.length; k++) {
                support[k] = first + k < knots.length ? knots[first + k] : range.max();
            }
            String name = "spline" + (first + 1) + "(" + covariate.name() + ")";
            terms.add(new Term(name, degree, Expr.of(x -> bSpline(support, x[0]), covariate.value())));
        }
        return terms;
    }

    /** Evaluates the B-spline on these knots by the Cox-de Boor recursion. Pieces include their right end. */
    static double bSpline(double[] knots, double x) {
        if (x <= knots[0] || x > knots[knots.length - 1]) {
            return 0;
        }
        double[] values = new double[knots.length - 1];
        for (int k = 0; k < values.length; k++) {
            values[k] = knots[k] < x && x <= knots[k + 1] ? 1 : 0;
        }
        for (int degree = 1; degree < values.length; degree++) {
            for (int k = 0; k + degree < values.length; k++) {
                double rising = values[k] == 0 ? 0 : values[k] * (x - knots[k]) / (knots[k + degree] - knots[k]);
                double end = knots[k + degree + 1];
                double falling = values[k + 1] == 0 ? 0 : values[k + 1] * (end - x) / (end - knots[k + 1]);
                values[k] = rising + falling;
            }
        }
        return values[0];
    }
}
