package org.counterweight.estimators.survival;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Index;
import org.counterweight.core.model.Solution;
import org.counterweight.core.rows.Batch;

/** Restates pseudo-values so that the passes which use them cost little. */
final class PseudoValues {

    private PseudoValues() {}

    /**
     * Returns pseudo-values as their values at a solution, which are kept, plus what any change in its parameters adds to their weighted mean, to first
     * order. That mean has the same influence as before.
     */
    static Expr linear(Solution solution, Expr values, Expr weight) {
        Expr bound = solution.bind(values).costly();
        if (values.indices().isEmpty()) {
            return bound;
        }
        Expr weights = solution.bind(weight);
        Batch batch = solution.sample().batch();
        Batch.Total total = batch.sum(weights);
        // This pass works out most of the values anyway.
        batch.sum(bound.when(weights));
        Map<Index, Batch.Total> slopes = new LinkedHashMap<>();
        values.indices()
                .forEach(index -> slopes.put(
                        index,
                        batch.sum(
                                solution.bind(values.derivative(index))
                                        .times(weights)
                                        .when(weights),
                                index.design())));
        Expr change = Expr.zero();
        for (Map.Entry<Index, Batch.Total> slope : slopes.entrySet()) {
            Index index = slope.getKey();
            change = change.plus(index.parameter()
                    .combination(Arrays.stream(slope.getValue().vector())
                            .map(sum -> sum / total.scalar())
                            .toArray()));
        }
        return bound.plus(change.minus(solution.value(change)));
    }
}
