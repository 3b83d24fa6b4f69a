package org.counterweight.acceptance;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.counterweight.core.Estimand;
import org.counterweight.core.Table;
import org.counterweight.core.plugin.Provider;
import org.counterweight.core.spi.Diagnostic;
import org.counterweight.core.spi.MomentModel;
import org.counterweight.core.spi.Stage;
import org.counterweight.core.spi.TableReader;
import org.counterweight.engine.Analysis;
import org.counterweight.testkit.Check;
import org.counterweight.testkit.Contract;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The built-in providers pass the test kit. */
@Tag("slow")
class ContractTest {
    private static final EnumSet<Check> LONG = EnumSet.of(Check.REFIT, Check.VARIANCE);

    @TestFactory
    Stream<DynamicTest> builtInProviders() {
        return without(LONG, provider -> !isTrees(provider));
    }

    @TestFactory
    Stream<DynamicTest> theirVariances() {
        return without(EnumSet.complementOf(LONG), provider -> true);
    }

    @TestFactory
    @Tag("slow")
    Stream<DynamicTest> trees() {
        return without(LONG, ContractTest::isTrees);
    }

    private static boolean isTrees(Provider provider) {
        return provider.id().matches("trees|tree-calibration");
    }

    private static Stream<DynamicTest> without(EnumSet<Check> checks, Predicate<Provider> wanted) {
        return Data.ENGINE.catalog().all().stream()
                .filter(wanted)
                // Its errors come from a survey's own columns, which the kit cannot change with the rows.
                .filter(provider -> !provider.id().equals("survey-replicates"))
                .filter(provider -> !(provider instanceof TableReader
                        || provider instanceof Stage
                        || provider instanceof Diagnostic))
                .map(provider -> DynamicTest.dynamicTest(
                        provider.id(),
                        () -> contract(provider)
                                .except(checks.toArray(Check[]::new))
                                .verify()));
    }

    @ParameterizedTest
    @CsvSource({
        "ipw, --no-normalize",
        "cbps, --overidentified",
        "iv-calibration, --form ratio",
        "iv-calibration, --estimand late",
        "optimal-cbps, --degree 2"
    })
    void variantsDeclareAnyDependenceOnTheOutcomesZero(String id, String flag) {
        String[] words = (flag + " true").substring(2).split(" ", -1);
        Contract.of(Data.ENGINE.catalog().get(MomentModel.class, id))
                .with(analysis -> words[0].equals("estimand")
                        ? analysis.withEstimand(Estimand.LATE)
                        : analysis.withOption(words[0], words[1]))
                .except(EnumSet.complementOf(EnumSet.of(Check.OUTCOME_ZERO)).toArray(Check[]::new))
                .verify();
    }

    /** Some of 600 units start in the third or fourth of four years, and the effect is 1. */
    private static Table panel() {
        Data data = new Data(2400, 1);
        double[] own = data.random.doubles(600, -1, 1).toArray();
        double[] start = Arrays.stream(own)
                .map(x -> data.coin(x) == 1 ? 2 + data.random.nextInt(2) : 9)
                .toArray();
        data.put("unit", i -> Math.floorDiv(i, 4));
        data.put("year", i -> i % 4);
        data.put("x", i -> own[i / 4]);
        double[] t = data.put("t", i -> i % 4 >= start[i / 4] ? 1 : 0);
        data.put("y", i -> t[i] + own[i / 4] * (i % 4) + data.random.nextGaussian());
        return data.table();
    }

    private static Contract contract(Provider provider) {
        if (isTrees(provider)) {
            // A Markov chain is not smooth in the rows' weights, so it cannot be differentiated by fitting again.
            return Contract.of(provider).except(Check.REFIT);
        }
        if (provider.id().equals("did-calibration")) {
            // A unit has one row in each period and one weight, so rows can be neither copied nor reweighted one by
            // one.
            return Contract.of(provider)
                    .on(
                            panel(),
                            Analysis.of("y", "t")
                                    .withCovariates("x")
                                    .withOption("unit", "unit")
                                    .withOption("time", "year")
                                    .withDegree(1))
                    .recovering(1)
                    .except(Check.WEIGHTS, Check.CLUSTERS, Check.REFIT);
        }
        Contract contract =
                provider.id().equals("dose-response") ? Contract.of(provider).recovering(0.15) : Contract.of(provider);
        return provider.id().equals("anderson-rubin")
                ? contract.with(analysis -> analysis.withEstimator("2sls").withInstrument("z"))
                : contract;
    }
}
