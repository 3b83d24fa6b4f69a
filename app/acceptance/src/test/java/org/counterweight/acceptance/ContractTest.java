package org.counterweight.acceptance;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.EnumSet;
import java.util.function.Function;
import java.util.stream.Stream;
import org.counterweight.core.Estimand;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.expr.RowFunction;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Provider;
import org.counterweight.core.spi.MomentModel;
import org.counterweight.core.spi.TableReader;
import org.counterweight.testkit.Check;
import org.counterweight.testkit.Contract;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The built-in providers pass the test kit, and faulty ones do not. */
class ContractTest {
    @TestFactory
    Stream<DynamicTest> builtInProviders() {
        return Data.ENGINE.catalog().all().stream()
                .filter(provider -> !(provider instanceof TableReader || provider instanceof FoldSpy))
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

    private record Faulty(String id, String summary, Function<Task, Fit> method) implements MomentModel {
        @Override
        public Fit fit(Task task) {
            return method.apply(task);
        }
    }

    private static void assertBreaks(Check check, Function<Task, Fit> method) {
        assertThatThrownBy(Contract.of(new Faulty("faulty", "", method))::verify)
                .isInstanceOf(AssertionError.class)
                .hasMessageContaining(check + ":");
    }

    private static Fit mean(Task task, Function<Expr, Expr> residual) {
        Parameter mean = Parameter.scalar("mean");
        return Fit.of(task.solve(Equations.of(mean, residual.apply(mean.index()), Design.CONSTANT)), mean.index());
    }

    @Test
    void theKitFindsFaults() {
        assertBreaks(
                Check.OUTCOME_ZERO,
                task -> mean(
                        task,
                        mean -> task.outcome()
                                .value()
                                .times(task.treatment().sign())
                                .minus(mean)));
        RowFunction wrongSlope = new RowFunction() {
            @Override
            public double at(double[] x) {
                return x[0];
            }

            @Override
            public RowFunction derivative(int position) {
                return x -> 1.3;
            }
        };
        assertBreaks(
                Check.DERIVATIVES,
                task -> mean(task, mean -> task.outcome().value().minus(Expr.of(wrongSlope, mean))));
        assertBreaks(
                Check.ROW_ORDER,
                task -> mean(
                        task,
                        mean -> task.outcome()
                                .value()
                                .times(task.row().plus(1).log())
                                .minus(mean)));
        assertBreaks(
                Check.SERIALISATION,
                task -> mean(
                        task,
                        mean -> Expr.of(
                                        x -> x[0] * task.settings().seed(),
                                        task.outcome().value())
                                .minus(mean)));
        assertBreaks(
                Check.UNITS,
                task -> mean(task, mean -> task.covariates().get(0).value().minus(mean)));
        assertBreaks(
                Check.WEIGHTS,
                task -> mean(
                        task,
                        mean -> task.outcome()
                                .value()
                                .minus(mean)
                                .times(task.treatment().indicator())
                                .dividedBy(task.sample().weight())));
    }
}
