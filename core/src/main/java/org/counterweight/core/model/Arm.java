package org.counterweight.core.model;

import org.counterweight.core.expr.Expr;

/**
 * The rows at one level of the treatment or the instrument.
 *
 * @param level the value as it is written in the table
 * @param description names the rows in a sentence, as in "the treated rows (treat = 1)"
 * @param indicator 1 in these rows and 0 in the others
 * @param rows their number
 */
public record Arm(String level, String description, Expr indicator, long rows) {}
