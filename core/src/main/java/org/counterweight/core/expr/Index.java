package org.counterweight.core.expr;

import java.util.List;
import java.util.function.Predicate;

/** A {@link Parameter}'s coefficients times the terms of a {@link Design}: the only way a formula uses parameters. */
public final class Index extends Expr {
    private final Parameter parameter;
    private final Design design;

    Index(Parameter parameter, Design design) {
        super(List.of());
        this.parameter = parameter;
        this.design = design;
    }

    public Parameter parameter() {
        return parameter;
    }

    public Design design() {
        return design;
    }

    @Override
    double[] compute(RowBlock block) {
        throw new IllegalStateException(
                "Parameter '" + parameter.name() + "' has no value here. Solve for it first, and bind the formula.");
    }

    @Override
    int degree(Predicate<Index> unknown) {
        return unknown.test(this) ? 1 : 0;
    }
}
