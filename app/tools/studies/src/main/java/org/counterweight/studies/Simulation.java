package org.counterweight.studies;

import java.util.Map;
import org.counterweight.core.Estimand;
import org.counterweight.core.InputException;
import org.counterweight.core.Table;

/**
 * A design with its options set.
 *
 * @param summary what its columns are
 * @param effect the true value of what its roles ask for, which is usually the average treatment effect
 * @param roles the flags that give its columns their parts
 * @param sampler draws its tables
 * @param otherEffects the true value of each other estimand for which it is known
 * @param otherTables draws the second table that an option needs, by its name
 */
public record Simulation(
        String summary,
        double effect,
        String roles,
        Sampler sampler,
        Map<Estimand, Double> otherEffects,
        Map<String, Sampler> otherTables) {
    Simulation(String summary, double effect, String roles, Sampler sampler, Map<Estimand, Double> otherEffects) {
        this(summary, effect, roles, sampler, otherEffects, Map.of());
    }

    Simulation(String summary, double effect, String roles, Sampler sampler) {
        this(summary, effect, roles, sampler, Map.of());
    }

    Simulation withConstantEffect() {
        return new Simulation(summary, effect, roles, sampler, Map.of(Estimand.ATT, effect, Estimand.ATC, effect));
    }

    /**
     * Returns an estimand's true value.
     *
     * @throws InputException if it is not known
     */
    public double truth(Estimand estimand) {
        Double truth = estimand == Estimand.ATE ? Double.valueOf(effect) : otherEffects.get(estimand);
        if (truth == null) {
            throw new InputException(
                    "This design's " + estimand + " is not known or not identified. Use --estimand ate.");
        }
        return truth;
    }

    /** Draws tables. The same seed gives the same table on every machine. */
    @FunctionalInterface
    public interface Sampler {
        Table draw(int rows, long seed);
    }

    public Table draw(int rows, long seed) {
        return sampler.draw(rows, seed);
    }
}
