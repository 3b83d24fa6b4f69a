package org.counterweight.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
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
        JsonNode result = Run.result(
                Run.shared("data/sipp1991.csv"),
                "--outcome net_tfa --treatment p401 --instrument e401 --covariates age,inc,educ,fsize,marr,twoearn,db,pira,hown --degree 1");
        assertThat(Run.warnings(result)).isEmpty();
    }

    @Test
    void lalondesAteHasNoSolution() {
        Run.estimate(Run.shared("data/lalonde.csv"), LALONDE)
                .assertRefused(3, "The treated rows", "re75", "--estimand att");
    }
}
