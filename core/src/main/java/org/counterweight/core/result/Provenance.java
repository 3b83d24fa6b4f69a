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
    Optional<String> variant();

    /**
     * Returns the {@link #quantity}, where it is one of the usual ones.
     *
     * @throws IllegalStateException if it is another
     */
    Estimand estimand();

    /** Returns what was estimated. */
    Quantity quantity();

    /** Returns what the estimator assumes. */
    Assumption assumption();

    /** Returns that, and all else that the result rests on. Each completes "It assumes". */
    List<String> assumes();

    /** Returns how the outcomes were compared, if that was not the estimator's own way. */
    Optional<Measure> measure();

    /** Returns what kind of number the estimate is. */
    default Scale scale() {
        return measure().map(Measure::scale).orElse(quantity().scale());
    }

    /** Returns the columns in each role, keyed by the role's flag: outcome, treatment, covariates and so on. */
    Map<String, List<String>> columns();

    /** Returns every setting that applied, defaults included, keyed and written as on the command line. */
    Map<String, String> options();
}
