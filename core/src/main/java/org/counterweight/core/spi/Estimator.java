package org.counterweight.core.spi;

import java.util.List;
import org.counterweight.core.Estimand;
import org.counterweight.core.Input;
import org.counterweight.core.Quantity;

/** A moment model that declares itself in its constructor, which leaves only {@link #fit} to write. */
public abstract class Estimator implements MomentModel {
    private final String id;
    private final String summary;
    private final Quantity quantity;
    private final List<Input> inputs;

    protected Estimator(String id, String summary, Quantity quantity, Input... inputs) {
        this.id = id;
        this.summary = summary;
        this.quantity = quantity;
        this.inputs = List.of(inputs);
    }

    @Override
    public final String id() {
        return id;
    }

    @Override
    public final String summary() {
        return summary;
    }

    @Override
    public final List<Input> inputs() {
        return inputs;
    }

    @Override
    public final List<Quantity> quantities() {
        return List.of(quantity);
    }

    @Override
    public final List<Estimand> estimands() {
        return quantity instanceof Estimand usual ? List.of(usual) : List.of();
    }
}
