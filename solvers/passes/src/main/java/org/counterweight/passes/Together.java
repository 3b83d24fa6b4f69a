package org.counterweight.passes;

import java.util.ArrayList;
import java.util.List;
import org.counterweight.core.expr.RowBlock;
import org.counterweight.core.rows.Pass;

/** Several passes as one. */
public record Together(List<Pass<?>> passes) implements Pass<List<Object>> {
    @Override
    public List<Object> over(RowBlock block) {
        List<Object> sums = new ArrayList<>(passes.size());
        for (Pass<?> pass : passes) {
            sums.add(pass.over(block));
        }
        return sums;
    }

    @Override
    @SuppressWarnings("unchecked") // Each sum comes from the pass at the same position.
    public List<Object> merge(List<Object> earlier, List<Object> later) {
        for (int position = 0; position < passes.size(); position++) {
            Pass<Object> pass = (Pass<Object>) passes.get(position);
            earlier.set(position, pass.merge(earlier.get(position), later.get(position)));
        }
        return earlier;
    }

    @Override
    public int grain() {
        return passes.stream().mapToInt(Pass::grain).max().orElse(1);
    }

    @Override
    @SuppressWarnings("unchecked") // Each sum comes from the pass at the same position.
    public List<Object> extend(List<Object> earlier, RowBlock block) {
        for (int position = 0; position < passes.size(); position++) {
            earlier.set(position, ((Pass<Object>) passes.get(position)).extend(earlier.get(position), block));
        }
        return earlier;
    }

    /** Returns the pass that does several, with their sums in the same order. What their formulas share is computed once. */
    public static Pass<List<Object>> of(List<Pass<?>> passes) {
        return new Together(List.copyOf(passes));
    }
}
