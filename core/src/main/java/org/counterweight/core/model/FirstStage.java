package org.counterweight.core.model;

import java.util.List;
import org.counterweight.core.Input;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Expr;

/**
 * An instrument's first stage, with the figures and the warning that every instrument estimator reports.
 *
 * @param effect its average effect on the treatment
 * @param strength that effect's squared t statistic
 */
public record FirstStage(double effect, double strength) {
    private static final double WEAK = 10;

    public static FirstStage of(Solution solution, Expr target) {
        return of(solution.value(target), solution.covariance(List.of(target))[0][0]);
    }

    public static FirstStage of(double effect, double variance) {
        return new FirstStage(effect, effect * effect / variance);
    }

    public void requireNonZero(Task task) {
        double unit = task.arms(Input.TREATMENT).isPresent()
                ? 1
                : task.column(Input.TREATMENT).summary().deviation();
        if (Math.abs(effect) < 1e-9 * unit) {
            throw irrelevant(task).because("its effect on the treatment is zero");
        }
    }

    public static Failure irrelevant(Task task) {
        return new Failure(
                "The instrument " + name(task) + " cannot identify the effect",
                "Check that it moves the treatment, and that the covariates determine neither of the two.");
    }

    /** Returns the instrument's columns, as messages name them. */
    public static String name(Task task) {
        return task.arms(Input.INSTRUMENT)
                .map(arms -> Phrases.quote(arms.column()))
                .orElseGet(() -> Phrases.list(task.columns(Input.INSTRUMENT).stream()
                        .map(column -> Phrases.quote(column.column()))
                        .distinct()
                        .toList()));
    }

    public boolean isWeak() {
        return !(strength >= WEAK);
    }

    public Fit report(Fit fit) {
        return fit.withStatistic("first-stage", effect).withStatistic("first-stage-f", strength);
    }

    /** Returns the fit with the first stage reported, and a warning if it is weak. */
    public Fit addTo(Fit fit, Task task) {
        Fit reported = report(fit);
        if (!isWeak()) {
            return reported;
        }
        return reported.withWarning(
                new Warning(
                        "weak-instrument",
                        "On average " + name(task) + " changes the "
                                + (task.arms(Input.TREATMENT).isPresent() ? "chance of " : "") + "treatment by "
                                + Phrases.number(effect) + ", with a squared t statistic of " + Phrases.number(strength)
                                + ", under 10. The LATE and 2SLS divide by this, so they may be biased, and only Anderson and Rubin's interval holds."));
    }
}
