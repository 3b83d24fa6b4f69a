package org.counterweight.core.model;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.counterweight.core.Input;
import org.counterweight.core.expr.Expr;

/**
 * What a {@link Sieve} should find terms for.
 *
 * @param responses what the terms must predict, the most important first
 * @param arms the arms that will be made alike, if there are any. A term on which they cannot be is left out
 * @param focal the arm that the others must match; if empty, every arm must match the whole sample
 */
public record Search(List<Response> responses, Optional<Arms> arms, Optional<Arm> focal) {
    /** Of an instrument with more columns than this, such as a judge's indicators, none is searched. */
    private static final int MOST_INSTRUMENTS = 10;

    public Search {
        responses = List.copyOf(responses);
    }

    /**
     * One thing to predict from the covariates. Both parts are formulas of the data alone.
     *
     * @param value what is predicted
     * @param arm an indicator or an amount, whose effect on the value may vary with the covariates
     * @param brief whether it is so like an earlier response that only its few strongest terms are wanted
     */
    public record Response(Expr value, Optional<Expr> arm, boolean brief) {

        public static Response of(Expr value) {
            return new Response(value, Optional.empty(), false);
        }

        public static Response of(Expr value, Expr arm) {
            return new Response(value, Optional.of(arm), false);
        }
    }

    /** Returns the usual search of a task: in the arms of its instrument if it has one, and else of its treatment. */
    public static Search of(Task task) {
        boolean instrumented = task.inputs().contains(Input.INSTRUMENT);
        if (instrumented && task.arms(Input.INSTRUMENT).isEmpty()) {
            // The equations need only what the covariates alone leave of each column.
            return new Search(
                    Stream.of(outcomes(task), values(task, Input.TREATMENT), values(task, Input.INSTRUMENT))
                            .flatMap(List::stream)
                            .map(Response::of)
                            .toList(),
                    Optional.empty(),
                    Optional.empty());
        }
        return of(
                task,
                task.arms(instrumented ? Input.INSTRUMENT : Input.TREATMENT),
                instrumented ? Optional.empty() : task.focalArm());
    }

    /**
     * Returns the search for the outcome given the treatment, and for the treatment. With an instrument, that is given the instrument,
     * which is searched last.
     */
    public static Search of(Task task, Optional<Arms> arms, Optional<Arm> focal) {
        List<Expr> chain = task.inputs().contains(Input.OUTCOME) ? outcomes(task) : List.of();
        List<Response> responses = new ArrayList<>();
        for (Input input : List.of(Input.TREATMENT, Input.INSTRUMENT)) {
            List<Expr> causes = values(task, input);
            if (!causes.isEmpty()) {
                for (Expr effect : chain) {
                    boolean brief = task.standIns().indexOf(effect) > 0;
                    causes.forEach(cause -> responses.add(new Response(effect, Optional.of(cause), brief)));
                }
                chain = causes;
            }
        }
        chain.forEach(last -> responses.add(Response.of(last)));
        return new Search(responses, arms, focal);
    }

    /** Returns what terms should predict of the outcome: itself, or what a stage puts in its place. Of units, they predict its change too. */
    public static List<Expr> outcomes(Task task) {
        if (!task.standIns().isEmpty()) {
            return task.standIns();
        }
        Expr last = task.outcome().standardised();
        if (!task.followsUnits() || task.history().periods() == 1) {
            return List.of(last);
        }
        Expr change = last.minus(task.history().at(last, 0));
        // A unit that is not seen in the first period has no change.
        return List.of(change.when(change.minus(change).is(0)), last);
    }

    /** Returns the indicators of an input's arms or else its standardised columns, as they are searched. */
    public static List<Expr> values(Task task, Input input) {
        if (!task.inputs().contains(input)) {
            return List.of();
        }
        return task.arms(input).map(Search::indicators).orElseGet(() -> {
            List<Covariate> columns = task.columns(input);
            return columns.size() > MOST_INSTRUMENTS
                    ? List.of()
                    : columns.stream()
                            .sorted(Comparator.comparing(Covariate::name))
                            .map(Covariate::standardised)
                            .toList();
        });
    }

    /** Of many arms each is searched, in an order that does not depend on which is the reference. */
    private static List<Expr> indicators(Arms arms) {
        return arms.all().size() == 2
                ? List.of(arms.indicator())
                : arms.all().stream()
                        .sorted(Comparator.comparing(Arm::level))
                        .map(Arm::indicator)
                        .toList();
    }
}
