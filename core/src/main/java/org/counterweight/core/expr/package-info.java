/** Formulas of a row's data and of unknown coefficients, which the framework evaluates and differentiates. */
package org.counterweight.core.expr;
