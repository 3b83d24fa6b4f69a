package org.example.raking;

import java.util.Arrays;
import java.util.Random;
import org.counterweight.core.Table;
import org.counterweight.engine.Analysis;
import org.counterweight.testkit.Check;
import org.counterweight.testkit.Contract;
import org.junit.jupiter.api.Test;

class RakedMeanTest {
    /** Half of the population is young, but 70% of the survey is. Its mean outcome is 11. */
    @Test
    void keepsItsContract() {
        Random random = new Random(1);
        double[] young = random.doubles(2000).map(u -> u < 0.7 ? 1 : 0).toArray();
        double[] y = Arrays.stream(young)
                .map(x -> 10 + 2 * x + random.nextGaussian())
                .toArray();
        Analysis roles = Analysis.of("y")
                .withCovariates("young")
                .withOption("population", "1000000")
                .withOption("totals", "500000");
        Contract.of(new RakedMean())
                .on(Table.empty().with("y", y).with("young", young), roles)
                .recovering(11)
                .except(Check.UNITS) // The totals are in the covariates' own units.
                .verify();
    }
}
