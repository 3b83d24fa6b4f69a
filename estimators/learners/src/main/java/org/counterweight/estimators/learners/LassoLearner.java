package org.counterweight.estimators.learners;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.OutcomeModel;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.rows.Summary;
import org.counterweight.core.spi.Learner;
import org.counterweight.core.spi.StandardOptions;

/** The lasso: logistic for the treatment, and linear for the outcome within each arm. */
public final class LassoLearner implements Learner {
    private static final Option<Integer> DEGREE = Option.integer(
                    "lasso-degree", "The degree of the lasso's terms.", 1, 10)
            .withDefault("2");

    @Override
    public String id() {
        return "lasso";
    }

    @Override
    public String summary() {
        return "Predicts both by L1-penalised regression, with the penalty chosen by AIC.";
    }

    @Override
    public List<Option<?>> options() {
        return List.of(StandardOptions.BASIS, DEGREE, StandardOptions.INTERACTIONS);
    }

    @Override
    public List<Model> models(Task task) {
        Design raw = task.sieve()
                .expansion(task.settings().get(DEGREE), task.settings().get(StandardOptions.INTERACTIONS));
        List<Summary> spreads = task.sample().summarise(raw.terms());
        int[] varying = IntStream.range(0, raw.size())
                .filter(j -> !spreads.get(j).isConstant())
                .toArray();
        Design design = Design.CONSTANT.with(Design.of(
                Arrays.stream(varying).mapToObj(raw.names()::get).toList(),
                Arrays.stream(varying)
                        .mapToObj(j -> raw.terms()
                                .get(j)
                                .standardised(
                                        spreads.get(j).mean(), spreads.get(j).deviation()))
                        .toList()));
        Summary scale = task.outcome().summary();
        Arms arms = task.treatment();
        return List.of(new Model(id(), (training, seed) -> {
            Function<Arm, Expr> outcome = arm -> new LassoPath(
                            training.where(arm.indicator()),
                            design,
                            task.outcome().standardised(),
                            false)
                    .best()
                    .times(scale.deviation())
                    .plus(scale.mean());
            return new Prediction(
                    Optional.of(new LassoPath(training, design, arms.indicator(), true)
                            .best()
                            .expit()),
                    Optional.of(new OutcomeModel(outcome.apply(arms.treated()), outcome.apply(arms.control()))));
        }));
    }
}
