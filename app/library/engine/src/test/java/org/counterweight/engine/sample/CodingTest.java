package org.counterweight.engine.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.counterweight.core.Estimand;
import org.counterweight.core.Table;
import org.counterweight.core.result.Estimate;
import org.counterweight.engine.Analysis;
import org.counterweight.engine.Missing;
import org.counterweight.report.TextReport;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** How columns become a sample. */
class CodingTest {
    private final Data data = Data.confounded(600, 1);
    private final Analysis analysis = Analysis.of("y", "t").withDegree(1);

    private String[] text(String column, Function<Double, String> label) {
        return Arrays.stream(data.get(column)).boxed().map(label).toArray(String[]::new);
    }

    @ParameterizedTest
    @CsvSource({"TRUE,FALSE", "yes,No", "Treated,Control"})
    void conventionsDecideWhoIsTreated(String on, String off) {
        Estimate coded =
                Data.estimate(data.table().with("arm", text("t", t -> t == 1 ? on : off)), Analysis.of("y", "arm"));
        assertThat(coded.treatedLevel()).isEqualTo(on);
        Data.assertSame(coded, data.estimate(Analysis.of("y", "t")));
    }

    @Test
    void otherCodingsMustSayWhoIs() {
        double effect = data.estimate(analysis).value();
        data.change("t", t -> t + 1);
        assertThatThrownBy(() -> data.estimate(analysis)).hasMessageContaining("--treated");
        assertThat(data.estimate(analysis.withTreated("2.0")).value()).isCloseTo(effect, within(1e-9));
        assertThat(data.estimate(analysis.withTreated("1")).value()).isCloseTo(-effect, within(1e-9));
    }

    @Test
    void textBecomesIndicatorsAndMissingTextALevel() {
        Table table = data.table().with("kind", text("g", g -> g < 10 ? "low" : g < 30 ? "mid" : null));
        data.put("low", i -> data.get("g")[i] < 10 ? 1 : 0);
        data.put("none", i -> data.get("g")[i] >= 30 ? 1 : 0);
        Data.assertSame(
                Data.estimate(table, analysis.withCovariates("kind").withMissing(Missing.INDICATOR)),
                data.estimate(analysis.withCovariates("low", "none")));
    }

    @Test
    void theThreePoliciesForMissingNumbers() {
        double[] a = data.get("a");
        int[] complete = IntStream.range(0, 600).filter(i -> i % 5 != 1).toArray();
        double mean = Arrays.stream(complete).mapToDouble(i -> a[i]).average().orElseThrow();
        data.put("gappy", i -> i % 5 == 1 ? Double.NaN : a[i]);
        data.put("filled", i -> i % 5 == 1 ? mean : a[i]);
        data.put("flag", i -> i % 5 == 1 ? 1 : 0);
        Analysis gappy = analysis.withWeights("s").withCovariates("gappy");

        Estimate dropped = data.estimate(gappy);
        Data.assertSame(dropped, data.select(complete).estimate(gappy));
        assertThat(dropped.rows().missing()).isEqualTo(Map.of("gappy", 120L));
        assertThat(Data.warnings(dropped)).containsExactly("rows-dropped");
        Data.assertSame(
                data.estimate(gappy.withMissing(Missing.INDICATOR)),
                data.estimate(gappy.withCovariates("filled", "flag")));
        assertThatThrownBy(() -> data.estimate(gappy.withMissing(Missing.FAIL)))
                .hasMessageContainingAll("'gappy'", "row 2");
    }

    @Test
    void unusableValuesAreNamedWithTheirPlace() {
        String[] stray = text("a", Object::toString);
        stray[41] = "d";
        Table table = data.table()
                .with("stray", stray)
                .with("id", IntStream.range(0, 600).mapToObj(i -> "p" + i).toArray(String[]::new));
        assertThatThrownBy(() -> Data.estimate(table, analysis.withCovariates("stray")))
                .hasMessageContainingAll("'d' on row 42", "--na d");
        assertThatThrownBy(() -> Data.estimate(table, analysis.withCovariates("id")))
                .hasMessageContaining("identifier");
        data.get("b")[9] = Double.POSITIVE_INFINITY;
        assertThatThrownBy(() -> data.estimate(analysis.withCovariates("b")))
                .hasMessageContaining("infinite on row 10");
        data.get("s")[4] = -1;
        assertThatThrownBy(() -> data.estimate(analysis.withWeights("s")))
                .hasMessageContaining("negative weight -1 on row 5");
    }

    @Test
    void fewClustersAndExtremeWeightsAreFlagged() {
        assertThat(Data.warnings(data.change("g", g -> g % 8)
                        .estimate(analysis.withCluster("g").withVariance("sandwich"))))
                .containsExactly("few-clusters");
        data.put(
                "far",
                i -> data.get("t")[i] == 1
                        ? 3 + data.random.nextGaussian()
                        : i < 10 ? 2 + i / 4.0 : data.random.nextGaussian());
        assertThat(Data.warnings(data.estimate(analysis.withCovariates("far").withEstimand(Estimand.ATT))))
                .contains("extreme-weights");
    }

    @Test
    void usersTextCannotControlTheTerminal() {
        Table table = data.table().with("arm", text("t", t -> t == 1 ? "\u001b[2Jx" : "y"));
        String summary =
                TextReport.of(Data.estimate(table, Analysis.of("y", "arm").withTreated("y")));
        assertThat(summary).doesNotContain("\u001b").contains("<U+001B>");
    }
}
