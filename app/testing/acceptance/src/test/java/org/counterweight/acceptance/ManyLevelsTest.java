package org.counterweight.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.Provenance.Selection;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Sites and years are summed by code, and give what their indicators give as columns. */
class ManyLevelsTest {
    private static final int SITES = 14;
    private final Data data = Data.confounded(2500, 1);

    ManyLevelsTest() {
        double[] site = data.put("site", i -> data.random.nextInt(SITES));
        double[] year = data.put("year", i -> data.random.nextInt(6));
        double[] y = data.get("y");
        data.put("y", i -> 1e6 + y[i] + site[i] % 3 + year[i]);
        data.put("rural", i -> site[i] % 2);
        IntStream.range(1, SITES).forEach(level -> data.put("at" + level, i -> site[i] == level ? 1 : 0));
        IntStream.range(1, 6).forEach(level -> data.put("in" + level, i -> year[i] == level ? 1 : 0));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--degree 2 --weights s --cluster g",
                "--estimator aipw --estimand att",
                "--estimator regression",
                "--estimator cbps",
                "--estimator 2sls --instrument z --cluster site",
                "--instrument z --degree 1 --effect-degree 1",
                "--instrument z --treatment v --degree 1",
                "--treatment-proxies v --outcome-proxies w --degree 1 --bridge interacted"
            })
    void aFactorIsItsIndicators(String flags) {
        Estimate coded = data.estimate(Data.analysis("--covariates a,rural,factor(site),factor(year),b " + flags));
        Data.assertSame(coded, data.estimate(Data.analysis("--covariates a,rural,at*,in*,b " + flags)));
        assertThat(Data.warnings(coded)).as("the sites determine rural").contains("aliased-terms");
    }

    @Test
    void theLadderMultipliesBySitesOnlyWhenAsked() {
        Function<String, List<Integer>> sizes =
                flags -> data
                        .estimate(Data.analysis("--covariates a,b,factor(site)" + flags))
                        .selections()
                        .get(0)
                        .candidates()
                        .stream()
                        .map(Selection.Candidate::size)
                        .toList();
        assertThat(sizes.apply(" --basis power")).containsExactly(SITES + 2, SITES + 4, SITES + 5, SITES + 7);
        assertThat(sizes.apply(" --interactions")).startsWith(SITES + 2, SITES + 5 + 2 * (SITES - 1));
    }
}
