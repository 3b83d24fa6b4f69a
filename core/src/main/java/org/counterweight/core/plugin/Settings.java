package org.counterweight.core.plugin;

import java.util.Optional;
import java.util.OptionalInt;
import org.counterweight.core.Estimand;
import org.counterweight.core.Input;
import org.counterweight.core.Quantity;

/** The checked values of the options that apply to one analysis. */
public interface Settings {
    /**
     * Returns the {@link #quantity}, for a model that has only the usual ones.
     *
     * @throws IllegalStateException if it is another
     */
    Estimand estimand();

    Quantity quantity();

    /** Returns the seed from which all randomness must derive. */
    long seed();

    /** Returns the value that was given or the default; it is empty if there is neither or the option does not apply. */
    <T> Optional<T> find(Option<T> option);

    /** Returns the value of an option that applies and has a default. */
    default <T> T get(Option<T> option) {
        return find(option)
                .orElseThrow(() -> new IllegalStateException(
                        "--" + option.name() + " has no value. Declare it in options(), with a default."));
    }

    /** Returns whether the call itself names an option, even one that is declared later. */
    boolean isGiven(Option<?> option);

    /** Returns how an input is coded in this analysis, if it was given. */
    Optional<Input.Coding> coding(Input input);

    /** Returns whether the table has been seen. Until then, an input that may be coded in two ways is taken as arms. */
    boolean isSettled();

    /** Returns whether an input is known to have more than two levels. That is not known before the table is read. */
    boolean hasManyLevels(Input input);

    /** Returns whether the call names its estimator. Where the product chose it, every default must be one that needs no further assumption. */
    boolean namesEstimator();

    /** Returns whether an option applies and has the value {@code auto}, given or by default. */
    default boolean isAuto(Option<OptionalInt> option) {
        return find(option).filter(OptionalInt::isEmpty).isPresent();
    }
}
