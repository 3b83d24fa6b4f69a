package org.example.did;

import java.util.Random;
import org.counterweight.core.Table;
import org.counterweight.engine.Analysis;
import org.counterweight.testkit.Contract;
import org.junit.jupiter.api.Test;

class DifferenceInDifferencesTest {
    /** The treated start higher, and the trend depends on x, as does who is treated. The effect is 2. */
    @Test
    void keepsItsContract() {
        Random random = new Random(1);
        double[][] columns = new double[4][2000];
        for (int i = 0; i < 2000; i++) {
            double x = random.nextGaussian();
            double t = random.nextDouble() < 1 / (1 + Math.exp(-0.5 * x)) ? 1 : 0;
            double before = 3 * t + x + random.nextGaussian();
            columns[0][i] = before + 1 + x + 2 * t + random.nextGaussian();
            columns[1][i] = t;
            columns[2][i] = x;
            columns[3][i] = before;
        }
        Table table = Table.empty()
                .with("after", columns[0])
                .with("t", columns[1])
                .with("x", columns[2])
                .with("before", columns[3]);
        Contract.of(new DifferenceInDifferences())
                .on(table, Analysis.of("after", "t").withCovariates("x").withInput("before", "before"))
                .recovering(2)
                .verify();
    }
}
