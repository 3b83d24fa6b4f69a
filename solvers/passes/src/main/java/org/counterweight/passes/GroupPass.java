package org.counterweight.passes;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.RowBlock;
import org.counterweight.core.rows.Pass;

/** Runs a pass within each of some groups, whose rows in a block are gathered into a smaller one. A row whose code is the count is in no group. */
record GroupPass<T>(Expr code, int count, Pass<T> inner) implements Pass<Map<Integer, T>> {
    @Override
    public Map<Integer, T> over(RowBlock block) {
        int[] codes = Scatter.codes(code, block);
        int[] sizes = new int[count + 1];
        for (int own : codes) {
            sizes[own]++;
        }
        Map<Integer, T> sums = new HashMap<>();
        int largest = Arrays.stream(sizes, 0, count).max().orElse(0);
        if (largest == block.size()) {
            sums.put(codes[0], inner.over(block));
            return sums;
        }
        RowBlock part = new RowBlock(largest);
        IntStream.range(0, count).filter(group -> sizes[group] > 0).forEach(group -> {
            int[] members = IntStream.range(0, codes.length)
                    .filter(i -> codes[i] == group)
                    .toArray();
            part.load(
                    members.length,
                    reads -> reads.forEach(read -> gather(block.values(read.variable()), members, read)));
            sums.put(group, inner.over(part));
        });
        return sums;
    }

    private static void gather(double[] values, int[] members, RowBlock.Read read) {
        for (int i = 0; i < members.length; i++) {
            read.into()[i] = (values[members[i]] - read.centre()) * read.factor();
        }
    }

    @Override
    public Map<Integer, T> merge(Map<Integer, T> earlier, Map<Integer, T> later) {
        later.forEach((group, sum) -> earlier.merge(group, sum, inner::merge));
        return earlier;
    }

    @Override
    public int grain() {
        return inner.grain();
    }
}
