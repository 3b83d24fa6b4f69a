package org.counterweight.engine.diagnose;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.counterweight.core.NoSolutionException;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Test;

/** Each of the engine's own checks is silent on an ordinary table, and speaks on one that has its fault. */
class BuiltInCheckTest {
    private final Data data = Data.confounded(800, 1);

    private List<String> warnings(String flags) {
        return Data.warnings(data.estimate(Data.analysis("--degree 1 --variance sandwich " + flags)));
    }

    @Test
    void anOrdinaryTableRaisesNone() {
        assertThat(warnings("--covariates a,b,c")).isEmpty();
    }

    @Test
    void aSmallArm() {
        data.put("t", i -> i < 6 ? 1 : 0);
        assertThat(warnings("")).contains("small-arm");
    }

    @Test
    void fewEvents() {
        data.put("y", i -> i < 6 ? 1 : 0);
        assertThat(warnings("")).contains("few-events");
    }

    @Test
    void oneWildRow() {
        data.get("y")[5] = 1e4;
        assertThat(warnings("--covariates a")).contains("influential-row");
    }

    @Test
    void aCovariateThatOthersDetermineUnlessItMakesTheGroups() {
        data.put("twice", i -> 2 * data.get("a")[i]);
        assertThat(warnings("--covariates a,twice")).containsExactly("aliased-terms");
        assertThat(Data.warnings(Data.ENGINE
                        .estimateBy(data.table(), Data.analysis("--covariates a,c --degree 1"), "c")
                        .groups()
                        .get("1")
                        .orThrow()))
                .doesNotContain("aliased-terms");
    }

    @Test
    void rowsThatOneArmLoses() {
        double[] y = data.get("y");
        data.put("y", i -> data.get("t")[i] == 1 && i % 3 == 0 ? Double.NaN : y[i]);
        assertThat(warnings("--missing drop")).containsExactly("rows-dropped", "uneven-loss");
    }

    @Test
    void aCutOffIsNamed() {
        data.put("t", i -> data.get("a")[i] > 0.2 ? 1 : 0);
        assertThatThrownBy(() -> warnings("--covariates a,b"))
                .isInstanceOf(NoSolutionException.class)
                .hasMessageContaining("So a separates the arms");
    }
}
