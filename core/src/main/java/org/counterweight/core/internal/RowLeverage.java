package org.counterweight.core.internal;

import java.util.Optional;
import java.util.function.Supplier;
import org.counterweight.core.expr.Expr;

/**
 * How much of its own error each row's residual loses to a least-squares fit. Each share is a bound formula, and is found only if it is needed.
 *
 * @param rank the number of coefficients that were fitted, swept levels included
 * @param ofTerms the share that the terms of the equations take, unless the equations' Jacobian should be left to show it
 * @param unseen the share that the equations do not show, such as that of swept levels
 */
public record RowLeverage(long rank, Optional<Supplier<Expr>> ofTerms, Supplier<Expr> unseen) {}
