package org.counterweight.engine.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import jakarta.inject.Inject;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.counterweight.core.Assumption;
import org.counterweight.core.Estimand;
import org.counterweight.core.Input;
import org.counterweight.core.Table;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.ArmMeans;
import org.counterweight.core.model.Calibration;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Task.History;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.result.Balance;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.spi.Calibrator;
import org.counterweight.core.spi.Declaration;
import org.counterweight.core.spi.Estimator;
import org.counterweight.core.spi.Stage;
import org.counterweight.core.spi.StandardOptions;
import org.counterweight.engine.Counterweight;
import org.counterweight.engine.Installation;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An estimator on units gives on a long table what the same one gives on the wide table. */
class HistoriesTest {
    private static final int UNITS = 400;
    private static final Counterweight ENGINE = Counterweight.create(
            Installation.standard().withFlagNames().with(new Change()).with(new Young()));
    private static final String LONG = "--estimator change --unit id --time year --covariates a,c --degree 1 ";
    private static final String WIDE = "--outcome change --estimand att --covariates a,c --degree 1 ";

    static final class Change extends Estimator {
        @Inject
        Calibrator calibrator;

        Change() {
            super(Declaration.of("change", "A balanced change.", Assumption.UNCONFOUNDED)
                    .estimating(Estimand.ATT)
                    .followingUnits(History.Need.EVERY_PERIOD)
                    .taking(StandardOptions.CALIBRATION));
        }

        @Override
        public Fit fit(Task task) {
            Calibration weights = calibrator.calibrate(task, task.treatment(), task.focalArm(), "");
            ArmMeans means = ArmMeans.of(
                    "change",
                    task.history().at(Input.OUTCOME, 1).minus(task.history().at(Input.OUTCOME, 0)),
                    weights.weighting());
            return weights.fit(weights.solution().then(means.equations()), means.difference());
        }
    }

    /** Keeps the rows whose first covariate is negative. */
    static final class Young extends NamedProvider implements Stage {
        Young() {
            super("young", "", Option.flag("young", ""));
        }

        @Override
        public int order() {
            return 1;
        }

        @Override
        public boolean changesFit(Settings settings) {
            return false;
        }

        @Override
        public Optional<Subset> select(Task task) {
            return Optional.of(
                    new Subset(Expr.zero().exceeds(task.covariates().get(0).value()), fit -> fit));
        }
    }

    private final Data wide = Data.confounded(UNITS, 3);

    HistoriesTest() {
        wide.put("id", i -> i);
        wide.put("half", i -> i % 2);
        wide.put("change", i -> wide.get("y")[i] - wide.get("w")[i]);
    }

