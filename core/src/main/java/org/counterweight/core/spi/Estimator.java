package org.counterweight.core.spi;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.counterweight.core.Assumption;
import org.counterweight.core.Input;
import org.counterweight.core.Quantity;
import org.counterweight.core.model.Task.History;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Settings;

/** The way to write an estimator: give a {@link Declaration} to the constructor, and state the equations in {@link #fit}. */
public abstract non-sealed class Estimator implements MomentModel {
    private final Declaration declared;

    protected Estimator(Declaration declared) {
        this.declared = declared;
    }

    @Override
    public final String id() {
        return declared.id;
    }

    @Override
    public final String summary() {
        return declared.summary;
    }

    @Override
    public final List<Input> inputs() {
        return declared.units == History.Need.NONE
                ? declared.inputs
                : Stream.concat(declared.inputs.stream(), Stream.of(Input.UNIT, Input.TIME))
                        .distinct()
                        .toList();
    }

    @Override
    public final Optional<String> chosenBy() {
        return declared.chosenBy;
    }

    @Override
    public final History.Need units() {
        return declared.units;
    }

    @Override
    public final List<Quantity> quantities() {
        return declared.quantities;
    }

    @Override
    public List<Option<?>> options() {
        return declared.options;
    }

    @Override
    public Assumption assumption() {
        return declared.assumption;
    }

    /** Returns what was declared. Override it where that depends on the settings. */
    @Override
    public Comparison comparison(Settings settings) {
        return declared.comparison;
    }

    @Override
    public Set<Variation> variation(Settings settings) {
        return declared.variation;
    }
}
