package org.counterweight.acceptance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.List;
import org.counterweight.cli.harness.Run;
import org.junit.jupiter.api.Test;

/** What the product must say about data that can and cannot answer. */
class PublicDataTest {
    static final String CARD = "--outcome highwage --treatment college --weights weight --instrument nearc4"
            + " --covariates age,black,south66,smsa66,fatheduc,motheduc --missing indicator";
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
        String call =
                "--outcome net_tfa --treatment p401 --instrument e401 --covariates age,inc,educ,fsize,marr,twoearn,db,pira,hown";
        for (String size : List.of("", " --degree 1")) {
            assertThat(Run.warnings(Run.result(Run.shared("data/sipp1991.dta"), call + size)))
                    .isEmpty();
        }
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
                        .filter(row -> row.get("estimator").asText().startsWith("iv-")))
                .hasSize(8)
                .allMatch(row -> row.has("error") || Run.warnings(row).contains("weak-compliance"));
    }

    @Test
    void theAutomaticMomentsOnRhcLandNearThePublishedEstimate() throws IOException {
        String call = Run.JSON
                .readTree(Run.shared("reference/cases.json").toFile())
                .valueStream()
                .filter(known -> known.get("id").asText().equals("rhc-proximal-2sls"))
                .findFirst()
                .orElseThrow()
                .get("arguments")
                .asText();
        JsonNode result = Run.result(
                Run.shared("data/rhc.csv"), call.replace("rhc.csv ", "").replace(" --estimator proximal-2sls", ""));
        assertThat(result.get("estimate").asDouble()).isCloseTo(-1.61, within(0.1));
        assertThat(result.get("standardError").asDouble()).isCloseTo(0.272, within(0.01));
        assertThat(Run.warnings(result)).contains("overidentification-rejected");
    }
}
