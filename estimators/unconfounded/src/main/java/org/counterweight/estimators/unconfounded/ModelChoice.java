package org.counterweight.estimators.unconfounded;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.counterweight.core.InputException;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.OutcomeModel;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.result.Provenance.Selection;
import org.counterweight.core.rows.InMemory;
import org.counterweight.core.spi.Learner;
import org.counterweight.core.spi.StandardOptions;

/** The one propensity and outcome prediction that score best out of fold, by AUC, R-squared or Rostami and Saarela's geo. */
record ModelChoice(Learner.Prediction chosen, Optional<Selection> selection) {
    static final Option<String> CRITERION = Option.choice(
                    "select", "How to pick one model among several.", "geo", "auc", "r-squared")
            .onlyIf(
                    settings -> settings.find(StandardOptions.LEARNERS).isPresent()
                            || Stream.of(PropensityWeights.COLUMNS, Predictions.TREATED)
                                    .anyMatch(option -> settings.find(option)
                                                    .orElse(List.of())
                                                    .size()
                                            > 1),
                    "with --learners or several columns of one kind");

    private static final long RANKED = 1_000_000;

    /** A model that predicts both is taken whole. One that predicts only one is paired with each model of the other. */
    static ModelChoice among(Task task, Map<String, Learner.Prediction> models) {
        Map<String, Learner.Prediction> pairs = new LinkedHashMap<>();
        models.forEach((first, treatment) -> models.forEach((second, outcome) -> {
            boolean partial =
                    treatment.outcome().isEmpty() || outcome.propensity().isEmpty();
            if (treatment.propensity().isPresent()
                    && outcome.outcome().isPresent()
                    && (partial || first.equals(second))) {
                pairs.put(
                        first.equals(second) ? first : first + " with " + second,
                        new Learner.Prediction(treatment.propensity(), outcome.outcome()));
            }
        }));
        Map<String, Learner.Prediction> options = pairs.isEmpty() ? models : pairs;
        if (options.size() <= 1) {
            return new ModelChoice(
                    options.values().stream()
                            .findFirst()
                            .orElse(new Learner.Prediction(Optional.empty(), Optional.empty())),
                    Optional.empty());
        }
        Map<Expr, Double> areas = new HashMap<>();
        List<Selection.Candidate> candidates = new ArrayList<>();
        options.forEach((name, pair) -> {
            Map<String, Double> losses = new HashMap<>();
            Optional<Double> auc = pair.propensity().map(score -> areas.computeIfAbsent(score, key -> auc(task, key)));
            Optional<Double> fit = pair.outcome().map(model -> rSquared(task, model));
            auc.ifPresent(area -> losses.put("auc", -area));
            fit.ifPresent(share -> losses.put("r-squared", -share));
            if (auc.isPresent() && fit.isPresent()) {
                double somers = Math.max(0, 2 * auc.get() - 1);
                losses.put("geo", -Math.cbrt(fit.get() * somers * (1 - somers)));
            }
            candidates.add(new Selection.Candidate(name, 1, losses, Optional.empty()));
        });
        String criterion = task.settings().get(CRITERION);
        if (!candidates.get(0).losses().containsKey(criterion)) {
            throw new InputException("--select " + criterion + " needs predictions that were not given. Use --select "
                    + candidates.get(0).losses().keySet().iterator().next() + ".");
        }
        // Pairs that share a model tie, and the other criteria then decide.
        Comparator<Selection.Candidate> order = Stream.of(criterion, "r-squared", "auc")
                .map(key -> Comparator.<Selection.Candidate>comparingDouble(
                        candidate -> candidate.losses().getOrDefault(key, 0.0)))
                .reduce(Comparator::thenComparing)
                .orElseThrow();
        int best = candidates.indexOf(Collections.min(candidates, order));
        return new ModelChoice(
                List.copyOf(options.values()).get(best), Optional.of(new Selection("model", candidates, best)));
    }

    private static double rSquared(Task task, OutcomeModel model) {
        Expr residual = task.outcome()
                .value()
                .minus(model.observed(task.treatment()))
                .standardised(0, task.outcome().summary().deviation());
        return 1
                - task.sample().sum(residual.squared()) / (double) task.sample().size();
    }

    /** Returns the weighted chance that a treated row scores above a control, with ties as halves. */
    private static double auc(Task task, Expr score) {
        // Of very many rows on other machines, some rank the models as well as all.
        double[][] rows = (task.isLocal() ? task.inMemory() : InMemory.drawn(task.sample(), task.row(), RANKED))
                .collect(List.of(
                        score, task.treatment().indicator(), task.sample().weight()));
        TreeMap<Double, double[]> weights = new TreeMap<>();
        for (int i = 0; i < rows[0].length; i++) {
            weights.computeIfAbsent(rows[0][i], key -> new double[2])[(int) rows[1][i]] += rows[2][i];
        }
        double controls = 0;
        double treated = 0;
        double wins = 0;
        for (double[] tied : weights.values()) {
            wins += tied[1] * (controls + tied[0] / 2);
            controls += tied[0];
            treated += tied[1];
        }
        return wins / (controls * treated);
    }
}
