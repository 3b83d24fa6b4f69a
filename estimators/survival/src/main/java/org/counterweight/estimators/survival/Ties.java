package org.counterweight.estimators.survival;

import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.RowFunction;
import org.counterweight.core.model.Task;

/**
 * Rounds times to nine digits of their mean, so that those which differ only by the rounding of a subtraction are tied, as in R's survfit.
 *
 * @param steps how many there are in a unit of time
 */
record Ties(double steps) implements RowFunction {
    static Ties of(Task task) {
        return new Ties(StrictMath.pow(
                10, 8 - Math.floor(StrictMath.log10(task.outcome().summary().mean()))));
    }

    @Override
    public double at(double[] time) {
        return round(time[0]);
    }

    double round(double time) {
        return Math.abs(time * steps) < 1e15 ? Math.rint(time * steps) / steps : time;
    }

    Expr round(Expr time) {
        return Expr.of(this, time).costly();
    }
}
