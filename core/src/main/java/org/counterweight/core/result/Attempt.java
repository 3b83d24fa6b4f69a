package org.counterweight.core.result;

import java.util.function.Supplier;
import org.counterweight.core.CounterweightException;

/** An estimate, or the reason why there is none. */
public sealed interface Attempt {
    /**
     * An attempt that gave an estimate.
     *
     * @param estimate the estimate
     */
    record Success(Estimate estimate) implements Attempt {}

    /**
     * An attempt that did not.
     *
     * @param error the reason
     */
    record Failed(CounterweightException error) implements Attempt {}

    /** Returns the estimate, or throws the reason why there is none. */
    default Estimate orThrow() {
        if (this instanceof Success success) {
            return success.estimate();
        }
        throw ((Failed) this).error();
    }

    /** Returns the estimate that some work gives, or the reason that it throws. */
    static Attempt of(Supplier<Estimate> work) {
        try {
            return new Success(work.get());
        } catch (CounterweightException failure) {
            return new Failed(failure);
        }
    }
}
