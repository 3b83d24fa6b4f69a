package org.counterweight.core.model;

import java.util.List;
import org.counterweight.core.expr.Expr;

/**
 * Groups of rows, each of which is to be left out of a solution in turn.
 *
 * @param groups for each, a formula that is 1 in its rows
 * @param share how much of a group's own Jacobian leaves with it: 0 for the sandwich, and 1 for the one-step jackknife
 */
public record Omission(List<Expr> groups, double share) {
    public Omission {
        groups = List.copyOf(groups);
    }
}
