package org.counterweight.core.spi;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.counterweight.core.Assumption;
import org.counterweight.core.Estimand;
import org.counterweight.core.Input;
import org.counterweight.core.Quantity;
import org.counterweight.core.model.Task.History;
import org.counterweight.core.plugin.Option;

/**
 * All that is known of an {@link Estimator} before it meets any data. Flags, help and refusals derive from it. It is immutable.
 *
 * <pre>{@code
 * Declaration.of("overlap", "Overlap weighting.", Assumption.UNCONFOUNDED)
 *         .estimating(Estimand.ATO)
 *         .comparing(Comparison.WEIGHTED_ARMS)
 *         .taking(StandardOptions.TERMS)
 * }</pre>
 */
public final class Declaration {
    final String id;
    final String summary;
    final Assumption assumption;
    List<Quantity> quantities = List.of(Estimand.ATE);
    List<Input> inputs = List.of(Input.OUTCOME, Input.TREATMENT, Input.COVARIATES);
    List<Option<?>> options = List.of();
    Comparison comparison = Comparison.NONE;
    Set<Variation> variation = Set.of();
    History.Need units = History.Need.NONE;
    Optional<String> chosenBy = Optional.empty();

    private Declaration(String id, String summary, Assumption assumption) {
        this.id = id;
        this.summary = summary;
        this.assumption = assumption;
    }

    /** Declares an estimator of the ATE from the outcome, the treatment and any covariates, with no options. */
    public static Declaration of(String id, String summary, Assumption assumption) {
        return new Declaration(id, summary, assumption);
    }

    /** Names what it can estimate. The first is the default. */
    public Declaration estimating(Quantity first, Quantity... others) {
        return changed(copy -> copy.quantities =
                Stream.concat(Stream.of(first), Stream.of(others)).toList());
    }

    /** Names the parts that columns play. Any other is refused. */
    public Declaration from(Input... parts) {
        return changed(copy -> copy.inputs = List.of(parts));
    }

    /**
     * Takes a long table by {@code --unit} and {@code --time}. The task then has one row for each unit, with the covariates of its first period and
     * the treatment and outcome of its last, and a {@link History} of the rest.
     */
    public Declaration followingUnits(History.Need periods) {
        return changed(copy -> copy.units = periods);
    }

    /** Makes it the default estimator of a call that gives one of its own inputs or options. */
    public Declaration chosenBy(String flag) {
        return changed(copy -> copy.chosenBy = Optional.of(flag));
    }

    public Declaration comparing(Comparison what) {
        return changed(copy -> copy.comparison = what);
    }

    public Declaration offering(Variation... kinds) {
        return changed(copy -> copy.variation = Set.of(kinds));
    }

    /** Adds options. The condition or default of each may read those before it. */
    public Declaration taking(List<Option<?>> more) {
        return changed(copy ->
                copy.options = Stream.concat(options.stream(), more.stream()).toList());
    }

    public Declaration taking(Option<?>... more) {
        return taking(List.of(more));
    }

    private Declaration changed(Consumer<Declaration> change) {
        Declaration copy = new Declaration(id, summary, assumption);
        copy.quantities = quantities;
        copy.inputs = inputs;
        copy.options = options;
        copy.comparison = comparison;
        copy.variation = variation;
        copy.units = units;
        copy.chosenBy = chosenBy;
        change.accept(copy);
        return copy;
    }
}
