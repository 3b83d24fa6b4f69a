package org.counterweight.passes;

import java.util.List;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.RowBlock;
import org.counterweight.core.rows.Pass;

/** Sums formulas at each value of a code. */
record CodePass(Expr weight, Expr code, int count, List<Expr> formulas) implements Pass<ByCode[]> {
    @Override
    public ByCode[] over(RowBlock block) {
        return new ByCode[] {borrowing(block).settled()};
    }

    @Override
    public ByCode[] extend(ByCode[] earlier, RowBlock block) {
        return ByCode.plus(earlier, new ByCode[] {borrowing(block)});
    }

    private ByCode borrowing(RowBlock block) {
        double[] weights = block.values(weight);
        return block.isZero(weights)
                ? new ByCode(new int[0], count, weights, new double[formulas.size()][0])
                : new ByCode(Scatter.codes(code, block), count, weights, block.values(formulas));
    }

    @Override
    public ByCode[] merge(ByCode[] earlier, ByCode[] later) {
        return ByCode.plus(earlier, later);
    }

    @Override
    public int grain() {
        return ByCode.grain(count);
    }
}
