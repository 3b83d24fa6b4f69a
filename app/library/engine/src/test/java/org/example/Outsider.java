package org.example;

import java.util.List;
import java.util.function.Function;
import org.counterweight.core.Assumption;
import org.counterweight.core.Input;
import org.counterweight.core.Quantity;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.spi.Declaration;
import org.counterweight.core.spi.Estimator;

/** An estimator from outside the project, whose method is given to it. */
public final class Outsider extends Estimator {
    private final Function<Task, Fit> method;

    public Outsider(
            String id, Quantity quantity, List<Input> inputs, List<Option<?>> options, Function<Task, Fit> method) {
        super(Declaration.of(id, "An outside author's.", Assumption.UNCONFOUNDED)
                .estimating(quantity)
                .from(inputs.toArray(Input[]::new))
                .taking(options));
        this.method = method;
    }

    @Override
    public Fit fit(Task task) {
        return method.apply(task);
    }
}
