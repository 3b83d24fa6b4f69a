package org.counterweight.estimators.strategies;

import java.util.Map;
import java.util.Optional;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Task;

/** Reads from the event column how each period ends. */
record Endings(Task rows) {
    /** Returns 0 for no end, 1 for the event, 2 for a competing end, and NaN where that is unknown. */
    Expr code() {
        Covariate column = rows.column(SequentialCalibration.EVENT);
        Map<String, Double> labels = rows.labels(SequentialCalibration.EVENT);
        String name = Phrases.quote(column.name());
        boolean text = labels.values().stream()
                .anyMatch(value -> value < column.summary().min()
                        || value > column.summary().max());
        Optional<String> cause = rows.settings().find(SequentialCalibration.CAUSE);
        Expr value = column.value();
        double none = labels.entrySet().stream()
                .filter(label -> label.getKey().matches("(?i)0|no(ne)?|alive|cens(or|ored|oring)?"))
                .map(Map.Entry::getValue)
                .findFirst()
                .or(() -> Optional.of(0.0).filter(zero -> !text))
                .orElseThrow(() -> new InputException("No value of " + name
                        + " is 0 or 'none'. Write one of those in the periods that have no event."));
        double event = cause.map(written -> labels.getOrDefault(
                        written, !text && written.matches("[0-9]+") ? Double.parseDouble(written) : Double.NaN))
                .orElse(1.0);
        Expr other = value.is(none).plus(value.is(event)).complement().when(column.present());
        if (cause.isEmpty() && rows.sample().sum(other) > 0) {
            throw new InputException(
                    name
                            + " has values besides 0 and 1. Name the event in --cause, and any other end then competes with it. Leave the cell empty in a period in which a unit is lost.");
        }
        if (event == none || rows.sample().sum(value.is(event)) == 0) {
            throw new InputException(name + " has no events, as it is never " + cause.orElse("1")
                    + " in a period that ends a unit's follow-up. "
                    + (cause.isPresent()
                            ? "Give --cause another of its values than 0."
                            : "It must be 1 in the period in which the event happens."));
        }
        return value.is(event).plus(other.times(2)).plus(value.minus(value));
    }
}
