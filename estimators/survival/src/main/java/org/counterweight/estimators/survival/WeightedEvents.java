package org.counterweight.estimators.survival;

import org.counterweight.core.expr.Expr;

/**
 * One arm's risks as weighted means of the events, each divided by its row's chance G of being followed until just before it.
 *
 * @param inverse 1 / G
 */
record WeightedEvents(History history, Expr inverse) implements Incidence {

    @Override
    public Expr risk(double horizon) {
        return inverse.when(history.eventBy(horizon));
    }

    @Override
    public Expr restrictedMean(double horizon) {
        return risk(horizon).times(history.time().minus(horizon)).plus(horizon);
    }
}
