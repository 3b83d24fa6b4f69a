package org.counterweight.core.model;

import org.counterweight.core.Input;
import org.counterweight.core.expr.Expr;

/**
 * The periods of the units in a task. Its formulas have a unit's value in that unit's row of the task, and also in each of its {@link #rows}. Periods and
 * units are numbered from 0. Only the engine implements this; it may gain methods.
 *
 * <pre>{@code
 * Expr change = history.at(Input.OUTCOME, 1).minus(history.at(Input.OUTCOME, 0));
 * }</pre>
 */
public interface History {
    /** What an estimator's rows are. */
    enum Need {
        /** The table's own rows. */
        NONE,
        /** Units that are seen in every period. The others are left out, with a warning. */
        EVERY_PERIOD,
        /** Units, which may lack periods. */
        ANY_PERIODS
    }

    int periods();

    int units();

    /** Returns a period's time, which is counted in periods where the table has dates or names such as 2010Q2. */
    double time(int period);

    /** Returns a period as the table spells it. */
    String label(int period);

    /** Returns how a message names a unit. */
    String name(int unit);

    /** Returns the task of the long table, with a row for each unit and period. Its formulas can be asked for at any period. */
    Task rows();

    /** Returns a formula of the data at a period. It is NaN for a unit that is not seen then. */
    Expr at(Expr formula, int period);

    /** Returns an input's one column at a period. For arms that is 1 in the treated one. */
    default Expr at(Input input, int period) {
        return at(
                rows().arms(input)
                        .map(Arms::indicator)
                        .orElseGet(() -> rows().column(input).value()),
                period);
    }

    /** Returns a formula's values by period and then by unit, with NaN where a unit is not seen. The arrays must not be changed. */
    double[][] values(Expr formula);

    /** Returns each unit's value of a formula of the task's own rows, such as its weight. */
    double[] collect(Expr formula);

    /** Returns the formula that gives each unit its value in an array. */
    Expr of(double[] byUnit);
}
