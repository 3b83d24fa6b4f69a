package org.counterweight.core.expr;

import java.util.List;
import org.counterweight.algebra.Loops;

/** A number for each {@link Code}: a combination of a column's indicators, at one operation a row. */
final class Lookup extends Expr {
    private final double[] table;

    Lookup(Expr code, double[] table) {
        super(List.of(code));
        this.table = table;
    }

    @Override
    double[] compute(RowBlock block) {
        double[] out = block.scratch();
        Loops.lookUp(table, block.values(argument(0)), out, block.size());
        return out;
    }

    @Override
    Expr on(List<Expr> replacements) {
        return new Lookup(replacements.get(0), table);
    }

    double entry(int code) {
        return table[code];
    }
}
