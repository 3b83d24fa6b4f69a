package org.example.units;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Random;
import org.counterweight.core.Table;
import org.counterweight.core.result.Estimate;
import org.counterweight.engine.Analysis;
import org.counterweight.engine.Counterweight;
import org.junit.jupiter.api.Test;

class BalancedChangeTest {
    private static final int UNITS = 2000;

    /** The treated start higher, and the trend depends on x, as does who is treated. The effect is 2. */
    private static Table panel() {
        Random random = new Random(1);
        double[][] columns = new double[5][2 * UNITS];
        for (int unit = 0; unit < UNITS; unit++) {
            double x = random.nextGaussian();
            double t = random.nextDouble() < 1 / (1 + Math.exp(-0.5 * x)) ? 1 : 0;
            for (int period = 0; period < 2; period++) {
                double[] row = {3 * t + period * (1 + x + 2 * t) + random.nextGaussian(), t * period, x, unit, period};
                for (int j = 0; j < row.length; j++) {
                    columns[j][2 * unit + period] = row[j];
                }
            }
        }
        return Table.empty()
                .with("y", columns[0])
                .with("t", columns[1])
                .with("x", columns[2])
                .with("id", columns[3])
                .with("year", columns[4]);
    }

    @Test
    void countsAndBalancesUnits() {
        Estimate effect = Counterweight.create()
                .estimate(
                        panel(),
                        Analysis.of("y", "t")
                                .withCovariates("x")
                                .withEstimator("balanced-change")
                                .withInput("unit", "id")
                                .withInput("time", "year"));
        assertEquals(2, effect.value(), 4 * effect.standardError());
        assertEquals(UNITS, effect.statistics().get("units"));
        assertEquals(
                UNITS,
                effect.balance().orElseThrow().arms().stream()
                        .mapToLong(arm -> arm.rows())
                        .sum());
        assertTrue(Math.abs(effect.balance().orElseThrow().differences().get(0).after()) < 1e-6);
    }
}
