package org.counterweight.estimators.instrument;

import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.Input;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.FixedEffects;
import org.counterweight.core.model.Task;

/**
 * The columns of two-stage least squares.
 *
 * @param regressors the treatment, and then any others that the instruments serve
 * @param units each instrument's standard deviation, or 1 if it was not standardised
 */
record Variables(Design controls, Design instruments, List<Double> units, Design regressors, Expr outcome) {
    static final Input ENDOGENOUS = Input.of(
                    "endogenous",
                    "Further confounded regressors, which the instruments also serve.",
                    Input.Coding.NUMBER)
            .many()
            .optional();

    static Variables of(Task task, Design controls) {
        Optional<Arms> arms = task.arms(Input.INSTRUMENT);
        List<Covariate> columns = arms.isPresent() ? List.of() : task.columns(Input.INSTRUMENT);
        Exposure treatment = Exposure.of(task);
        Design regressors = Design.of(List.of(treatment.name()), List.of(treatment.value()));
        for (Covariate other : task.inputs().contains(ENDOGENOUS) ? task.columns(ENDOGENOUS) : List.<Covariate>of()) {
            regressors = regressors.with(other.name(), other.centred());
        }
        return new Variables(
                controls,
                arms.map(split -> Design.of(List.of(split.column()), List.of(split.indicator())))
                        .orElseGet(() -> Covariate.terms(columns)),
                arms.isPresent()
                        ? List.of(1.0)
                        : columns.stream()
                                .map(column -> column.summary().deviation())
                                .toList(),
                regressors,
                task.outcome().centred());
    }

    List<Expr> all() {
        return Stream.concat(
                        Stream.of(controls, instruments, regressors).flatMap(design -> design.terms().stream()),
                        Stream.of(outcome))
                .toList();
    }

    Variables withControls(Design kept) {
        return new Variables(kept, instruments, units, regressors, outcome);
    }

    Variables keeping(IntPredicate instrument) {
        return new Variables(
                controls,
                instruments.select(instrument),
                IntStream.range(0, units.size())
                        .filter(instrument)
                        .mapToObj(units::get)
                        .toList(),
                regressors,
                outcome);
    }

    Variables left(FixedEffects effects) {
        return new Variables(
                effects.left(controls),
                effects.left(instruments),
                units,
                effects.left(regressors),
                effects.left(outcome));
    }

    Expr treatment() {
        return regressors.terms().get(0);
    }

    Design tests() {
        return controls.with(instruments);
    }

    Design structure() {
        return controls.with(regressors);
    }
}
