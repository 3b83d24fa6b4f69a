package org.counterweight.core.spi;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.counterweight.core.Assumption;
import org.counterweight.core.Estimand;
import org.counterweight.core.Input;
import org.counterweight.core.Quantity;
import org.counterweight.core.Role;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Step;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Provider;
import org.counterweight.core.plugin.Settings;

/**
 * An estimator, as the engine sees it. To write one, extend {@link Estimator}. It states its equations as {@link Step}s and names its target; weights, clusters, groups, derivatives,
 * threads and the variance are the framework's work.
 */
public interface MomentModel extends Provider {
    /**
     * Fits the model. It is called once for the whole sample and once for each group.
     *
     * @throws org.counterweight.core.NoSolutionException if the data cannot give an answer
     */
    Fit fit(Task task);

    /** Returns the parts that columns play in it: by default the outcome, the treatment and any covariates. Any other is refused. */
    default List<Input> inputs() {
        return Undeclared.inputs(this);
    }

    /** Returns what it can estimate. The first is the default. */
    default List<Quantity> quantities() {
        return List.copyOf(estimands());
    }

    /** Returns its {@link #quantities}, for a model that has only the usual ones. */
    default List<Estimand> estimands() {
        return List.of(Estimand.ATE);
    }

    /**
     * Returns the roles without which it cannot run.
     *
     * @deprecated Declare {@link #inputs}.
     */
    @Deprecated
    default Set<Role> requiredRoles() {
        return Undeclared.roles(this, true);
    }

    /**
     * Returns the roles that it uses if they are given.
     *
     * @deprecated Declare {@link #inputs}.
     */
    @Deprecated
    default Set<Role> optionalRoles() {
        return Undeclared.roles(this, false);
    }

    /** Returns whether the treatment may have more than two levels. The fit must then give {@link org.counterweight.core.model.TargetSet#arms}. */
    default boolean allowsManyArms() {
        return false;
    }

    /** Returns the name of the model's own standard error, if no strategy suits it. The fit must then carry its inference. */
    default Optional<String> ownVariance() {
        return Optional.empty();
    }

    /** Returns whether it takes far longer than most estimators on so many rows. A comparison then runs it only if it is named. */
    default boolean isSlow(long rows) {
        return false;
    }

    /** Names the variant that some settings select, if they change the method enough that every report should say so. */
    default Optional<String> variant(Settings settings) {
        return Optional.empty();
    }

    default Assumption assumption() {
        return Undeclared.assumption(inputs());
    }

    /** Returns whether it can sweep large categories out as {@link org.counterweight.core.model.FixedEffects}, so that they need no terms. */
    default boolean sweeps() {
        return false;
    }

    /** Returns whether it {@link #sweeps} even where an instrument is a large category too. */
    default boolean sweepsBesideInstrument() {
        return false;
    }

    /** Returns why no stage can surround it, if none can, as in "its rows are not its units". */
    default Optional<String> barsStages() {
        return Optional.empty();
    }

    default Set<Variation> variation(Settings settings) {
        return Set.of();
    }

    default Comparison comparison(Settings settings) {
        return Undeclared.comparison(this, settings);
    }

    /**
     * Returns whether its fits are known to lack something that a stage needs.
     *
     * @deprecated Use {@link #comparison}.
     */
    @Deprecated
    default boolean lacks(Feature feature, Settings settings) {
        return false;
    }

    /**
     * What a stage may need of a fit.
     *
     * @deprecated Use {@link Comparison}.
     */
    @Deprecated
    enum Feature {
        /** Two mean outcomes, whose difference is the estimate. */
        MEAN_OUTCOMES,
        /** Weights on the treatment's arms, through which alone the outcome enters the estimate. */
        WEIGHTED_OUTCOMES
    }
}
