package org.counterweight.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.counterweight.core.Table;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.SetEstimate;
import org.counterweight.core.result.TargetEstimate;
import org.counterweight.studies.Simulation;
import org.counterweight.studies.SimulationDesign;
import org.counterweight.testsupport.Data;
import org.counterweight.testsupport.MonteCarlo;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** How often the slopes, the curve and the ranking are right. */
@Tag("slow")
class ForWhomTest {
    private static final Simulation OFFER = SimulationDesign.configure("offer", Map.of());

    /** The covariates are independent, so each one's curve is its own part of the effect. */
    private static Table confounded(int seed, double variation) {
        Data data = new Data(2000, seed);
        double[] age = data.put("age", i -> 2 * data.random.nextDouble() - 1);
        double[] income = data.put("income", i -> data.random.nextGaussian());
        double[] female = data.put("female", i -> data.coin(0));
        double[] t = data.put("t", i -> data.coin(0.8 * age[i] + 0.4 * income[i] - 0.5 * female[i]));
        data.put(
                "y",
                i -> t[i] * (0.3 + variation * (0.3 * age[i] + 0.2 * income[i]))
                        + Math.abs(age[i])
                        + income[i]
                        + data.random.nextGaussian());
        return data.table();
    }

    private static MonteCarlo study(boolean instrumented, String flags) {
        return instrumented
                ? MonteCarlo.of(
                        "offer", seed -> OFFER.draw(4000, seed), 0.3, 500, OFFER.roles() + " --no-terms-check " + flags)
                : MonteCarlo.of(
                        "confounded",
                        seed -> confounded(seed, 1),
                        0.3,
                        500,
                        "--covariates age,income,female --no-terms-check " + flags);
    }

    private static List<TargetEstimate> set(Estimate estimate, String id) {
        return estimate.targets().stream()
                .filter(target -> target.group().id().equals(id))
                .toList();
    }

    private static void assertCovers(MonteCarlo study, String what, Predicate<Estimate> covers) {
        System.out.println(what + " covers " + study.share(covers));
        assertThat(study.failures()).isZero();
        assertThat(study.share(covers)).as(what).isBetween(0.92, 0.98);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theSlopeAndTheCurveCover(boolean instrumented) {
        MonteCarlo study = study(instrumented, "--effect-by age");
        assertCovers(
                study,
                "the slope",
                estimate -> set(estimate, "effect-by").get(0).interval().contains(0.3));
        for (int place : new int[] {0, 10, 20, 30, 40}) {
            assertCovers(study, "point " + place, estimate -> {
                SetEstimate curve = Data.curves(estimate).get(0);
                return curve.targets()
                        .get(place)
                        .interval()
                        .contains(0.3 + 0.3 * curve.plot().orElseThrow().at().get(place));
            });
        }
    }

    @Test
    void aConstantEffectIsSeldomSaidToVary() {
        MonteCarlo study = MonteCarlo.of(
                "constant",
                seed -> confounded(seed, 0),
                0.3,
                500,
                "--covariates age,income,female --degree 1 --no-terms-check --rank 5");
        double rejected = study.share(estimate -> estimate.sets().stream()
                .flatMap(set -> set.jointTest().stream())
                .anyMatch(test -> test.result().pValue() < 0.05));
        System.out.println("The ranking's test rejects " + rejected);
        assertThat(study.share(estimate -> set(estimate, "ranking").size() == 5))
                .isEqualTo(1);
        assertThat(rejected).isLessThanOrEqualTo(0.08);
    }

    @Test
    void theTopGroupOfTheTangledDesignBeatsTheBottomOne() {
        Simulation tangled = SimulationDesign.configure("tangled", Map.of());
        assertThat(MonteCarlo.of(
                                "tangled",
                                seed -> tangled.draw(20_000, seed),
                                1,
                                4,
                                tangled.roles() + " --no-terms-check --rank 5")
                        .estimates())
                .hasSize(4)
                .allSatisfy(
                        estimate -> assertThat(set(estimate, "ranking").get(4).value())
                                .isGreaterThan(set(estimate, "ranking").get(0).value()));
    }

    @Test
    void newRowsOfTheOfferArePredicted() {
        Table rows = OFFER.draw(20_000, 1000);
        double square = IntStream.rangeClosed(1, 10)
                .mapToObj(seed -> Data.estimate(
                                OFFER.draw(20_000, seed),
                                Data.analysis(OFFER.roles()).withPredictor())
                        .predict(rows)
                        .column("effect"))
                .flatMapToDouble(effect -> IntStream.range(0, rows.rows())
                        .mapToDouble(i -> Math.pow(
                                effect.value(i)
                                        - 0.3
                                        - 0.3 * rows.column("age").value(i)
                                        - 0.2 * rows.column("income").value(i),
                                2)))
                .average()
                .orElseThrow();
        System.out.println("RMSE on new rows " + Math.sqrt(square));
        assertThat(Math.sqrt(square)).isLessThanOrEqualTo(0.06);
    }
}
