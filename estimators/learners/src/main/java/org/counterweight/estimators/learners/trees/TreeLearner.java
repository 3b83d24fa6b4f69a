package org.counterweight.estimators.learners.trees;

import java.util.List;
import java.util.Optional;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.rows.InMemory;
import org.counterweight.core.spi.Learner;

/** One chain of the {@link SumOfTrees}, for any response. */
public final class TreeLearner extends NamedProvider implements Learner {
    private static final SumOfTrees.Schedule SCHEDULE = new SumOfTrees.Schedule(100, 300, 40, 5);

    public TreeLearner() {
        super("trees", "Predicts both by Bayesian additive regression trees.");
    }

    @Override
    public Optional<Regression> regression(Task task, boolean binary) {
        SumOfTrees.require(task, "Use --learners lasso, or some of the rows.");
        InMemory rows = task.inMemory();
        List<Feature> features = Feature.of(Feature.covariates(task), rows, SumOfTrees.CUTS);
        return Optional.of((training, response, seed) -> {
            double[][] columns = rows.collect(List.of(response, training.weight()));
            SumOfTrees model = new SumOfTrees(features, columns[0], columns[1], binary, SCHEDULE);
            return rows.attach(model.predict(model.sample(seed, () -> {}), features));
        });
    }
}
