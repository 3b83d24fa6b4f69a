package org.counterweight.engine.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.counterweight.core.InputException;
import org.counterweight.core.Label;
import org.counterweight.core.Warning;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.SetEstimate;
import org.counterweight.core.result.TargetEstimate;
import org.counterweight.core.spi.Procedure;
import org.counterweight.engine.Counterweight;
import org.counterweight.engine.Installation;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A procedure from outside the project can surround an analysis or read its fit, and joins the built-in ones. */
class ProceduresTest {
    private static final String CALL = "--covariates a,b --degree 1 ";
    private static final Counterweight ENGINE =
            Counterweight.create(Installation.standard().with(new FirstRows()).with(new Without()));

    static final class FirstRows extends NamedProvider implements Procedure {
        private static final Option<Integer> COUNT = Option.integer("first-rows", "", 1, 10_000);

        FirstRows() {
            super("first-rows", "", COUNT);
        }

        @Override
        public Answer answer(Question question) {
            int count = COUNT.parse(question.given(COUNT).orElseThrow());
            if (count > question.table().orElseThrow().rows()) {
                throw new InputException("Give a smaller --first-rows.");
            }
            return question.on(IntStream.range(0, count).toArray()).answer();
        }
    }

    static final class Without extends NamedProvider implements Procedure {
        private static final Option<String> COLUMN = Option.labels("without", "");
        private static final Label SET = Label.of("without");

        Without() {
            super("without", "", COLUMN);
        }

        @Override
        public UnaryOperator<Draft> read(Review review) {
            List<TargetEstimate> rest = new ArrayList<>();
            review.groups(COLUMN, 10)
                    .forEach((label, rows) -> rest.add(review.estimate(rows.complement())
                            .estimate()
                            .targets()
                            .get(0)
                            .named(SET, Label.of(label))));
            return estimate -> estimate.withSet(SetEstimate.table(SET, rest))
                    .withWarning(new Warning("mine", "Leave out --without."));
        }
    }

    private final Data data = Data.confounded(600, 2);

    ProceduresTest() {
        data.put("row", i -> i);
        data.put("site", i -> i % 3);
        data.put("copy", i -> Math.floorDiv(i, 300));
    }

    private Estimate run(String flags) {
        return ENGINE.estimate(data.table(), Data.analysis(CALL + flags));
    }

    @Test
    void oneThatSurroundsAlsoSurroundsGroupsAndComparisons() {
        Data.assertSame(run("--first-rows 400"), run("--where row<400"));
        Data.assertSame(
                ENGINE.estimateBy(data.table(), Data.analysis(CALL + "--first-rows 400"), "c")
                        .groups()
                        .get("1")
                        .orThrow(),
                run("--where row<400&c==1"));
        Data.assertSame(
                ENGINE.compare(data.table(), Data.analysis(CALL + "--first-rows 400"), List.of("calibration"))
                        .get("calibration")
                        .orThrow(),
                run("--where row<400"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", " --cluster g", " --weights s --estimand att"})
    void oneThatReadsRefitsAsAConditionWould(String flags) {
        Estimate found = run("--without site" + flags);
        Data.assertSame(found, run(flags));
        assertThat(found.provenance().columns()).containsEntry("without", List.of("site"));
        assertThat(found.set("without").orElseThrow().targets()).hasSize(3).allSatisfy(row -> {
            Estimate expected = run("--where site!=" + row.name().id() + flags);
            assertThat(row.value()).isCloseTo(expected.value(), within(1e-8));
            assertThat(row.standardError()).isCloseTo(expected.standardError(), within(1e-8));
        });
        assertThat(found.covariance()).hasSameSizeAs(found.targets());
    }

    @Test
    void whatItAddsIsPooledOverImputations() {
        Estimate pooled = ENGINE.estimate(
                data.table(), Data.analysis(CALL + "--without site").withImputation("copy"));
        assertThat(pooled.set("without").orElseThrow().targets().get(2).value())
                .isCloseTo(
                        (run("--where site!=2&copy==0").value()
                                        + run("--where site!=2&copy==1").value())
                                / 2,
                        within(1e-8));
    }

    @Test
    void itsMessagesAreInTheCallersSyntax() {
        assertThatThrownBy(() -> run("--first-rows 601")).hasMessage("Give a smaller withOption(\"first-rows\").");
        assertThat(run("--without site").warnings())
                .extracting(Warning::message)
                .contains("Leave out withOption(\"without\").");
    }
}
