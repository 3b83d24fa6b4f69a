package org.counterweight.estimators.panel;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Task.History;
import org.counterweight.core.rows.Sample;
import org.counterweight.estimators.panel.Timeline.Start;

/** Units whose treatment starts at most once and then stays on. */
final class Panel {
    final Timeline timeline;
    private final History history;
    private final Task rows;
    /** For each period and unit, the outcome or NaN. */
    private final double[][] outcomes;
    /** Each unit's start, if it is ever seen treated, and its last period known to be untreated, or -1. */
    private final List<Optional<Start>> starts;

    private final int[] lastUntreated;
    private final double[] ownWeights;

    Panel(History history) {
        this.history = history;
        Task all = history.rows();
        timeline = new Timeline(
                all, IntStream.range(0, periods()).mapToDouble(history::time).toArray());
        Expr outcome = all.outcome().centred();
        outcomes = IntStream.range(0, periods())
                .mapToObj(period -> history.values(outcome, period))
                .toArray(double[][]::new);
        lastUntreated = new int[units()];
        starts = all.inputs().contains(Timeline.COHORT)
                ? named(all.column(Timeline.COHORT))
                : seen(all.treatment().indicator());
        ownWeights = history.collect(all.sample().weight());
        List<Expr> gaps = all.allCovariates().stream()
                .filter(Covariate::isGap)
                .map(Covariate::value)
                .toList();
        boolean drops =
                all.inputs().stream().anyMatch(input -> input.equals(Input.COVARIATES) && input.allowsMissing());
        rows = drops && !gaps.isEmpty()
                ? all.where(gaps.stream().reduce(Expr.zero(), Expr::plus).is(0))
                : all;
    }

    private List<Optional<Start>> seen(Expr treatment) {
        int[] first = new int[units()];
        Arrays.fill(first, periods());
        Arrays.fill(lastUntreated, -1);
        for (int period = 0; period < periods(); period++) {
            double[] treated = history.values(treatment, period);
            for (int own = 0; own < first.length; own++) {
                first[own] = treated[own] == 1 ? Math.min(first[own], period) : first[own];
                lastUntreated[own] = treated[own] == 0 ? period : lastUntreated[own];
            }
        }
        IntStream.range(0, units())
                .filter(own -> lastUntreated[own] > first[own])
                .findFirst()
                .ifPresent(own -> {
                    throw switchesOff(timeline, name(own), first[own], lastUntreated[own]);
                });
        List<Optional<Start>> byPeriod = IntStream.rangeClosed(0, periods())
                .mapToObj(period ->
                        Optional.of(period).filter(own -> own < periods()).map(own -> timeline.at(timeline.time(own))))
                .toList();
        return Arrays.stream(first).mapToObj(byPeriod::get).toList();
    }

    static InputException switchesOff(Timeline timeline, String unit, int on, int off) {
        return new InputException(
                Phrases.sentence(unit) + " is treated at " + timeline.when(timeline.time(on)) + " and untreated at "
                        + timeline.when(timeline.time(off))
                        + ", but a treatment must stay on once it starts. Code it as on from its first period, or leave out the rows after it ends. Or compare --strategies always,never, which assumes instead that the covariates explain each period's treatment, and not that trends are parallel.");
    }

    private List<Optional<Start>> named(Covariate cohort) {
        double[] values = history.collect(cohort.value());
        for (int period = 0; period < periods(); period++) {
            double[] now = history.values(cohort.value(), period);
            for (int own = 0; own < values.length; own++) {
                if (!Double.isNaN(outcomes[period][own])
                        && Double.compare(now[own], values[own]) != 0
                        && !timeline.ofCohort(now[own]).equals(timeline.ofCohort(values[own]))) {
                    throw new InputException(Phrases.quote(cohort.name()) + " is not the same in all rows of "
                            + name(own) + ". Give each row of a unit the time of its start, or use --treatment.");
                }
            }
        }
        List<Optional<Start>> found =
                Arrays.stream(values).mapToObj(timeline::ofCohort).toList();
        Arrays.setAll(lastUntreated, own -> found.get(own).map(Start::first).orElse(periods()) - 1);
        return found;
    }

    /** Returns the task of the long table, without weight in the rows that lack a covariate. Each cohort takes its base period's covariates from it. */
    Task rows() {
        return rows;
    }

    String name(int own) {
        return history.name(own);
    }

    int units() {
        return history.units();
    }

    int periods() {
        return history.periods();
    }

    Optional<Start> start(int own) {
        return starts.get(own);
    }

    int lastUntreated(int own) {
        return lastUntreated[own];
    }

    /** Returns a unit's start if that is known to the period, and the unit is seen in its base period. */
    Optional<Start> usableStart(int own) {
        return starts.get(own)
                .filter(start -> start.base() >= 0
                        && lastUntreated[own] == start.first() - 1
                        && !Double.isNaN(outcomes[start.base()][own]));
    }

    /** Returns whether a unit is treated too early to have a base period. */
    boolean isEarly(int own) {
        return starts.get(own)
                .filter(start -> start.base() < 0 || lastUntreated[own] < 0)
                .isPresent();
    }

    /** Returns a period's outcomes by unit. The array must not be changed. */
    double[] outcomes(int period) {
        return outcomes[period];
    }

    /** Returns each unit's weight in a period as a multiple of its own, which is its first period's. It is 0 if the unit's row is absent or incomplete. */
    double[] factors(int period) {
        double[] factors = history.values(rows.sample().weight(), period);
        Arrays.setAll(factors, own -> factors[own] > 0 ? factors[own] / ownWeights[own] : 0);
        return factors;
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
