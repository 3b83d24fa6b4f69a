package org.counterweight.core.result;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.counterweight.core.result.Inference.TestResult;

/**
 * An analysis of the whole sample and of each group. Any of them may have failed without stopping the others.
 *
 * @param column the column that defines the groups
 * @param overall the attempt on all groups together
 * @param groups the attempt in each group, in the order of their labels
 * @param equality the test that the effects are equal in the groups that have one, if at least two do
 */
public record GroupedEstimate(
        String column, Attempt overall, Map<String, Attempt> groups, Optional<TestResult> equality) {
    public GroupedEstimate {
        groups = Collections.unmodifiableMap(new LinkedHashMap<>(groups));
    }
}