    /** The rows are shuffled, and the covariate a changes in the second period. */
    private Data lengthened() {
        List<Integer> order =
                new ArrayList<>(IntStream.range(0, 2 * UNITS).boxed().toList());
        Collections.shuffle(order, new Random(5));
        Data rows = wide.select(order.stream().mapToInt(i -> i / 2).toArray());
        double[] later = rows.put("year", i -> order.get(i) % 2);
        for (String[] pair : new String[][] {{"y", "w"}, {"b", "a"}}) {
            double[] after = rows.get(pair[0]);
            double[] before = rows.get(pair[1]);
            rows.put(pair[0].equals("y") ? "y" : "a", i -> later[i] == 1 ? after[i] : before[i]);
        }
        double[] treated = rows.get("t");
        rows.put("t", i -> treated[i] * later[i]);
        return rows;
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--variance sandwich",
                "--weights s --variance sandwich",
                "--cluster g",
                "--young",
                "--where id>=100",
                "--cluster g --variance bootstrap",
                "--variance jackknife"
            })
    void isTheWideTablesEstimate(String flags) {
        Estimate expected = ENGINE.estimate(wide.table(), Data.analysis(WIDE + flags));
        Estimate found = ENGINE.estimate(lengthened().table(), Data.analysis(LONG + flags));
        Data.assertSame(found, expected);
        assertThat(found.statistics())
                .containsEntry("units", (double) expected.rows().used())
                .containsEntry("periods", 2.0);
        assertThat(found.rows().used()).isEqualTo(2 * expected.rows().used());
        assertThat(found.balance().orElseThrow().arms())
                .extracting(Balance.Weights::rows)
                .isEqualTo(expected.balance().orElseThrow().arms().stream()
                        .map(Balance.Weights::rows)
                        .toList());
        assertThat(found.balance().orElseThrow().differences()).allMatch(gap -> Math.abs(gap.after()) < 1e-7);
    }

    @Test
    void groupsThatShareClustersAreComparedAsOnTheWideTable() {
        assertThat(ENGINE.estimateBy(lengthened().table(), Data.analysis(LONG + "--cluster g"), "half")
                        .equality()
                        .orElseThrow()
                        .statistic())
                .isCloseTo(
                        ENGINE.estimateBy(wide.table(), Data.analysis(WIDE + "--cluster g"), "half")
                                .equality()
                                .orElseThrow()
                                .statistic(),
                        within(1e-6));
    }

    @Test
    void aUnitThatLacksAPeriodIsLeftOutWhole() {
        Data rows = lengthened();
        double[] y = rows.get("y");
        rows.put("y", i -> rows.get("id")[i] < 7 && rows.get("year")[i] == 0 ? Double.NaN : y[i]);
        Estimate found = ENGINE.estimate(rows.table(), Data.analysis(LONG + "--variance sandwich"));
        Data.assertSame(
                found, ENGINE.estimate(wide.table(), Data.analysis(WIDE + "--where id>=7 --variance sandwich")));
        assertThat(found.warnings()).anyMatch(warning -> warning.message().startsWith("7 of 400 units were left out"));
    }

    @Test
    void eachOfAUnitsRowsHasItsWeightAndOneHasItsInfluence() {
        Data rows = lengthened();
        Table found = ENGINE.estimate(rows.table(), Data.analysis(LONG).withRowDetails())
                .rowDetails()
                .orElseThrow();
        Table expected = ENGINE.estimate(wide.table(), Data.analysis(WIDE).withRowDetails())
                .rowDetails()
                .orElseThrow();
        double[] influences = new double[UNITS];
        for (int row = 0; row < rows.rows; row++) {
            int unit = (int) rows.get("id")[row];
            assertThat(found.column("weight").value(row))
                    .isCloseTo(expected.column("weight").value(unit), within(1e-7));
            influences[unit] += found.column("influence").value(row);
        }
        assertThat(influences)
                .containsExactly(
                        IntStream.range(0, UNITS)
                                .mapToDouble(expected.column("influence")::value)
                                .toArray(),
                        within(1e-9));
    }

    @Test
    void termsAreFoundForTheChangeThoughTheLastOutcomeIsFlat() {
        wide.put("y", i -> wide.random.nextGaussian());
        wide.put("w", i -> 6 * Math.pow(wide.get("a")[i], 2) + wide.random.nextGaussian());
        wide.put("t", i -> i % 2);
        assertThat(ENGINE.estimate(lengthened().table(), Data.analysis(LONG + "--degree auto"))
                        .found()
                        .orElseThrow()
                        .terms())
                .isNotEmpty();
    }

    @Test
    void whatAUnitMustShareIsChecked() {
        Table table = lengthened().table();
        assertThatThrownBy(() -> ENGINE.estimateBy(table, Data.analysis(LONG), "year"))
                .hasMessageContaining("The 'year' of the unit with id");
        assertThatThrownBy(() -> ENGINE.estimate(table, Data.analysis(LONG + "--weights b+year")))
                .hasMessageContaining("The weight of the unit");
        assertThatThrownBy(() -> ENGINE.estimate(table, Data.analysis(LONG + "--unit g")))
                .hasMessageContaining("has a second row");
    }
}
