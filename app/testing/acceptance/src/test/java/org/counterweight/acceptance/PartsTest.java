package org.counterweight.acceptance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assertions.assertSame;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.counterweight.core.Estimand;
import org.counterweight.core.Table;
import org.counterweight.core.result.Attempt;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.spi.MomentModel;
import org.counterweight.engine.Analysis;
import org.counterweight.engine.Missing;
import org.counterweight.engine.Source;
import org.counterweight.engine.parts.Question;
import org.counterweight.engine.remote.Questions;
import org.counterweight.tables.parts.Parts;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** However a table is cut into parts, every provider gives the result of the whole. The Spark module tests Spark itself. */
class PartsTest {
    private static final Data DATA = Data.confounded(1500, 1);

    static {
        DATA.put("sick", i -> DATA.coin(DATA.get("t")[i] + DATA.get("a")[i]));
        DATA.put("gap", i -> i % 9 == 0 ? Double.NaN : DATA.random.nextGaussian());
    }

    private static final Table TABLE = DATA.table()
            .with(
                    "kind",
                    IntStream.range(0, DATA.rows)
                            .mapToObj(i -> i % 31 == 0 ? null : "kind " + DATA.random.nextInt(2 + i / 700))
                            .toArray(String[]::new));

    private static Question question(Analysis analysis) {
        return Questions.of(Data.ENGINE, Source.of(Path.of("")), analysis);
    }

    private static void assertSame(Estimate cut, Estimate whole) {
        assertThat(cut.value()).isCloseTo(whole.value(), withinPercentage(1e-6));
        assertThat(cut.standardError()).isCloseTo(whole.standardError(), withinPercentage(1e-6));
        assertThat(cut.rows()).isEqualTo(whole.rows());
        assertThat(cut.clusters()).isEqualTo(whole.clusters());
        assertThat(cut.terms()).isEqualTo(whole.terms());
        assertThat(Data.warnings(cut)).isEqualTo(Data.warnings(whole));
    }

    @Test
    @Tag("slow")
    void everyEstimatorAgreesOrSaysThatItNeedsRowsInMemory() {
        Analysis analysis = Analysis.of("sick", "t")
                .withCovariates("a")
                .withInstrument("z")
                .withTreatmentProxies("v")
                .withOutcomeProxies("w")
                .withWeights("s")
                .withCluster("g");
        Map<String, Attempt> whole = Data.ENGINE.compare(TABLE, analysis, List.of());
        Map<String, Attempt> cut = question(analysis).compare(CutTable.of(TABLE, new Random(1)), List.of());
        assertThat(cut)
                .hasSameSizeAs(Data.ENGINE.catalog().all(MomentModel.class).stream()
                        .filter(model -> model.quantities().contains(Estimand.ATE)
                                && model.chosenBy().isEmpty())
                        .toList());
        cut.forEach((id, attempt) -> {
            if (Set.of("matching", "tree-calibration").contains(id)) {
                assertThatThrownBy(attempt::orThrow).hasMessageContaining("needs all rows in memory");
            } else {
                assertSame(attempt.orThrow(), whole.get(id).orThrow());
            }
        });
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--basis spline --degree 2",
                "--basis fourier --degree 3 --objective cressie-read",
                "--basis hermite --interactions",
                "--variance bootstrap --replicates 20 --degree 1",
                "--variance weighted-bootstrap --replicates 20 --degree 1 --cluster g",
                "--variance efficient-bound --cluster g",
                "--variance weights-only --weights s",
                "--instrument z --estimand late --variance anderson-rubin",
                "--treatment-proxies v --outcome-proxies w --bridge interacted"
            })
    @Tag("slow")
    void soDoOtherProvidersWithCategoriesAndGaps(String flags) {
        Random random = new Random(flags.hashCode());
        for (Missing missing : List.of(Missing.DROP, Missing.INDICATOR)) {
            Analysis analysis = Data.analysis(flags)
                    .withCovariates("a", "gap", "kind")
                    .withMissing(missing)
                    .withWhere("b>0.5");
            assertSame(question(analysis).estimate(CutTable.of(TABLE, random)), Data.estimate(TABLE, analysis));
        }
    }

    @Test
    void aClustersBootstrapWeightDoesNotDependOnTheOrderOfTheRows() {
        Analysis analysis = Data.analysis("--covariates a --degree 1 --variance bootstrap --replicates 20")
                .withCluster("factor(g)");
        assertSame(
                DATA.select(IntStream.range(0, DATA.rows)
                                .map(i -> DATA.rows - 1 - i)
                                .toArray())
                        .estimate(analysis),
                DATA.estimate(analysis));
    }

    @Test
    void aTableThatChangesBetweenJobsIsRefused() {
        CutTable table = CutTable.of(TABLE, new Random(1));
        Parts shrinking = (Parts) java.lang.reflect.Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {Parts.class}, new Shrinking(table));
        assertThatThrownBy(() -> question(Data.analysis("--covariates a")).estimate(shrinking))
                .hasMessageContaining("1,500 usable rows, and has");
    }

    /** Loses some rows when they are kept, as a random sample does when it is computed again. */
    private record Shrinking(Parts parts) implements java.lang.reflect.InvocationHandler {
        @Override
        public Object invoke(Object proxy, java.lang.reflect.Method method, Object[] arguments)
                throws ReflectiveOperationException {
            if (method.getName().equals("kept")) {
                return parts.map(part ->
                                part.withRows(Arrays.stream(part.rows()).skip(1).toArray()))
                        .kept();
            }
            Object result = method.invoke(parts, arguments);
            return result instanceof Parts next
                    ? java.lang.reflect.Proxy.newProxyInstance(
                            getClass().getClassLoader(), new Class<?>[] {Parts.class}, new Shrinking(next))
                    : result;
        }
    }
}
