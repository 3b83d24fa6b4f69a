package org.counterweight.estimators.instrument;

import java.util.Optional;
import org.counterweight.core.Input;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Settings;

/**
 * The treatment as a number.
 *
 * @param value 1 or 0 or, for an amount, the amount less its mean
 * @param unit the size of a change that matters
 */
record Exposure(String name, Expr value, double unit, boolean isAmount) {
    static final Input INPUT = Input.TREATMENT.orElse(Input.Coding.NUMBER);

    static Exposure of(Task task) {
        return task.arms(INPUT)
                .map(arms -> new Exposure(arms.column(), arms.indicator(), 1, false))
                .orElseGet(() -> {
                    Covariate amount = task.column(INPUT);
                    return new Exposure(
                            amount.name(), amount.centred(), amount.summary().deviation(), true);
                });
    }

    static boolean isAmount(Settings settings) {
        return settings.coding(INPUT).equals(Optional.of(Input.Coding.NUMBER));
    }

    /** Returns what the instrument changes, for messages. */
    String noun() {
        return isAmount ? "the treatment" : "the chance of treatment";
    }
}
