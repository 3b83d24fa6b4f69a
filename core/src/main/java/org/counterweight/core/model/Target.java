package org.counterweight.core.model;

import org.counterweight.core.Label;
import org.counterweight.core.Scale;
import org.counterweight.core.expr.Expr;

/**
 * A quantity that a fit reports with its standard error.
 *
 * @param group the table in which reports show it
 * @param name its name within that group
 * @param scale what kind of number it is
 * @param formula a formula of the solution's parameters that is the same in every row
 */
public record Target(Label group, Label name, Scale scale, Expr formula) {}
