package org.counterweight.acceptance;

import java.util.EnumSet;
import java.util.stream.Stream;
import org.counterweight.core.Estimand;
import org.counterweight.core.plugin.Provider;
import org.counterweight.core.spi.MomentModel;
import org.counterweight.core.spi.TableReader;
import org.counterweight.testkit.Check;
import org.counterweight.testkit.Contract;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The built-in providers pass the test kit. */
class ContractTest {
    @TestFactory
    Stream<DynamicTest> builtInProviders() {
        return Data.ENGINE.catalog().all().stream()
                .filter(provider -> !(provider instanceof TableReader))
                .map(provider -> DynamicTest.dynamicTest(
                        provider.id(), () -> contract(provider).verify()));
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

    private static Contract contract(Provider provider) {
        Contract contract = Contract.of(provider);
        return provider.id().equals("anderson-rubin")
                ? contract.with(analysis -> analysis.withEstimator("2sls").withInstrument("z"))
                : contract;
    }
}
