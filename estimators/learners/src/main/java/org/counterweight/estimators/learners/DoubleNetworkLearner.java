package org.counterweight.estimators.learners;

import jakarta.inject.Inject;
import java.util.List;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.rows.Kernel;
import org.counterweight.core.spi.Learner;

/** A network for the outcome and another for the treatment. */
public final class DoubleNetworkLearner implements Learner {
    @Inject
    Kernel kernel;

    @Override
    public String id() {
        return "double-network";
    }

    @Override
    public String summary() {
        return "Predicts both by two separate neural networks.";
    }

    @Override
    public List<Option<?>> options() {
        return List.of(NetworkGrid.GRID, NetworkGrid.COUNT);
    }

    @Override
    public List<Model> models(Task task) {
        return new NetworkGrid(task, kernel).models(id(), false);
    }
}
