package org.counterweight.core.model;

import java.util.Optional;
import org.counterweight.core.expr.Expr;

/**
 * The weights with which a model makes arms comparable. Balance and effective sample sizes are reported from them.
 *
 * @param arms the arms that are compared, or {@link Arms#whole} if the treatment is a dose
 * @param weight each row's weight within its own arm, without the sampling weight
 * @param focal the arm that the others are made to resemble; empty for the whole sample
 */
public record Weighting(Arms arms, Expr weight, Optional<Arm> focal) {
    /** Returns the weight in one arm, and zero in the others. */
    public Expr in(Arm arm) {
        return weight.when(arm.indicator());
    }

    /** Returns 1 in the rows that the arms are made to resemble. */
    public Expr target() {
        return focal.map(Arm::indicator).orElse(Expr.one());
    }
}
