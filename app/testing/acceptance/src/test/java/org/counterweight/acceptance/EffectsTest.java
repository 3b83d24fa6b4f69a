package org.counterweight.acceptance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.List;
import org.counterweight.cli.harness.Run;
import org.counterweight.core.result.GroupedEstimate;
import org.counterweight.core.result.TargetEstimate;
import org.counterweight.engine.Analysis;
import org.counterweight.testsupport.Data;
import org.counterweight.writers.Format;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Every result lists its effects in one set, whatever their measure, and an embedder can write it out. */
class EffectsTest {
    private final Data data = Data.confounded(1500, 4);

    EffectsTest() {
        data.put("t", i -> i % 3);
        data.put("y", i -> Math.exp(0.2 * (i % 3) + data.random.nextGaussian()));
        data.put("died", i -> data.coin(1));
        data.put("copy", i -> Math.floorDiv(i, 750));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--degree 1",
                "--scale ratio",
                "--quantiles 0.75,0.25",
                "--event died --horizon 1",
                "--event died --horizon 2,1",
                "--event died --horizon 2,1 --scale ratio",
                "--event died --summary hazard-ratio",
                "--event died --summary hazard-ratio --horizon 2,1"
            })
    void eachArmsEffectIsItsOwnHeadline(String flags) {
        Analysis analysis = Data.analysis(flags);
        for (Analysis call : List.of(analysis, analysis.withImputation("copy"))) {
            List<TargetEstimate> effects =
                    data.estimate(call).set("effects").orElseThrow().targets();
            assertThat(effects).extracting(effect -> effect.of().get("level")).containsExactly("1", "2");
            assertThat(effects).allSatisfy(effect -> {
                assertThat(effect.of()).containsEntry("versus", "0");
                assertThat(effect.value())
                        .isCloseTo(
                                data.estimate(call.withReference("0")
                                                .withTreated(effect.of().get("level")))
                                        .value(),
                                within(1e-8));
            });
        }
    }

    @Test
    void theWritersGiveEachGroupsEffects() throws IOException {
        GroupedEstimate groups = Data.ENGINE.estimateBy(data.table(), Data.analysis("--where t<2"), "c");
        JsonNode effects = Run.JSON.readTree(Format.JSON.write(groups)).at("/sets/0");
        assertThat(effects.get("name").asText()).isEqualTo("effects");
        assertThat(effects.get("members"))
                .extracting(member -> member.at("/of/group").asText())
                .containsExactly("", "0", "1");
        assertThat(effects.at("/members/2/estimate").asDouble())
                .isEqualTo(groups.groups().get("1").orThrow().value());
        assertThat(Format.TEXT.write(groups.overall().orThrow())).startsWith("Average treatment effect");
        assertThat(Format.HTML.write(groups)).contains("<html").doesNotContain("To repeat");
    }
}
