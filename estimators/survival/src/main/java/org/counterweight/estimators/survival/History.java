package org.counterweight.estimators.survival;

import java.util.Optional;
import org.counterweight.core.expr.Expr;

/**
 * How each row was followed.
 *
 * @param entry the time after which it is at risk, if rows enter late
 * @param event 1 where it ends in the event
 * @param competing 1 where it ends otherwise than by that or by censoring
 */
record History(Optional<Expr> entry, Expr time, Expr event, Expr competing) {
    History withoutEntry() {
        return new History(Optional.empty(), time, event, competing);
    }

    Expr censored() {
        return event.plus(competing).complement();
    }

    /** Returns 1 where a row has entered by a time, and leaves after it. */
    Expr atRiskAfter(double at) {
        Expr stays = time.exceeds(Expr.constant(at));
        return entry.map(start -> stays.minus(start.exceeds(Expr.constant(at)))).orElse(stays);
    }

    /** Returns 1 where the event happened by a time. */
    Expr eventBy(double horizon) {
        return event.when(time.exceeds(Expr.constant(horizon)).complement());
    }
}
