package org.counterweight.estimators.learners;

import jakarta.inject.Inject;
import java.util.List;
import java.util.Optional;
import org.counterweight.core.internal.Kernel;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.spi.Learner;

/** Neural networks at each setting of a grid. Asked for one regression, it takes the first. */
abstract class NetworkLearner extends NamedProvider implements Learner {
    private final boolean joint;

    @Inject
    Kernel kernel;

    NetworkLearner(String id, String summary, boolean joint) {
        super(id, summary, NetworkGrid.GRID, NetworkGrid.COUNT);
        this.joint = joint;
    }

    @Override
    public final List<Learner> variants(Task task) {
        return new NetworkGrid(task, kernel).variants(id(), joint);
    }

    @Override
    public final Optional<Regression> regression(Task task, boolean binary) {
        return variants(task).get(0).regression(task, binary);
    }
}
