package org.counterweight.passes;

import java.util.BitSet;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.RowBlock;
import org.counterweight.core.rows.Pass;

/** Marks the rows that meet a condition, in their order. */
record Meeting(Expr condition) implements Pass<Meeting.Marks> {

    record Marks(BitSet met, int size) {}

    @Override
    public Marks over(RowBlock block) {
        double[] values = block.values(condition);
        BitSet met = new BitSet();
        for (int i = 0; i < block.size(); i++) {
            if (values[i] != 0) {
                met.set(i);
            }
        }
        return new Marks(met, block.size());
    }

    @Override
    public Marks merge(Marks earlier, Marks later) {
        later.met.stream().forEach(i -> earlier.met.set(earlier.size + i));
        return new Marks(earlier.met, earlier.size + later.size);
    }
}
