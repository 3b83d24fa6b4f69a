package org.counterweight.tables.parts;

import java.util.List;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.RowBlock;
import org.counterweight.core.rows.Pass;
import org.counterweight.passes.MemoryRows;

/** Writes values at the positions that a formula gives, so it runs only where the arrays are. */
@SuppressWarnings("ArrayRecordComponent") // The arrays are the place to write to.
public record Scatter(Expr position, List<Expr> formulas, double[][] columns) implements Pass<Integer> {
    /** Writes them at their rows' numbers. */
    public Scatter(List<Expr> formulas, double[][] columns) {
        this(MemoryRows.ROW, formulas, columns);
    }

    @Override
    public Integer over(RowBlock block) {
        double[] numbers = block.values(position);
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
