package org.counterweight.estimators.unconfounded;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.ArmMeans;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Failure;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.OutcomeModel;
import org.counterweight.core.model.Propensity;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.TargetSet;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.model.Weighting;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.spi.Learner;
import org.counterweight.core.spi.StandardOptions;

/**
 * The one propensity and one outcome model of a doubly robust estimator. What learners or columns do not give is fitted
 * by logistic regression, and by least squares within each arm, and stacked for the variance.
 */
record WorkingModels(PropensityWeights weights, OutcomeModel outcome, Solution solution, UnaryOperator<Fit> notes) {
    private static final Option<Double> CLIP = Option.number(
                    "clip", "Keep learnt propensities this far from 0 and 1.", 1e-6, 0.25)
            .withDefault("0.01")
            .onlyIf(settings -> settings.find(StandardOptions.LEARNERS).isPresent(), "with --learners");

    static List<Option<?>> options() {
        List<Option<?>> options = new ArrayList<>(List.of(
                PropensityWeights.COLUMNS,
                Predictions.TREATED,
                Predictions.CONTROL,
                StandardOptions.LEARNERS,
                StandardOptions.FOLDS,
                CLIP,
                ModelChoice.CRITERION));
        StandardOptions.TERMS.forEach(option -> options.add(option.onlyIf(
                settings -> settings.find(StandardOptions.LEARNERS).isEmpty()
                        && (settings.find(PropensityWeights.COLUMNS).isEmpty()
                                || settings.find(Predictions.TREATED).isEmpty()),
                "to models and learners that are fitted on terms")));
        return options;
    }

    static WorkingModels fit(Task task) {
        Map<String, Learner.Prediction> learnt = Predictions.learnt(task);
        Map<String, Learner.Prediction> candidates = new LinkedHashMap<>(learnt);
        candidates.putAll(columns(task));
        boolean propensities = candidates.values().stream()
                .anyMatch(model -> model.propensity().isPresent());
        if (!learnt.isEmpty()
                && !(propensities
                        && candidates.values().stream()
                                .anyMatch(model -> model.outcome().isPresent()))) {
            throw new InputException("None of the --learners predicts the " + (propensities ? "outcome" : "treatment")
                    + ". Add one that does.");
        }
        ModelChoice choice = ModelChoice.among(task, candidates);
        UnaryOperator<Fit> notes =
                fit -> choice.selection().map(fit::withSelection).orElse(fit);
        Optional<Expr> chance = choice.chosen().propensity();
        if (chance.isPresent()
                && learnt.values().stream()
                        .anyMatch(model ->
                                model.propensity().equals(choice.chosen().propensity()))) {
            double least = task.settings().get(CLIP);
            Expr clipped = chance.get().clamped(least, 1 - least);
            long moved = Math.round(task.sample()
                    .withWeight(Expr.one())
                    .sum(clipped.minus(chance.get()).is(0).complement()));
            chance = Optional.of(clipped);
            notes = moved == 0
                    ? notes
                    : also(
                            notes,
                            fit -> fit.withWarning(
                                    new Warning(
                                            "propensities-clipped",
                                            "The learnt propensity was within " + Phrases.number(least)
                                                    + " of 0 or 1 in " + Phrases.count(moved, "row")
                                                    + ", and was moved to that bound. The arms overlap poorly there; see whether the estimate changes with --clip.")));
        }
        PropensityWeights weights = chance.map(known -> new PropensityWeights(task, Propensity.known(task, known)))
                .orElseGet(() -> PropensityWeights.logistic(task, task.terms()));
        if (choice.chosen().outcome().isPresent()) {
            return new WorkingModels(
                    weights,
                    choice.chosen().outcome().get(),
                    weights.propensity().solution(),
                    notes);
        }
        return withLeastSquares(task, weights, notes);
    }

