package org.counterweight.estimators.panel;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Settings;

/** The periods of a table, and where a treatment's start falls among them. */
final class Timeline {
    static final Input COHORT = Input.of(
                    "cohort",
                    "In place of --treatment, the time from which a row's unit is treated: 0, blank or Inf if never.",
                    Input.Coding.PERIODS)
            .optional()
            .allowingMissing();
    static final Option<Integer> ANTICIPATION = Option.integer(
                    "anticipation",
                    "The periods before its start in which the treatment may already have an effect.",
                    0,
                    500)
            .withDefault("0");

    private final double[] times;
    private final Map<Double, String> labels = new HashMap<>();
    private final String axis;
    private final boolean counted;
    private final int anticipation;

    /**
     * When a cohort's treatment begins.
     *
     * @param time which may lie between two periods
     * @param first its first treated period
     * @param base the period from which its changes are measured, which is negative if the table has none so early
     */
    record Start(double time, int first, int base) {}

    /** The task is that of the long table, and the times are in order. */
    Timeline(Task rows, double[] times) {
        this.times = times;
        axis = rows.column(Input.TIME).name();
        counted = !rows.labels(Input.TIME).isEmpty();
        anticipation = rows.settings().find(ANTICIPATION).orElse(0);
        Stream.of(COHORT, Input.TIME)
                .filter(rows.inputs()::contains)
                .forEach(input -> rows.labels(input).forEach((label, time) -> labels.put(time, label)));
        if (rows.inputs().contains(COHORT)
                && !counted
                && times[0] < 0
                && times[times.length - 1] >= 0
                && rows.sample().sum(rows.column(COHORT).value().is(0)) > 0) {
            throw new InputException(
                    "A 0 in " + Phrases.quote(rows.column(COHORT).name()) + " could mean never, or a start at " + axis
                            + " = 0. Add a constant to both columns' times so that all are positive, and leave 0 or a blank for never.");
        }
    }

    static void requireOneTreatment(Settings settings) {
        if (settings.coding(COHORT).isPresent()
                == settings.coding(Input.TREATMENT).isPresent()) {
            throw new InputException(
                    "Give either --treatment, which is 1 from a unit's start on, or --cohort, which is the time of that start.");
        }
    }

    int periods() {
        return times.length;
    }

    double time(int period) {
        return times[period];
    }

    /** Returns the first period at or after a time. */
    int period(double time) {
        int found = Arrays.binarySearch(times, time + 0.0);
        return found < 0 ? -found - 1 : found;
    }

    Start at(double time) {
        return new Start(time, period(time), period(time) - 1 - anticipation);
    }

    /** Returns the start that a value of the cohort's column gives. There is none for a unit that the table never sees treated. */
    Optional<Start> ofCohort(double value) {
        return Double.isNaN(value) || (value == 0 && !counted) || value > times[times.length - 1]
                ? Optional.empty()
                : Optional.of(at(value));
    }

    /** Returns whether units that are known to be untreated up to a period can be compared with a cohort in another. */
    boolean isNotYetTreated(int lastUntreated, Start start, int period) {
        return lastUntreated >= Math.max(start.first, period + anticipation);
    }

    String label(double time) {
        return labels.getOrDefault(time, spelled(time));
    }

    String axis() {
        return axis;
    }

    /** Returns how a message names a time. */
    String when(double time) {
        return axis + " = " + label(time);
    }

    static String spelled(double time) {
        return BigDecimal.valueOf(time).stripTrailingZeros().toPlainString();
    }

    /** Returns whether times are counted in periods, and not given as plain numbers. */
    boolean isCounted() {
        return counted;
    }

    /** Returns how long after a start a period is. */
    double since(Start start, int period) {
        double plain = times[period] - start.time;
        return plain == Math.rint(plain)
                ? plain + 0.0
                : BigDecimal.valueOf(times[period])
                        .subtract(BigDecimal.valueOf(start.time))
                        .round(new MathContext(9))
                        .doubleValue();
    }
}
