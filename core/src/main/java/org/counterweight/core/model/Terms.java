package org.counterweight.core.model;

import java.util.List;
import org.counterweight.core.expr.Design;

/**
 * A design whose terms are linearly independent and well conditioned on a sample.
 *
 * @param description how it was made, such as "main effects, squares"
 * @param design the terms kept, each rescaled, and made orthogonal to the earlier ones where it was close to them
 * @param aliased the terms dropped because the earlier ones determine them
 */
public record Terms(String description, Design design, List<String> aliased) {
    public Terms {
        aliased = List.copyOf(aliased);
    }

    public int size() {
        return design.size();
    }
}
