package org.counterweight.core.result;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import org.counterweight.core.Label;

/**
 * How much each column mattered to one part of a model.
 *
 * @param part the part, and what the shares are of
 * @param shares by column, largest first; they sum to 1
 */
public record Importance(Label part, Map<String, Double> shares) {
    public Importance {
        shares = Collections.unmodifiableMap(new LinkedHashMap<>(shares));
    }
}
