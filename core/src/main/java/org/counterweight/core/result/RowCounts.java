package org.counterweight.core.result;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * What became of the rows.
 *
 * @param read the rows in the table or group
 * @param used the rows behind the estimate
 * @param excluded the rows that did not meet the analysis's condition
 * @param zeroWeight the rows left out because their sampling weight is zero
 * @param missing for each column that cost rows, how many lack it; a row may count under several
 */
public record RowCounts(long read, long used, long excluded, long zeroWeight, Map<String, Long> missing) {
    public RowCounts {
        missing = Collections.unmodifiableMap(new LinkedHashMap<>(missing));
    }
}
