package org.counterweight.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.counterweight.core.internal.ColumnWriter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ColumnSummaryTest {
    /** The values are multiples of 1/8, so adding the offset is exact. */
    @ParameterizedTest
    @CsvSource({"1, 0", "2, 0", "1023, 0", "1024, 1e12", "1025, -1e12", "30001, 0", "30001, 1e12"})
    void anOffsetCostsTheSpreadNoDigits(int rows, double offset) {
        double[] x = new SplittableRandom(rows)
                .doubles(rows)
                .map(u -> Math.rint(-800 * Math.log(u)) / 8)
                .toArray();
        double mean = Arrays.stream(x).average().orElseThrow();
        double deviation = Math.sqrt(
                Arrays.stream(x).map(v -> (v - mean) * (v - mean)).average().orElseThrow());

        Column.Spread found = Column.of(Arrays.stream(x).map(v -> v + offset).toArray())
                .spread()
                .orElseThrow();

        assertThat(found.mean()).isCloseTo(mean + offset, within(1e-12 + 8 * Math.ulp(offset)));
        assertThat(found.deviation()).isCloseTo(deviation, within(1e-11 + Math.ulp(offset) / 10));
        assertThat(found.min()).isEqualTo(Arrays.stream(x).min().orElseThrow() + offset);
        assertThat(found.max()).isEqualTo(Arrays.stream(x).max().orElseThrow() + offset);
    }

    @Test
    void doesNotDependOnHowTheValuesArriveOrWhereTheyGo() {
        SplittableRandom random = new SplittableRandom(1);
        double[] x = random.doubles(40_000, -5, 90).toArray();
        for (int trial = 0; trial < 20; trial++) {
            ColumnWriter writer = new ColumnWriter(random.nextInt(50_000));
            int spillFrom = random.nextInt(2 * x.length);
            for (int done = 0; done < x.length; ) {
                int count = Math.min(x.length - done, 1 + random.nextInt(3000));
                double[] some = Arrays.copyOfRange(x, done, done + count);
                if (random.nextBoolean()) {
                    writer.add(some, count, true);
                } else {
                    Arrays.stream(some).forEach(writer::add);
                }
                done += count;
                if (done > spillFrom) {
                    writer.spill();
                }
            }
            assertThat(writer.numbers().spread()).contains(Column.of(x).spread().orElseThrow());
        }
    }

    @Test
    void aConstantIsExactAndAGapLeavesNoSummary() {
        double[] same = new double[5000];
        Arrays.fill(same, 0.1e300);
        assertThat(Column.of(same).spread()).contains(new Column.Spread(0.1e300, 0, 0.1e300, 0.1e300));
        assertThat(Column.of(1, Double.NaN, 3).spread()).isEmpty();
        assertThat(Column.of(1, Double.POSITIVE_INFINITY).spread()).isEmpty();
        assertThat(Column.of(new double[0]).spread()).isEmpty();
    }
}
