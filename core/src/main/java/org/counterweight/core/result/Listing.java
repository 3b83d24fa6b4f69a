package org.counterweight.core.result;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.counterweight.core.Label;

/**
 * A table of plain figures, without errors.
 *
 * @param name its title, which also heads the rows' names
 * @param columns what each figure is
 * @param rows each row's name and figures, in order
 */
public record Listing(Label name, List<Label> columns, Map<String, List<Double>> rows) {
    /** The id of the listing of each arm's covariates, whose columns are those before weighting and then the same after it. */
    public static final String TABLE_ONE = "table-1";

    public Listing {
        columns = List.copyOf(columns);
        rows = Collections.unmodifiableMap(new LinkedHashMap<>(rows));
    }
}
