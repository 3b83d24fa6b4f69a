package org.counterweight.core.expr;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/** A named block of unknown coefficients, one for each term of its design. Each instance is a distinct unknown. */
public final class Parameter implements Serializable {
    private final String name;
    private final Index index;

    private Parameter(String name, Design design) {
        this.name = name;
        this.index = new Index(this, design);
    }

    public static Parameter of(String name, Design design) {
        return new Parameter(name, design);
    }

    /** Returns a single unknown number, such as a mean. */
    public static Parameter scalar(String name) {
        return of(name, Design.CONSTANT);
    }

    public String name() {
        return name;
    }

    public Design design() {
        return index.design();
    }

    public int size() {
        return design().size();
    }

    /** Returns the index on the parameter's own design. */
    public Index index() {
        return index;
    }

    /** Returns the index of the same coefficients on another design, such as a bridge's terms with all rows treated. */
    public Index index(Design other) {
        if (other.size() != size()) {
            throw new IllegalArgumentException(name + " has " + size() + " coefficients, not " + other.size());
        }
        return new Index(this, other);
    }

    /** Returns one coefficient, counted from 0. */
    public Expr coefficient(int position) {
        List<Expr> unit = new ArrayList<>(Collections.nCopies(size(), Expr.zero()));
        unit.set(position, Expr.one());
        return index(Design.of(design().names(), unit));
    }

    /** Returns the sum of the coefficients times so much of each. */
    public Index combination(double... amounts) {
        return index(Design.of(
                design().names(),
                Arrays.stream(amounts).mapToObj(Expr::constant).toList()));
    }

    @Override
    public String toString() {
        return name;
    }
}
