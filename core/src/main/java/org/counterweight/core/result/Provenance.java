package org.counterweight.core.result;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.counterweight.core.Assumption;
import org.counterweight.core.Estimand;
import org.counterweight.core.Measure;
import org.counterweight.core.Quantity;
import org.counterweight.core.Scale;

/** What is needed to repeat an analysis. Only the engine implements this; later releases may add methods. */
public interface Provenance {
    /** Returns the version of Counterweight. */
    String version();

    /** Returns the estimator's id. */
    String estimator();

    /** Returns which of the estimator's variants ran, such as "balanced form", if it has several. */
    default Optional<String> variant() {
        return Optional.empty();
    }

    /**
     * Returns the {@link #quantity}, where it is one of the usual ones.
     *
     * @throws IllegalStateException if it is another
     */
    Estimand estimand();

    /** Returns what was estimated. */
    default Quantity quantity() {
        return estimand();
    }

    /** Returns what the estimator assumes. */
    default Assumption assumption() {
        return Assumption.UNCONFOUNDED;
    }

    /** Returns that, and all else that the result rests on. Each completes "It assumes". */
    default List<String> assumes() {
        return List.of(assumption().text());
    }

    /** Returns how the outcomes were compared, if that was not the estimator's own way. */
    default Optional<Measure> measure() {
        return Optional.empty();
    }

    /** Returns what kind of number the estimate is. */
    default Scale scale() {
        return measure().map(Measure::scale).orElse(quantity().scale());
    }

    /** Returns the columns in each role, keyed by the role's flag: outcome, treatment, covariates and so on. */
    Map<String, List<String>> columns();

    /** Returns every setting that applied, defaults included, keyed and written as on the command line. */
    Map<String, String> options();
}
