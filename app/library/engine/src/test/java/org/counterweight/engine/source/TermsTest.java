package org.counterweight.engine.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.counterweight.core.InputException;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Table;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.result.Estimate;
import org.counterweight.engine.Analysis;
import org.counterweight.engine.Missing;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Terms, conditions, and what is said when the arms do not overlap. */
class TermsTest {
    private final Data data = Data.confounded(900, 1);

    private Table withKind() {
        return data.table()
                .with(
                        "kind",
                        Arrays.stream(data.get("g"))
                                .mapToObj(g -> List.of("p", "q, r", "s").get((int) g % 3))
                                .toArray(String[]::new));
    }

    private Estimate run(String... covariates) {
        return Data.estimate(withKind(), Analysis.of("y", "t").withDegree(1).withCovariates(covariates));
    }

    @Test
    void termsEqualTheColumnsThatTheyDescribe() {
        double[] a = data.get("a");
        double[] b = data.get("b");
        double[] g = data.get("g");
        data.put("m1", i -> -a[i] * a[i] + 2 * b[i]);
        data.put("m2", i -> Math.log(b[i] + 1));
        data.put("m3", i -> a[i] * b[i]);
        data.put("m4", i -> a[i] > 0.2 && g[i] % 3 != 1 ? 1 : 0);
        data.put("odd name, really", i -> b[i]);
        Data.assertSame(run("-a^2+2*b", "log(`odd name, really` + 1)", "a:b", "A>0.2 & !kind=='q, r'"), run("m*"));
        data.put("third", i -> g[i] % 3);
        Data.assertSame(run("factor(third)"), run("kind"));
        Data.assertSame(run("kind:a"), run("(kind=='p'):a", "(third==1):a", "a"));
        Data.assertSame(run("kind:factor(c)"), run("kind", "kind:c"));
        assertThat(Option.split("a,`b, c`,kind=='q, r', d")).containsExactly("a", "`b, c`", "kind=='q, r'", "d");
    }

    @Test
    void aFamilyLeavesOutColumnsInOtherRoles() {
        data.put("y2", i -> data.get("a")[i]);
        assertThat(run("y*").provenance().columns().get("covariates")).containsExactly("y2");
    }

    @Test
    void aConditionIsATreatmentOrAFilter() {
        data.put("high", i -> data.get("b")[i] > 1 ? 1 : 0);
        Data.assertSame(
                data.estimate(Analysis.of("y>1", "b>1")),
                data.change("y", y -> y > 1 ? 1 : 0).estimate(Analysis.of("y", "high")));
        Analysis analysis = Analysis.of("y", "t").withCovariates("log(a)");
        Estimate filtered = data.estimate(analysis.withWhere("a>0 && c==1"));
        Data.assertSame(
                filtered,
                data.select(IntStream.range(0, 900)
                                .filter(i -> data.get("a")[i] > 0 && data.get("c")[i] == 1)
                                .toArray())
                        .estimate(analysis));
        assertThat(filtered.rows().used() + filtered.rows().excluded())
                .isEqualTo(filtered.rows().read())
                .isEqualTo(900);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "log(a)|undefined or infinite on row",
                "lg(b)|Did you mean 'log'",
                "a*b|a:b",
                "kind^2|needs numbers",
                "kind=='x'|no row has",
                "a+|well-formed",
                "q*|No column matches",
                "factor(a)|must leave rows to compare",
                "log(bb)|Did you mean 'b'"
            })
    void wrongTermsAreRefused(String term, String message) {
        assertThatThrownBy(() -> run(term)).isInstanceOf(InputException.class).hasMessageContaining(message);
    }

    @Test
    void sizeLimitsAreStated() {
        assertThatThrownBy(() -> run("(".repeat(60) + "a" + ")".repeat(60))).hasMessageContaining("limits");
        assertThatThrownBy(() -> run("a" + "+a".repeat(100_000))).hasMessageContaining("limits");
        assertThatThrownBy(() -> data.estimate(Data.analysis("--covariates a,b,v,w,s --degree 12 --interactions")))
                .hasMessageContaining("3,000 terms");
        assertThatThrownBy(() -> data.select(IntStream.range(0, 12).toArray())
                        .estimate(Data.analysis("--covariates a,b,v,w --degree 4")))
                .hasMessageContaining("too many for 12 rows");
    }

    @Test
    void whatOccursInOneArmAloneIsNamed() {
        double[] t = data.get("t");
        Table table = data.table()
                .with(
                        "kind",
                        IntStream.range(0, 900)
                                .mapToObj(i ->
                                        t[i] == 0 && i % 10 != 0 ? "common" : i % 3 == 0 ? "p" : i % 3 == 1 ? "q" : "r")
                                .toArray(String[]::new));
        assertThatThrownBy(() -> Data.estimate(table, Data.analysis("--covariates a,kind")))
                .isInstanceOf(NoSolutionException.class)
                .hasMessageContaining("kind=common never occurs among the treated");
        data.put("gappy", i -> t[i] == 1 && i % 9 == 0 ? Double.NaN : data.get("a")[i]);
        assertThatThrownBy(
                        () -> data.estimate(Data.analysis("--covariates gappy").withMissing(Missing.INDICATOR)))
                .hasMessageContaining("gappy (missing) never occurs among the control");
        data.put("wall", i -> 3 * t[i] + data.get("a")[i]);
        assertThatThrownBy(() -> data.estimate(Data.analysis("--covariates b,wall")))
                .isInstanceOf(NoSolutionException.class)
                .hasMessageContaining("wall separates the arms");
    }

    @ParameterizedTest
    @ValueSource(strings = {"ate", "att", "atc"})
    void armsOfAHundredToOneAndAFarOffOutcome(String estimand) {
        Data uneven = Data.confounded(20_000, 2);
        double[] t = uneven.put("t", i -> uneven.coin(-4.6 + 0.5 * uneven.get("a")[i]));
        uneven.put("y", i -> t[i] + uneven.get("a")[i] + uneven.random.nextGaussian());
        Analysis analysis = Data.analysis("--covariates a,b,c --estimand " + estimand);
        Estimate estimate = uneven.estimate(analysis);
        assertThat(estimate.value()).isCloseTo(1, within(3 * estimate.standardError()));
        assertThat(uneven.change("y", y -> y + 1e12).estimate(analysis).value())
                .isCloseTo(estimate.value(), within(1e-4));
    }

    @Test
    void theLargerAndTheSmallerOfTwoValuesAreTerms() {
        data.put("m1", i -> Math.max(data.get("a")[i] - 0.2, 0) * data.get("c")[i]);
        data.put("m2", i -> Math.min(data.get("b")[i], Math.max(1, data.get("a")[i])));
        List<String> terms = Option.split("max(a-0.2,0):c,min(b, max(1,a))");
        Data.assertSame(run(terms.toArray(String[]::new)), run("m1", "m2"));
        assertThatThrownBy(() -> run("max(a)")).hasMessageContaining("takes two values");
        assertThat(Option.split("max(a,b")).containsExactly("max(a", "b");
    }
}
