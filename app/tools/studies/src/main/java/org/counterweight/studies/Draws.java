package org.counterweight.studies;

import java.util.List;
import java.util.function.Function;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.apache.commons.rng.simple.RandomSource;
import org.counterweight.core.Column;
import org.counterweight.core.Table;

/** A seeded stream of random values. */
final class Draws {
    private final UniformRandomProvider uniform;
    private final ZigguratSampler.NormalizedGaussian normal;

    Draws(long seed) {
        uniform = RandomSource.XO_SHI_RO_256_PP.create(seed);
        normal = ZigguratSampler.NormalizedGaussian.of(uniform);
    }

    /** Returns a table of independent rows. */
    static Table table(List<String> names, int rows, long seed, Function<Draws, double[]> row) {
        Draws draws = new Draws(seed);
        double[][] columns = new double[names.size()][rows];
        for (int i = 0; i < rows; i++) {
            double[] values = row.apply(draws);
            for (int j = 0; j < columns.length; j++) {
                columns[j][i] = values[j];
            }
        }
        Table table = Table.empty();
        for (int j = 0; j < columns.length; j++) {
            table = table.with(names.get(j), Column.adopt(columns[j]));
        }
        return table;
    }

    static double expit(double index) {
        return 1 / (1 + StrictMath.exp(-index));
    }

    double uniform(double low, double high) {
        return low + (high - low) * uniform.nextDouble();
    }

    double normal() {
        return normal.sample();
    }

    double exponential() {
        return -StrictMath.log1p(-uniform.nextDouble());
    }

    double bernoulli(double probability) {
        return uniform.nextDouble() < probability ? 1 : 0;
    }

    /** Returns -1 or 1. */
    double sign() {
        return 2 * bernoulli(0.5) - 1;
    }
}
