package org.counterweight.core.spi;

import java.util.List;
import java.util.Set;
import org.counterweight.core.Assumption;
import org.counterweight.core.Estimand;
import org.counterweight.core.Input;
import org.counterweight.core.Quantity;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Settings;

/** The way to write an estimator: give a {@link Declaration} to the constructor, and state the equations in {@link #fit}. */
public abstract class Estimator implements MomentModel {
    private final Declaration declared;

    protected Estimator(Declaration declared) {
        this.declared = declared;
    }

    /**
     * Declares an estimator of one quantity.
     *
     * @deprecated Give a {@link Declaration}.
     */
    @Deprecated
    protected Estimator(String id, String summary, Quantity quantity, Input... inputs) {
        this(Declaration.of(id, summary, Undeclared.assumption(List.of(inputs)))
                .estimating(quantity)
                .from(inputs)
                .comparing(Comparison.UNDECLARED));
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
        return declared.inputs;
    }

    @Override
    public final List<Quantity> quantities() {
        return declared.quantities;
    }

    @Override
    public final List<Estimand> estimands() {
        return declared.quantities.stream()
                .filter(Estimand.class::isInstance)
                .map(Estimand.class::cast)
                .toList();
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
        return declared.comparison == Comparison.UNDECLARED
                ? MomentModel.super.comparison(settings)
                : declared.comparison;
    }

    @Override
    public Set<Variation> variation(Settings settings) {
        return declared.variation;
    }

    @Deprecated
    @Override
    public boolean lacks(Feature feature, Settings settings) {
        return declared.comparison != Comparison.UNDECLARED
                && (feature == Feature.MEAN_OUTCOMES
                        ? comparison(settings) == Comparison.NONE
                        : comparison(settings) != Comparison.WEIGHTED_ARMS);
    }
}
