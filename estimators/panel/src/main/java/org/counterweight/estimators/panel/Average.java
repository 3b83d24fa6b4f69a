package org.counterweight.estimators.panel;

import java.util.List;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Step.Moment;

/**
 * A mean of some cohorts' effects in some periods. It is the sum of two unknowns, of which one moves with the treated rows and one, which is zero, with the
 * comparison rows. Each is a weighted mean of its own rows, so its Jacobian tells a variance how much of it a row or a cluster makes up.
 */
final class Average {
    final Parameter treated = Parameter.scalar("average effect");
    final Parameter compared = Parameter.scalar("comparison units' part of an average effect");

    Expr formula() {
        return treated.index().plus(compared.index());
    }

    Coefficients addTo(Coefficients values, double value) {
        return values.with(treated, value).with(compared, 0);
    }

    /**
     * Returns the equations that have a value as their root, and some influences.
     *
     * @param rise how much each row's outcome weighs, which is positive for the treated and negative for the others
     * @param sums the weighted sums of that over the others, and over the treated
     */
    List<Moment> tangent(double value, Expr influences, Expr outcome, Expr rise, double[] sums) {
        Expr side = rise.exceeds(Expr.zero());
        Expr influence = influences.standingFor(outcome.times(rise));
        // The root is exact, so the unknowns' terms add nothing to any row. Without later comparison units, all may be
        // in a cohort.
        return List.of(
                Moment.of(influence
                        .minus(treated.index().minus(value).times(rise.times(1 / sums[1])))
                        .when(side)),
                Moment.of(
                        sums[0] == 0
                                ? influence.when(side.complement()).minus(compared.index())
                                : influence
                                        .minus(compared.index().times(rise.times(1 / sums[0])))
                                        .when(side.complement())));
    }
}