    private static Map<String, Learner.Prediction> columns(Task task) {
        Map<String, Learner.Prediction> columns = new LinkedHashMap<>();
        Propensity.checked(task.columns(PropensityWeights.COLUMNS), false)
                .forEach(column -> columns.put(
                        "column " + column.name(),
                        new Learner.Prediction(Optional.of(column.value()), Optional.empty())));
        List<Covariate> treated = task.columns(Predictions.TREATED);
        List<Covariate> control = task.columns(Predictions.CONTROL);
        if (treated.size() != control.size()) {
            throw new InputException(
                    "--treated-outcome-columns and --control-outcome-columns go in pairs here. Name as many in one as in the other.");
        }
        for (int j = 0; j < treated.size(); j++) {
            columns.put(
                    "columns " + treated.get(j).name() + ", " + control.get(j).name(),
                    new Learner.Prediction(
                            Optional.empty(),
                            Optional.of(new OutcomeModel(
                                    treated.get(j).value(), control.get(j).value()))));
        }
        return columns;
    }

    /** The focal arm's own model cancels from the ATT or ATC, so it is not fitted. */
    private static WorkingModels withLeastSquares(Task task, PropensityWeights weights, UnaryOperator<Fit> notes) {
        Terms terms = task.terms();
        Solution solution = weights.propensity().solution();
        List<Expr> predictions = new ArrayList<>();
        for (Arm arm : task.treatment().all()) {
            if (!task.focalArm().equals(Optional.of(arm))) {
                Parameter line = Parameter.of("outcome", terms.design());
                Failure failure = new Failure(
                        "The outcome cannot be regressed on the covariates among " + arm.description(),
                        "Leave out covariates that are constant there.");
                solution = solution.then(Equations.of(
                                line,
                                task.outcome().centred().minus(line.index()).when(arm.indicator()),
                                terms.design())
                        .failingWith(failure));
                predictions.add(line.index().plus(task.outcome().summary().mean()));
            }
        }
        OutcomeModel outcome = new OutcomeModel(predictions.get(predictions.size() - 1), predictions.get(0));
        return new WorkingModels(
                weights,
                outcome,
                solution,
                also(
                        notes,
                        fit -> fit.withTerms("outcome", terms)
                                .withOutcomeModel(() -> OutcomeModel.leastSquares(
                                        task, task.sample(), terms.design(), terms.design()))));
    }

    private static UnaryOperator<Fit> also(UnaryOperator<Fit> first, UnaryOperator<Fit> second) {
        return fit -> second.apply(first.apply(fit));
    }

    Fit describe(Task task, Fit fit) {
        return notes.apply(weights.describe(fit).withOutcomeModel(() -> outcome));
    }

    /** Returns the mean predicted effect plus each arm's weighted residuals, over the target's total or, if normalised, the arm's. */
    Fit augmented(Task task, boolean normalised) {
        Weighting weighting = weights.weighting();
        Expr residual = task.outcome().value().minus(outcome.observed(task.treatment()));
        double centre = task.outcome().summary().mean();
        Function<Arm, Expr> predicted =
                arm -> (arm.equals(task.treatment().treated()) ? outcome.treated() : outcome.control())
                        .minus(centre)
                        .times(weighting.target());
        if (!normalised) {
            return describe(
                    task,
                    Totals.fit(
                            task,
                            solution,
                            weighting.target(),
                            arm -> predicted.apply(arm).plus(residual.times(weighting.in(arm))),
                            centre));
        }
        ArmMeans residuals = ArmMeans.of("residual", residual, weighting);
        Fit means = Totals.fit(task, solution.then(residuals.equations()), weighting.target(), predicted, centre);
        return describe(
                task,
                Fit.of(means.solution(), means.target().plus(residuals.difference()))
                        .withTargets(TargetSet.arms(IntStream.range(0, 2)
                                .mapToObj(j -> means.comparedMeans()
                                        .get(j)
                                        .plus(residuals.all().get(j)))
                                .toList())));
    }
}
