package org.counterweight.acceptance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import org.counterweight.cli.harness.Run;
import org.counterweight.core.Table;
import org.counterweight.engine.Source;
import org.counterweight.testsupport.Data;
import org.counterweight.testsupport.MonteCarlo;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the product must say about data that can and cannot answer. */
class PublicDataTest {
    static final String CARD = "--outcome highwage --treatment college --weights weight --instrument nearc4"
            + " --covariates age,black,south66,smsa66,fatheduc,motheduc --missing indicator";
    static final String PENSION =
            "--outcome net_tfa --treatment p401 --instrument e401 --covariates age,inc,educ,fsize,marr,twoearn,db,pira,hown";
    static final String LALONDE =
            "--outcome re78 --treatment treat --covariates age,educ,black,hisp,married,nodegr,re74,re75";

    @Test
    void cardsAteIsFlaggedNextToTheEstimate() {
        assertThat(Run.warnings(Run.result(Run.shared("data/card.csv"), CARD))).contains("weak-compliance");
        assertThat(Run.estimate(Run.shared("data/card.csv"), CARD).out())
                .containsPattern("Estimate .*weak-compliance")
                .contains("late");
    }

    @Test
    void pensionAteIsNot() {

        for (String size : List.of("", " --degree 1")) {
            assertThat(Run.warnings(Run.result(Run.shared("data/sipp1991.dta"), PENSION + size)))
                    .isEmpty();
        }
    }

    /** The middle groups stand out, and the ends differ by half a standard error. */
    @Tag("slow")
    @Test
    void groupsThatDifferDoNotMakeARankingRight() {
        assertThat(Run.estimate(
                                Run.shared("data/rhc.csv"),
                                "--outcome t3d30 --treatment swang1 --treated RHC --covariates age,sex,cat1,aps1,meanbp1,pafi1,dnr1,ninsclas --rank")
                        .out())
                .containsIgnoringWhitespaces("do not show whom to treat first");
    }

    @Test
    void lalondesAteHasNoSolution() {
        Run.estimate(Run.shared("data/lalonde.csv"), LALONDE)
                .assertRefused(3, "The treated rows", "re75", "--estimand att");
    }

    @Test
    void comparingOnCardSaysWhichInstrumentEstimatorsCannotBeTrusted() {
        Run run = Run.on("compare", Run.shared("data/card.csv"), CARD + " --format json");
        assertThat(run.status()).isZero();
        assertThat(run.json()
                        .get("results")
                        .valueStream()
                        .filter(row -> row.get("estimator").asText().matches("iv-(?!leave-out).*")))
                .hasSize(8)
                .allMatch(row -> row.has("error") || Run.warnings(row).contains("weak-compliance"));
    }

    @Test
    void onRhcThePapersMomentsLandNearItsEstimateAndTheDefaultDoesWithoutThem() throws IOException {
        String call = Run.JSON
                .readTree(Run.shared("reference/cases.json").toFile())
                .valueStream()
                .filter(known -> known.get("id").asText().equals("rhc-proximal-2sls"))
                .findFirst()
                .orElseThrow()
                .get("arguments")
                .asText();
        String roles = call.replace("rhc.csv ", "").replace(" --estimator proximal-2sls", "");
        JsonNode usual = Run.result(Run.shared("data/rhc.csv"), roles);
        assertThat(usual.at("/statistics/hansen-j-df").asDouble(-1)).isZero();
        assertThat(Run.warnings(usual)).contains("weak-proxies").doesNotContain("overidentification-rejected");
        JsonNode result = Run.result(Run.shared("data/rhc.csv"), roles + " --basis power");
        assertThat(result.get("estimate").asDouble()).isCloseTo(-1.61, within(0.1));
        assertThat(result.get("standardError").asDouble()).isCloseTo(0.272, within(0.01));
        assertThat(Run.warnings(result)).contains("overidentification-rejected");
    }

    @Test
    void threeRareRowsDoNotDecideThePensionAte() {
        Path table = Run.shared("data/sipp1991.dta");
        JsonNode all = Run.result(table, PENSION);
        JsonNode without = Run.result(table, PENSION + " --where marr==1|twoearn==0");
        assertThat(all.at("/rows/used").asInt() - without.at("/rows/used").asInt())
                .isEqualTo(3);
        assertThat(without.get("estimate").asDouble())
                .isCloseTo(
                        all.get("estimate").asDouble(),
                        within(0.1 * all.get("standardError").asDouble()));
    }

    /** The outcome follows the tumour and not the treatment, whose arm is small and has nobody without affected nodes. */
    @ParameterizedTest
    @ValueSource(strings = {"--outcome died", "--outcome time --event event --horizon 1800"})
    @Tag("slow")
    void aNullEffectIsCoveredOnARealCohort(String outcome) {
        Table cohort = Data.ENGINE.read(Source.of(Run.shared("data/rotterdam.csv")));
        IntFunction<Table> tables = seed -> {
            Data data = new Data(cohort.rows(), seed);
            double[] risk = data.put(
                    "risk",
                    i -> 0.6 * Math.log1p(cohort.column("nodes").value(i))
                            + 0.015 * (cohort.column("age").value(i) - 55)
                            + 0.3 * (cohort.column("grade").value(i) - 3)
                            - 0.08 * Math.log1p(cohort.column("pgr").value(i)));
            double[] death = data.put("death", i -> -5000 * Math.log(data.random.nextDouble()) / Math.exp(risk[i]));
            double[] lost = data.put("lost", i -> 500 + 5000 * data.random.nextDouble());
            return cohort.with("died", data.put("died", i -> data.coin(risk[i] - 0.6)))
                    .with("time", data.put("time", i -> Math.min(death[i], lost[i])))
                    .with("event", data.put("event", i -> death[i] <= lost[i] ? 1 : 0));
        };
        MonteCarlo study = MonteCarlo.of(
                "rotterdam " + outcome,
                tables,
                0,
                300,
                outcome + " --treatment hormon --covariates age,meno,size,grade,nodes,pgr,er,chemo --no-terms-check");
        assertThat(study.failures()).isZero();
        assertThat(study.coverage()).isGreaterThanOrEqualTo(0.9);
    }
}
