package org.counterweight.estimators.survival;

import java.time.LocalDate;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Remedy;
import org.counterweight.core.Warning;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Task;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Summary;

/** Refuses times and events that cannot answer the question, and warns of those that barely can. */
final class FollowUp {
    private static final int FEW_EVENTS = 5;
    private static final int FEW_AT_RISK = 10;

    /** The names of columns, and not of conditions, that say censored. */
    private static final String CENSORED =
            "(?i)(.*[_. ]|is|was)?(cnsr|cens|censor|censored|censoring)([_. ]?[0-9]*|[_. ][\\w. ]*)";

    private FollowUp() {}

    /** Checks the columns before any weights are fitted, and returns any doubt about the events' codes. */
    static List<Warning> check(Task task, Covariate event, OptionalDouble horizon) {
        Covariate time = task.outcome();
        time.date().ifPresent(date -> {
            throw new InputException(
                    "With --event the outcome is the length of follow-up, but " + Phrases.quote(time.name())
                            + " is a date. Subtract the day on which follow-up starts, as a column or a date: give --outcome the term "
                            + Phrases.quote(date + "-start") + " or "
                            + Phrases.quote(date + "-"
                                    + LocalDate.ofEpochDay(
                                            (long) Math.floor(time.summary().min()))) + ".");
        });
        if (time.summary().min() < 0) {
            throw new InputException("With --event the outcome is a time, but " + Phrases.quote(time.name())
                    + " is as low as " + Phrases.number(time.summary().min())
                    + ". Give the time since the start of follow-up, or declare a missing code with --na.");
        }
        Batch batch = task.sample().batch();
        Batch.Total censored = batch.sum(event.value().is(0));
        Batch.Total ones = batch.sum(event.value().is(1));
        Batch.Total others =
                batch.sum(event.value().is(0).plus(event.value().is(1)).complement());
        Map<Arm, Supplier<List<Summary>>> spans = new LinkedHashMap<>();
        task.treatment()
                .all()
                .forEach(arm -> spans.put(
                        arm,
                        batch.summarise(
                                task.sample().weight().when(arm.indicator()),
                                List.of(
                                        time.value(),
                                        time.value().plus(1).when(event.value().is(0))))));
        spans.forEach((arm, span) -> {
            double last = span.get().get(0).max();
            // A curve whose last rows all have the event has reached zero, and is known from then on.
            boolean ended = span.get().get(1).max() < last + 1;
            if (horizon.orElse(0) > last && !ended) {
                throw new InputException("--horizon " + Phrases.number(horizon.getAsDouble())
                        + " is beyond the follow-up of " + arm.description() + ", which ends at " + Phrases.number(last)
                        + ". Give an earlier one, in the units of " + Phrases.quote(time.name()) + ".");
            }
        });
        if (ones.scalar() + others.scalar() == 0) {
            throw new InputException(Phrases.quote(event.name())
                    + " is 0 in every usable row, so there are no events. It must be 1 where the event happened.");
        }
        if (others.scalar() == 0) {
            return !event.name().matches(CENSORED)
                    ? List.of()
                    : List.of(new Warning(
                                    "looks-like-censoring",
                                    Phrases.quote(event.name())
                                            + " is taken to be 1 where the event happened, but its name suggests that 1 means censored. If so, the estimate is wrong.")
                            .with(Remedy.of("event", event.term() + "==0", "takes the other rows as the events")));
        }
        String remedy = "Name the event, as in --event '" + event.name() + "=="
                + Phrases.number(event.summary().max()) + "'.";
        if (censored.scalar() == 0) {
            throw new InputException(Phrases.quote(event.name()) + " runs from "
                    + Phrases.number(event.summary().min()) + " to "
                    + Phrases.number(event.summary().max()) + ", and is never 0, which marks a censored time. "
                    + remedy);
        }
        return List.of(new Warning(
                "looks-like-codes",
                Phrases.quote(event.name())
                        + " has values besides 0 and 1, and all but 0 count as events. If some are other causes or unknown, that is wrong. "
                        + remedy));
    }

    /** The counts are of each arm's events up to the horizon. */
    static List<Warning> thin(Arms arms, List<KaplanMeier> curves, double[] counts, OptionalDouble horizon) {
        Optional<Warning> events = IntStream.range(0, counts.length)
                .filter(arm -> counts[arm] < FEW_EVENTS)
                .mapToObj(
                        arm -> new Warning(
                                "few-events",
                                Phrases.sentence(arms.all().get(arm).description()) + " have "
                                        + Phrases.count(Math.round(counts[arm]), "event")
                                        + (horizon.isPresent() ? " by the horizon" : "")
                                        + ". With under five, the standard error may be far too small, and the interval and p-value cannot be trusted."))
                .findFirst();
        Optional<Warning> left = IntStream.range(0, horizon.isPresent() ? counts.length : 0)
                .filter(arm -> curves.get(arm).rowsAtRisk(horizon.getAsDouble()) < FEW_AT_RISK
                        && curves.get(arm).survivalAt(horizon.getAsDouble()) > 0)
                .mapToObj(
                        arm -> new Warning(
                                "few-at-risk",
                                "Only " + Phrases.count(curves.get(arm).rowsAtRisk(horizon.getAsDouble())) + " of "
                                        + arms.all().get(arm).description()
                                        + " are still followed at the horizon, so the end of their curve is unsteady and the interval may be too short. Try an earlier --horizon."))
                .findFirst();
        return Stream.concat(events.stream(), left.stream()).toList();
    }
}
