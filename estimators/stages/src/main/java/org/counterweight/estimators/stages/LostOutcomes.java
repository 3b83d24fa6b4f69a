package org.counterweight.estimators.stages;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.counterweight.core.Input;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Failure;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Maximisation;
import org.counterweight.core.model.Step;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Summary;
import org.counterweight.core.spi.Stage;

/**
 * Within each arm, calibrates the rows that have an outcome to all of that arm's rows, with exponential weights. It is right if,
 * given the arm and the terms, the loss of an outcome does not depend on its value.
 */
public final class LostOutcomes extends NamedProvider implements Stage {
    public LostOutcomes() {
        super(
                "lost-outcomes",
                "With --missing weight, weights the rows that have an outcome to stand for all of their arm's.");
    }

    @Override
    public int order() {
        return 20;
    }

    @Override
    public boolean handlesMissing(String policy) {
        return policy.equals("weight");
    }

    @Override
    public List<Input> inputs() {
        return List.of(Input.COVARIATES);
    }

    /** What is measured with the outcome, such as whether a time is censored, is lost with it. */
    @Override
    public Input adapt(Input input) {
        return isOutcome(input) ? input.allowingMissing() : input;
    }

    private static boolean isOutcome(Input input) {
        return input.coding() == Input.Coding.NUMBER && !input.equals(Input.TREATMENT);
    }

    @Override
    public Fit fit(Task task, Rest rest) {
        Expr seen = task.inputs().stream()
                .filter(LostOutcomes::isOutcome)
                .flatMap(input -> task.columns(input).stream())
                .map(Covariate::present)
                .reduce(Expr.one(), Expr::times);
        Design design = StageTerms.of(task)
                .design()
                .with(Covariate.design(task.inputs().stream()
                        .filter(input -> !isOutcome(input)
                                && !input.equals(Input.COVARIATES)
                                && (input.coding() == Input.Coding.NUMBER || input.coding() == Input.Coding.TERMS))
                        .flatMap(input -> task.columns(input).stream())
                        .toList()));
        Batch batch = task.sample().batch();
        record Cell(Arm arm, Batch.Total gram, Batch.Total seen, Supplier<List<Summary>> lost) {}
        Supplier<List<Summary>> overall = batch.summarise(Expr.one(), List.of(seen.complement()));
        List<Cell> cells = cells(task).stream()
                .map(arm -> new Cell(
                        arm,
                        batch.crossProduct(design, arm.indicator(), design),
                        batch.sum(seen.when(arm.indicator())),
                        batch.summarise(arm.indicator(), List.of(seen.complement()))))
                .toList();

        List<Step> steps = new ArrayList<>();
        Expr factor = Expr.zero();
        for (Cell cell : cells) {
            Expr members = cell.arm.indicator();
            if (!(cell.lost.get().get(0).max() > 0)) {
                factor = factor.plus(members);
                continue;
            }
            Failure failure = new Failure(
                    "Among " + cell.arm.description() + ", those with an outcome cannot be weighted to match them all",
                    "Some kind of row has lost every outcome. Merge rare levels, or leave such rows out with --where.");
            if (cell.seen.scalar() == 0) {
                throw failure.because("none has one");
            }
            Parameter tilt = Parameter.of(
                    "weights for lost outcomes among " + cell.arm.description(),
                    StageTerms.independent(design, cell.gram.matrix()));
            double[] start = new double[tilt.size()];
            start[0] = Math.log(cell.seen.scalar() / cell.gram.matrix()[0][0]);
            Expr weight = tilt.index().negate().exp();
            steps.add(Maximisation.of(tilt, weight.negate(), members)
                    .over(seen.when(members))
                    .withLeastSlope(0)
                    .startingAt(Coefficients.none().with(tilt, start))
                    .failingWith(failure));
            factor = factor.plus(weight.when(seen.when(members)));
        }
        double lost =
                Math.rint(overall.get().get(0).mean() * (double) task.sample().size());
        if (steps.isEmpty()) {
            return rest.fit().withStatistic("outcomes-lost", 0);
        }
        Weights weights = new Weights(task.solve(steps.toArray(Step[]::new)), factor, List.of());
        return StageTerms.withEffectiveSize(
                rest.fit(weights).withStatistic("outcomes-lost", lost),
                weights,
                "effective-observed",
                "for lost outcomes",
                "Use fewer covariates.");
    }

    /** Returns the combinations of the arms of every split, or the whole sample if there is none. */
    private static List<Arm> cells(Task task) {
        return task.inputs().stream()
                .flatMap(input -> task.arms(input).stream())
                .map(Arms::all)
                .reduce((first, second) -> first.stream()
                        .flatMap(one -> second.stream()
                                .map(other -> new Arm(
                                        "",
                                        one.description() + " and "
                                                + other.description().replaceFirst("^the (\\w+ )?rows with ", ""),
                                        one.indicator().times(other.indicator()),
                                        0)))
                        .toList())
                .orElseGet(() -> Arms.whole("", task.sample().size()).all());
    }

    @Override
    public List<String> assumes(Settings settings) {
        return List.of("that, given the arm and the covariates, the loss of an outcome does not depend on its value");
    }
}
