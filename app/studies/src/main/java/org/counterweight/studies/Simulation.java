package org.counterweight.studies;

import org.counterweight.core.Table;

/**
 * A design with its options set.
 *
 * @param summary what its columns are
 * @param effect the true average treatment effect
 * @param roles the flags that give its columns their parts
 * @param sampler draws its tables
 */
public record Simulation(String summary, double effect, String roles, Sampler sampler) {
    /** Draws tables. The same seed gives the same table on every machine. */
    @FunctionalInterface
    public interface Sampler {
        Table draw(int rows, long seed);
    }

    public Table draw(int rows, long seed) {
        return sampler.draw(rows, seed);
    }
}
