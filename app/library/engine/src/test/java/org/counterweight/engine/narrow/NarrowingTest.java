package org.counterweight.engine.narrow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.counterweight.core.NoSolutionException;
import org.counterweight.core.result.Estimate;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Test;

class NarrowingTest {
    private final Data data = Data.confounded(1000, 4);

    /** The first so many treated rows are alone at their level. */
    private void isolate(int count) {
        int[] seen = {0};
        data.put("level", i -> data.get("t")[i] == 1 && seen[0]++ < count ? 9 : i % 3);
    }

    @Test
    void aFewRowsWithoutCounterpartsAreLeftOutAndCounted() {
        isolate(8);
        Estimate found = data.estimate(Data.analysis("--covariates a,factor(level)"));
        assertThat(Data.warnings(found)).contains("no-counterparts");
        assertThat(found.rows().used()).isEqualTo(992);
        Data.assertSame(found, data.estimate(Data.analysis("--covariates a,factor(level) --where level<9")));
    }

    @Test
    void manyAreNotAsTheEstimateWouldAnswerAnotherQuestion() {
        isolate(120);
        assertThatThrownBy(() -> data.estimate(Data.analysis("--covariates a,factor(level)")))
                .isInstanceOf(NoSolutionException.class);
    }

    @Test
    void fixedTermsNeverLoseRowsUnasked() {
        isolate(8);
        assertThatThrownBy(() -> data.estimate(Data.analysis("--covariates a,factor(level) --degree 1")))
                .isInstanceOf(NoSolutionException.class);
    }
}
