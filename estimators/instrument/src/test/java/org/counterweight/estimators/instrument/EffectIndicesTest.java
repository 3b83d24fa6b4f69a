package org.counterweight.estimators.instrument;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Map;
import java.util.stream.IntStream;
import org.counterweight.core.Table;
import org.counterweight.core.result.Estimate;
import org.counterweight.engine.Analysis;
import org.counterweight.studies.Simulation;
import org.counterweight.studies.SimulationDesign;
import org.counterweight.testsupport.Data;
import org.counterweight.testsupport.MonteCarlo;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The instrument's estimators on found terms. */
class EffectIndicesTest {
    private static final Simulation TANGLED = SimulationDesign.configure("tangled", Map.of());

    @Test
    void theTangledDesignsEffectIsFoundWhereMainEffectsMissIt() {
        Table table = TANGLED.draw(20_000, 1);
        Estimate found = Data.estimate(table, Data.analysis(TANGLED.roles()));
        assertThat(found.value()).isCloseTo(TANGLED.effect(), within(3 * found.standardError()));
        assertThat(found.standardError()).isLessThan(0.06);
        assertThat(found.terms().get("effect").names()).contains("apparent effect", "apparent compliance");
        Estimate plain = Data.estimate(table, Data.analysis(TANGLED.roles() + " --degree 1 --form balanced"));
        assertThat(Math.abs(plain.value() - TANGLED.effect())).isGreaterThan(0.25);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", " --estimand late", " --estimator 2sls --degree auto"})
    void whichLevelOfTheInstrumentIsOnDoesNotMatter(String flags) {
        Table table = TANGLED.draw(2500, 2);
        Data data = new Data(table.rows(), 0);
        table.names().forEach(name -> data.put(name, table.column(name)::value));
        Analysis analysis = Data.analysis(TANGLED.roles() + flags);
        Estimate plain = data.estimate(analysis);
        assertThat(plain.found().orElseThrow().terms()).isNotEmpty();
        Data.assertSame(data.change("z", z -> 1 - z).change("y", y -> y + 1e5).estimate(analysis), plain);
    }

    @Test
    void anAmountIsSearchedToo() {
        Data data = new Data(6000, 1);
        double[] x = data.put("x", i -> data.random.nextGaussian());
        double[] bend = data.put("bend", i -> Math.abs(x[i]) > 1 ? 1 : 0);
        double[] z = data.put("z", i -> data.coin(2 * bend[i] - 0.7));
        double[] hidden = data.put("hidden", i -> data.random.nextGaussian());
        double[] t = data.put("t", i -> 12 + z[i] * (1 + bend[i]) + hidden[i]);
        data.put("y", i -> 0.5 * t[i] + 2 * bend[i] + hidden[i] + 0.3 * data.random.nextGaussian());
        assertThat(data.estimate(Data.analysis("--instrument z --covariates x")).value())
                .isCloseTo(0.5, within(0.08));
        assertThat(data.estimate(Data.analysis("--instrument z --covariates x --degree 1"))
                        .value())
                .isGreaterThan(0.8);
    }

    @Test
    void whereMainEffectsCostTooMuchNoSlopesAreGiven() {
        Data data = BalancedFormTest.encouraged(1500, 1, x -> 0.3, x -> 1);
        IntStream.range(0, 60).forEach(j -> data.put("noise" + j, i -> data.random.nextGaussian()));
        Estimate estimate = data.estimate(Data.analysis("--instrument z --covariates x,noise*"));
        assertThat(estimate.terms().get("effect").description()).contains("cannot give each covariate's slope");
        assertThat(estimate.targets()).noneMatch(target -> target.name().id().equals("x"));
    }

    @ParameterizedTest
    @CsvSource({
        "tangled, 5000, 300, 0.12, 0.93, 1",
        "instrument, 1000, 1000, 0.102, 0.925, 0.05",
        "curved-instrument, 1000, 1000, 0.21, 0.925, 0.05"
    })
    @Tag("slow")
    void theDesignsAreAnswered(String id, int rows, int samples, double rmse, double coverage, double warned) {
        Simulation design = SimulationDesign.configure(id, Map.of());
        MonteCarlo study = MonteCarlo.of(id, seed -> design.draw(rows, seed), design.effect(), samples, design.roles());
        assertThat(study.failures()).isZero();
        assertThat(study.rmse()).isLessThan(rmse);
        assertThat(study.coverage()).isBetween(coverage, 0.98);
        assertThat(study.share(estimate -> !Data.warnings(estimate).isEmpty())).isLessThan(warned);
    }

    @Test
    void withoutTheTreesAResultSaysThatItWasNotChecked() {
        Data data = BalancedFormTest.encouraged(500, 1, x -> 0.6, x -> 1);
        assertThat(data.estimate(Data.analysis("--instrument z --covariates x")).warnings())
                .anyMatch(warning -> warning.code().equals("terms-not-checked"));
        assertThat(data.estimate(Data.analysis("--instrument z")).warnings()).isEmpty();
    }
}
