package org.counterweight.tables.parts;

import java.io.Serializable;

/** Turns each part into another, whatever the other parts hold. It must also work on a part without rows. */
@FunctionalInterface
public interface Change extends Serializable {
    Part apply(Part part);

    default Change andThen(Change next) {
        return part -> next.apply(apply(part));
    }
}
