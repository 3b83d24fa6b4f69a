package org.example;

import java.util.List;
import java.util.function.Function;
import org.counterweight.core.Input;
import org.counterweight.core.Quantity;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.spi.Estimator;

/** An estimator from outside the project, whose method is given to it. */
@SuppressWarnings("deprecation") // Released plugins are written this way.
public final class Outsider extends Estimator {
    private final Function<Task, Fit> method;
    private final List<Option<?>> options;

    public Outsider(
            String id, Quantity quantity, List<Input> inputs, List<Option<?>> options, Function<Task, Fit> method) {
        super(id, "An outside author's.", quantity, inputs.toArray(Input[]::new));
        this.options = options;
        this.method = method;
    }

    @Override
    public List<Option<?>> options() {
        return options;
    }

    @Override
    public Fit fit(Task task) {
        return method.apply(task);
    }
}
