package org.counterweight.estimators.strategies;

import java.util.List;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.RowBlock;
import org.counterweight.core.rows.Pass;

/** Hands each row's values of some formulas to a sink, with its unit. A period has one row for a unit, so threads never meet. It runs only in this process. */
record ByUnit(Expr unit, List<Expr> formulas, Sink sink) implements Pass<Integer> {
    interface Sink {
        void accept(int formula, int unit, double value);
    }

    @Override
    public Integer over(RowBlock block) {
        double[] units = block.values(unit);
        double[][] values = block.values(formulas);
        for (int j = 0; j < values.length; j++) {
            for (int i = 0; i < block.size(); i++) {
                sink.accept(j, (int) units[i], values[j][i]);
            }
        }
        return block.size();
    }

    @Override
    public Integer merge(Integer earlier, Integer later) {
        return earlier + later;
    }
}
