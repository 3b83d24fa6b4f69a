package org.counterweight.passes;

import java.util.function.Supplier;
import org.counterweight.algebra.Matrix;
import org.counterweight.core.InputException;

/** Makes a matrix that is too large a fault of the call, which its user can mend. */
public final class Density {
    private Density() {}

    /** Does some work that may ask for such a matrix. */
    public static <T> T limited(Supplier<T> work) {
        try {
            return work.get();
        } catch (Matrix.TooLarge large) {
            throw new InputException(String.valueOf(large.getMessage()), large);
        }
    }

    /** Refuses so many terms that would each meet every other. A pass may run on another machine, from which only such a refusal comes back whole. */
    static void require(long height, long width) {
        limited(() -> {
            Matrix.requireDense(height, width);
            return height;
        });
    }
}
