package org.counterweight.core.rows;

import java.io.Serializable;

/**
 * How a formula is spread over the rows that have weight.
 *
 * @param mean the weighted mean
 * @param deviation the weighted standard deviation, with no degrees-of-freedom factor
 * @param min the least value
 * @param max the greatest value
 */
public record Summary(double mean, double deviation, double min, double max) implements Serializable {
    public boolean isConstant() {
        return min == max;
    }
}
