package org.counterweight.estimators.panel;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Task.History;
import org.counterweight.core.rows.Sample;

/** Units whose treatment starts at most once and then stays on. */
final class Panel {
    /** The cohort of a unit that is never seen treated. */
    static final int NEVER = Integer.MAX_VALUE;

    private final History history;
    private final Task rows;
    /** For each period and unit, the outcome or NaN. */
    private final double[][] outcomes;
    /** Each unit's first period treated, and its last untreated or -1. */
    private final int[] cohorts;

    private final int[] lastUntreated;

    Panel(History history) {
        this.history = history;
        rows = history.rows();
        Expr outcome = rows.outcome().centred();
        outcomes = IntStream.range(0, periods())
                .mapToObj(period -> history.values(outcome, period))
                .toArray(double[][]::new);
        cohorts = new int[units()];
        lastUntreated = new int[units()];
        Arrays.fill(cohorts, NEVER);
        Arrays.fill(lastUntreated, -1);
        for (int period = 0; period < periods(); period++) {
            double[] treated = history.values(rows.treatment().indicator(), period);
            for (int own = 0; own < cohorts.length; own++) {
                cohorts[own] = treated[own] == 1 ? Math.min(cohorts[own], period) : cohorts[own];
                lastUntreated[own] = treated[own] == 0 ? period : lastUntreated[own];
            }
        }
        IntStream.range(0, units())
                .filter(own -> lastUntreated[own] > cohorts[own])
                .findFirst()
                .ifPresent(own -> {
                    throw new InputException(
                            Phrases.sentence(name(own)) + " is treated at " + when(cohorts[own]) + " and untreated at "
                                    + when(lastUntreated[own])
                                    + ", but a treatment must stay on once it starts. Code it as on from its first period, or leave out the rows after it ends. Or compare --strategies always,never, which assumes instead that the covariates explain each period's treatment, and not that trends are parallel.");
                });
    }

    /** Returns the task of the long table. Covariates and terms are those of its rows, so that each cohort has its own base period's. */
    Task rows() {
        return rows;
    }

    String name(int own) {
        return history.name(own);
    }

    String when(int period) {
        return rows.column(Input.TIME).name() + " = " + label(period);
    }

    String label(int period) {
        return history.label(period);
    }

    static String spelled(double time) {
        return BigDecimal.valueOf(time).stripTrailingZeros().toPlainString();
    }

    /** Returns whether times are counted in periods, and not given as plain numbers. */
    boolean isCounted() {
        return !rows.labels(Input.TIME).isEmpty();
    }

    /** Returns how long after a cohort's start a period is. */
    double since(int cohort, int period) {
        return BigDecimal.valueOf(history.time(period))
                .subtract(BigDecimal.valueOf(history.time(cohort)))
                .round(new MathContext(9))
                .doubleValue();
    }

    int units() {
        return history.units();
    }

    int periods() {
        return history.periods();
    }

    int cohort(int own) {
        return cohorts[own];
    }

    int lastUntreated(int own) {
        return lastUntreated[own];
    }

    /** Returns whether a unit is seen in the period before its first treated one, so that its start is known. */
    boolean hasBase(int own) {
        return cohorts[own] != NEVER && cohorts[own] > 0 && lastUntreated[own] == cohorts[own] - 1;
    }

    /** Returns a period's outcomes by unit. The array must not be changed. */
    double[] outcomes(int period) {
        return outcomes[period];
    }

    /** Returns the formula that gives each row its unit's value. */
    Expr of(double[] byUnit) {
        return history.of(byUnit);
    }

    /** Returns each row's unit. */
    Expr unit() {
        return history.unit();
    }

    /** Returns 1 in the rows of the period that an array gives for each unit, which may be -1 for none. */
    Expr at(int[] periods) {
        return rows.column(Input.TIME)
                .value()
                .minus(of(Arrays.stream(periods)
                        .mapToDouble(period -> period < 0 ? Double.NaN : history.time(period))
                        .toArray()))
                .is(0);
    }

    Sample rowsAt(int period) {
        return history.rowsAt(period);
    }

    /** Returns each unit's weight in a sample of the units. */
    double[] weights(Sample sample) {
        return history.collect(sample.weight());
    }
}
