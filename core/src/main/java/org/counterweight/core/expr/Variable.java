package org.counterweight.core.expr;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A stored column of a sample. Variables with the same name are the same. */
final class Variable extends Expr {
    private final String name;

    private Variable(String name) {
        super(List.of());
        this.name = name;
    }

    static Variable named(String name) {
        return new Variable(name);
    }

    String name() {
        return name;
    }

    @Override
    RowBlock.Stored stored(RowBlock block) {
        return new RowBlock.Stored(this, 0, 1);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Variable variable && name.equals(variable.name);
    }

    @Override
    public int hashCode() {
        return name.hashCode();
    }

    @Override
    public String toString() {
        return name;
    }
}
