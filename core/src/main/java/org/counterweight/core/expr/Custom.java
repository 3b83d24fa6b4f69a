package org.counterweight.core.expr;

import java.util.List;

/** An author's own function of other expressions. */
final class Custom extends Expr {
    private final RowFunction function;

    Custom(RowFunction function, List<Expr> arguments) {
        super(arguments);
        this.function = function;
    }

    @Override
    double[] compute(RowBlock block) {
        double[][] columns = block.values(arguments());
        double[] row = new double[columns.length];
        double[] out = block.scratch();
        for (int i = 0; i < block.size(); i++) {
            for (int j = 0; j < columns.length; j++) {
                row[j] = columns[j][i];
            }
            out[i] = function.at(row);
        }
        return out;
    }

    @Override
    Expr on(List<Expr> replacements) {
        return new Custom(function, replacements);
    }

    @Override
    Expr chain(int position, Expr inner) {
        return new Custom(function.derivative(position), arguments()).times(inner);
    }
}
