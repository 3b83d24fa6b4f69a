package org.counterweight.estimators.learners;

import jakarta.inject.Inject;
import java.util.List;
import java.util.Optional;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.rows.Kernel;
import org.counterweight.core.spi.Learner;

/** One network whose hidden layers serve both heads. */
public final class JointNetworkLearner implements Learner {
    @Inject
    Kernel kernel;

    @Override
    public String id() {
        return "joint-network";
    }

    @Override
    public String summary() {
        return "Predicts both by one neural network with two heads.";
    }

    @Override
    public List<Option<?>> options() {
        return List.of(NetworkGrid.GRID, NetworkGrid.COUNT);
    }

    @Override
    public List<Learner> variants(Task task) {
        return new NetworkGrid(task, kernel).variants(id(), true);
    }

    @Override
    public Optional<Regression> regression(Task task, boolean binary) {
        return variants(task).get(0).regression(task, binary);
    }
}
