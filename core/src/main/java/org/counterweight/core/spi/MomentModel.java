package org.counterweight.core.spi;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.counterweight.core.Assumption;
import org.counterweight.core.Input;
import org.counterweight.core.Quantity;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Step;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Task.History;
import org.counterweight.core.plugin.Provider;
import org.counterweight.core.plugin.Settings;

/**
 * An estimator, as the engine sees it. To write one, extend {@link Estimator}. It states its equations as {@link Step}s and names its target; weights, clusters, groups, derivatives,
 * threads and the variance are the framework's work.
 */
public sealed interface MomentModel extends Provider permits Estimator {
    /**
     * Fits the model. It is called once for the whole sample and once for each group.
     *
     * @throws org.counterweight.core.NoSolutionException if the data cannot give an answer
     */
    Fit fit(Task task);

    /** Returns the parts that columns play in it. Any other is refused. */
    List<Input> inputs();

    /** Returns what it can estimate. The first is the default. */
    List<Quantity> quantities();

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

    Assumption assumption();

    /** Returns whether it can sweep large categories out as {@link org.counterweight.core.model.FixedEffects}, so that they need no terms. */
    default boolean sweeps() {
        return false;
    }

    /** Returns whether it {@link #sweeps} even where an instrument is a large category too. */
    default boolean sweepsBesideInstrument() {
        return false;
    }

    /** Returns the flag that makes it the default estimator of any call that gives it. */
    Optional<String> chosenBy();

    /**
     * Refuses, before any data are read, a call that it cannot serve. Returns how it compares the outcomes, unless that is by their means.
     *
     * @throws org.counterweight.core.InputException with the reason
     */
    default Optional<Quantity.Measure> prepare(Settings settings) {
        return Optional.empty();
    }

    /** Returns the input that plays the part of the outcome, or of a unit's time, in a call. An event may stand for the outcome, say. */
    default Input playing(Input part, Settings settings) {
        return part;
    }

    /** Returns whether it takes units with histories in place of the table's rows. */
    History.Need units();

    Set<Variation> variation(Settings settings);

    Comparison comparison(Settings settings);
}
