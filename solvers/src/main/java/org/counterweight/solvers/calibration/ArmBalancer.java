package org.counterweight.solvers.calibration;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.counterweight.core.Phrases;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Calibration;
import org.counterweight.core.model.Failure;
import org.counterweight.core.model.Maximisation;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Step;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.model.Weighting;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.result.Selection;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.spi.DualObjective;

/** States and solves the calibration of each arm to its target. */
final class ArmBalancer {
    private final Task task;
    private final Arms arms;
    private final Optional<Arm> focal;
    private final DualObjective objective;
    private final Expr target;
    private final Map<Arm, Double> constantWeights = new LinkedHashMap<>();

    /** The weights on one set of terms, with the step that gave each reweighted arm's. */
    record Balanced(Solution solution, Weighting weighting, Terms terms, Map<Arm, Maximisation> steps) {
        Calibration calibration(Optional<Selection> selection) {
            return new Calibration(solution, weighting, terms, selection);
        }
    }

    ArmBalancer(Task task, Arms arms, Optional<Arm> focal, DualObjective objective) {
        this.task = task;
        this.arms = arms;
        this.focal = focal;
        this.objective = objective;
        target = focal.map(Arm::indicator).orElse(Expr.one());
        Batch batch = task.sample().batch();
        Batch.Total goal = batch.sum(target);
        List<Arm> reweighted = arms.all().stream()
                .filter(arm -> !focal.equals(Optional.of(arm)))
                .toList();
        List<Batch.Total> sizes =
                reweighted.stream().map(arm -> batch.sum(arm.indicator())).toList();
        for (int a = 0; a < sizes.size(); a++) {
            constantWeights.put(reweighted.get(a), goal.scalar() / sizes.get(a).scalar());
        }
    }

    Balanced balance(Terms terms, String remedy) {
        Map<Arm, Maximisation> steps = new LinkedHashMap<>();
        Expr weight = focal.map(Arm::indicator).orElse(Expr.zero());
        for (Arm arm : constantWeights.keySet()) {
            Maximisation step = step(arm, terms.design(), remedy);
            steps.put(arm, step);
            weight = weight.plus(step.curve().derivative(step.parameter().index()));
        }

        return new Balanced(
                task.solve(steps.values().toArray(Step[]::new)), new Weighting(arms, weight, focal), terms, steps);
    }

    private Maximisation step(Arm arm, Design design, String remedy) {
        Settings settings = task.settings();
        Parameter dual = Parameter.of("weights of " + arm.description(), design);
        double least = objective.leastWeight(settings);
        double selfCount = focal.isPresent() ? Math.max(0, least) : 0;
        double[] start = new double[design.size()];
        start[0] = objective.indexOf(Objects.requireNonNull(constantWeights.get(arm)) + selfCount, settings);
        String problem = Phrases.sentence(arm.description()) + " cannot be weighted to match "
                + focal.map(Arm::description).orElse("the whole sample");
        return Maximisation.of(
                        dual,
                        objective.rho(dual.index(), settings).minus(dual.index().times(selfCount)),
                        target)
                .over(arm.indicator())
                .withLeastSlope(least - selfCount)
                .allowingLimit()
                .startingAt(Coefficients.none().with(dual, start))
                .failingWith(new Failure(problem, remedy));
    }
}
