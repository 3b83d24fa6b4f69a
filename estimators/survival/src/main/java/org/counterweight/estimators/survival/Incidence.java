package org.counterweight.estimators.survival;

import org.counterweight.core.expr.Expr;

/** An arm's chance of having had the event, as formulas whose weighted means in the arm are its summaries, with the right influences. */
interface Incidence {
    Expr risk(double horizon);

    /** The area above the curve up to a time. */
    Expr restrictedMean(double horizon);
}
