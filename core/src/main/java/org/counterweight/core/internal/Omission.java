package org.counterweight.core.internal;

import org.counterweight.core.expr.Expr;

/**
 * Groups of rows, each of which is to be left out of a solution in turn.
 *
 * @param code each row's group, from 0, or the number of groups if it is in none
 * @param groups their number
 * @param share how much of a group's own Jacobian leaves with it: 0 for the sandwich, and 1 for the one-step jackknife
 */
public record Omission(Expr code, int groups, double share) {}
