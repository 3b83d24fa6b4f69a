package org.counterweight.acceptance;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.counterweight.core.Estimand;
import org.counterweight.core.Table;
import org.counterweight.core.plugin.Provider;
import org.counterweight.core.spi.Diagnostic;
import org.counterweight.core.spi.MomentModel;
import org.counterweight.core.spi.Procedure;
import org.counterweight.core.spi.Stage;
import org.counterweight.core.spi.TableReader;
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
    private static final List<String> OWN_DATA =
            List.of("did-calibration", "synthetic-did", "sequential-calibration", "mediation-calibration");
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

    @TestFactory
    Stream<DynamicTest> estimatorsThatNeedTheirOwnData() {
        return OWN_DATA.stream()
                .map(id -> DynamicTest.dynamicTest(
                        id,
                        () -> withData(Contract.of(Data.ENGINE.catalog().get(MomentModel.class, id)), id)
                                .verify()));
    }

    private static Contract withData(Contract contract, String id) {
        if (id.equals("mediation-calibration")) {
            Data data = Data.confounded(2000, 1);
            double[] m = data.put("m", i -> 0.5 * data.get("t")[i] + data.random.nextGaussian());
            data.put("y", i -> m[i] + data.get("a")[i] + data.random.nextGaussian());
            return contract.on(data.table(), Data.analysis("--covariates a,b --mediators m --degree 1"))
                    .recovering(0.5);
        }
        String call = "--unit unit --time year " + (id.equals("synthetic-did") ? "" : "--covariates x --degree 1 ");
        // A unit has one row in each period, so rows can be neither copied nor reweighted one by one.
        return contract.on(
                        panel(id.equals("did-calibration") ? 1 : 0),
                        Data.analysis(call + (id.equals("sequential-calibration") ? "--strategies year>=2,never" : "")))
                .recovering(1)
                .except(Check.WEIGHTS, Check.CLUSTERS, Check.REFIT);
    }

    private static boolean isTrees(Provider provider) {
        return provider.id().matches("trees|tree-calibration");
    }

    private static Stream<DynamicTest> without(EnumSet<Check> checks, Predicate<Provider> wanted) {
        return Data.ENGINE.catalog().all().stream()
                .filter(wanted)
                .filter(provider -> !OWN_DATA.contains(provider.id()))
                // Its errors come from a survey's own columns, which the kit cannot change with the rows.
                .filter(provider -> !provider.id().equals("survey-replicates"))
                .filter(provider -> !(provider instanceof TableReader
                        || provider instanceof Procedure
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

    /** Some of 600 units start in the third or fourth of four years, and the effect is 1. Their trends may depend on x. */
    private static Table panel(double trend) {
        Data data = new Data(2400, 1);
        double[] own = data.random.doubles(600, -1, 1).toArray();
        double[] start = Arrays.stream(own)
                .map(x -> data.coin(x) == 1 ? 2 + data.random.nextInt(2) : 9)
                .toArray();
        data.put("unit", i -> Math.floorDiv(i, 4));
        data.put("year", i -> i % 4);
        data.put("x", i -> own[i / 4]);
        double[] t = data.put("t", i -> i % 4 >= start[i / 4] ? 1 : 0);
        data.put("y", i -> t[i] + trend * own[i / 4] * (i % 4) + data.random.nextGaussian());
        return data.table();
    }

    private static Contract contract(Provider provider) {
        if (isTrees(provider)) {
            // A Markov chain is not smooth in the rows' weights, so it cannot be differentiated by fitting again.
            return Contract.of(provider).except(Check.REFIT);
        }
        Contract contract =
                provider.id().equals("dose-response") ? Contract.of(provider).recovering(0.15) : Contract.of(provider);
        return provider.id().equals("anderson-rubin")
                ? contract.with(analysis -> analysis.withEstimator("2sls").withInstrument("z"))
                : contract;
    }
}
