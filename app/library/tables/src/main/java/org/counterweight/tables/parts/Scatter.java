package org.counterweight.tables.parts;

import java.util.List;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.RowBlock;
import org.counterweight.core.rows.Pass;
import org.counterweight.passes.MemoryRows;

/** Writes values at their rows' numbers, so it runs only where the arrays are. */
@SuppressWarnings("ArrayRecordComponent") // The arrays are the place to write to.
public record Scatter(List<Expr> formulas, double[][] columns) implements Pass<Integer> {
    @Override
    public Integer over(RowBlock block) {
        double[] numbers = block.values(MemoryRows.ROW);
        double[][] values = block.values(formulas);
        for (int j = 0; j < values.length; j++) {
            for (int i = 0; i < block.size(); i++) {
                columns[j][(int) numbers[i]] = values[j][i];
            }
        }
        return block.size();
    }

    @Override
    public Integer merge(Integer earlier, Integer later) {
        return earlier + later;
    }
}
