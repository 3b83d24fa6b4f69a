package org.counterweight.core.result;

import java.util.List;
import java.util.Map;
import org.counterweight.core.Table;
import org.counterweight.core.Warning;

/**
 * A fit's effect as a formula of the covariates, which can be applied to other rows and saved. It holds no row of the data. Only the engine
 * implements this; it may gain methods.
 */
public interface Predictor {
    /**
     * Returns a row for each of a table's, which needs only the covariates: {@code effect}, {@code effect_error} and {@code note}. A row
     * with an unseen level or an unexpected missing value has no effect, and a note that says so; so has one outside the fitted range,
     * which keeps its effect. The table's warnings count them.
     *
     * @throws org.counterweight.core.InputException if a covariate is absent or of another kind
     */
    Table predict(Table rows);

    /** Returns the warnings for so many rows with each note. */
    List<Warning> warnings(Map<String, Long> notes);

    /** Returns the text of the saved fit. */
    String json();
}
