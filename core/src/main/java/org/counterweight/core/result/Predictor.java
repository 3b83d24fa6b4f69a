package org.counterweight.core.result;

import java.io.Serializable;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.counterweight.core.Table;
import org.counterweight.core.Warning;

/**
 * A fit's effect as a formula of the covariates, which can be applied to other rows and saved. It holds no row of the data. Only Counterweight
 * implements this; it may gain methods.
 */
public interface Predictor extends Serializable {
    /** What a procedure that makes predictors also is, so that the engine can read them back. */
    interface Loader {
        /** Reads a file with a predictor's {@link #json}. Nothing in it is ever run. */
        Predictor load(Path file);
    }

    /** Returns the terms that it evaluates on a table, as they were written among the covariates. */
    List<String> terms();

    /** Returns those of the terms whose values are labels. */
    List<String> categories();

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
