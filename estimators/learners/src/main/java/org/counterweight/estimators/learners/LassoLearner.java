package org.counterweight.estimators.learners;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.rows.Summary;
import org.counterweight.core.spi.Learner;
import org.counterweight.core.spi.StandardOptions;

/** The lasso: logistic for the treatment, and linear for the outcome within each arm. */
public final class LassoLearner extends NamedProvider implements Learner {
    private static final Option<Integer> DEGREE = Option.integer(
                    "lasso-degree", "The degree of the lasso's terms.", 1, 10)
            .withDefault("2");

    public LassoLearner() {
        super(
                "lasso",
                "Predicts both by L1-penalised regression, with the penalty chosen by AIC.",
                StandardOptions.BASIS,
                DEGREE,
                StandardOptions.INTERACTIONS);
    }

    @Override
    public Optional<Regression> regression(Task task, boolean binary) {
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
        return Optional.of((training, response, seed) -> {
            Expr index = new LassoPath(training, design, response, binary).best();
            return binary ? index.expit() : index;
        });
    }
}
