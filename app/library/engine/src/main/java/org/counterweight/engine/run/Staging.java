package org.counterweight.engine.run;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Quantity.Measure;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Solution;
import org.counterweight.core.rows.Summary;
import org.counterweight.core.spi.Stage;
import org.counterweight.core.spi.Variation;
import org.counterweight.engine.plan.Plan;
import org.counterweight.engine.sample.SampleTask;

/** Fits an estimator inside its stages. It serves one fit. */
final class Staging {
    private final Plan plan;
    private final List<Stage> stages;
    private SampleTask innermost;
    private Expr factor = Expr.one();

    /**
     * A fit whose solution holds every stage.
     *
     * @param task what the estimator itself was given
     * @param factor by which the stages multiplied each row's weight
     */
    record Staged(Fit fit, SampleTask task, Expr factor) {
        Staged with(UnaryOperator<Fit> notes) {
            return new Staged(notes.apply(fit), task, factor);
        }
    }

    private Staging(Plan plan, List<Stage> stages, SampleTask task) {
        this.stages = stages;
        this.plan = plan;
        innermost = task;
    }

    static Staged fit(Plan plan, List<Stage> stages, SampleTask task) {
        Staging staging = new Staging(plan, stages, task);
        Fit fit = staging.inside(0, task);
        return new Staged(fit, staging.innermost, staging.factor);
    }

    private Fit inside(int depth, SampleTask task) {
        innermost = task;
        if (depth == stages.size()) {
            return plan.model().fit(task);
        }
        Stage stage = stages.get(depth);
        return stage.fit(task, new Stage.Rest() {
            @Override
            public Fit fit() {
                return inside(depth + 1, task);
            }

            @Override
            public Fit fitWeights(Supplier<List<Expr>> standIns, Optional<Stage.Weights> first) {
                task.setStandIns(standIns);
                return first.map(this::fit).orElseGet(this::fit);
            }

            @Override
            public Fit fitIncluding(Design terms) {
                task.setIncluded(terms);
                return fit();
            }

            @Override
            public Fit fit(Stage.Weights weights) {
                Solution steps = weights.solution();
                if (!weights.factor().jumps().isZero()) {
                    // The solver refuses a jump, which the factor's derivative would miss as an equation's does.
                    steps.then(
                            Equations.mean(Parameter.scalar("weights of " + stage.id()), weights.factor(), Expr.one()));
                }
                Summary spread = task.sample()
                        .summarise(List.of(steps.bind(weights.factor())))
                        .get(0);
                if (!(spread.min() >= 0 && spread.mean() > 0)) {
                    throw new NoSolutionException(
                            stage.id() + " gives weights that are negative or undefined. Leave it out.");
                }
                Expr scaled = weights.factor().times(1 / spread.mean());
                factor = factor.times(steps.bind(scaled));
                return inside(depth + 1, task.on(StagedSolution.reweighted(steps, scaled)))
                        .within(inner -> new StagedSolution(steps, scaled, weights.shifts(), inner));
            }

            @Override
            public Set<Variation> variation() {
                return plan.model().variation(task.settings());
            }

            @Override
            public Optional<Measure> measure() {
                return plan.measureInside(depth + 1);
            }
        });
    }
}
