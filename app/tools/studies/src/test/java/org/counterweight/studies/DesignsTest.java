package org.counterweight.studies;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.Estimand;
import org.counterweight.core.Table;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class DesignsTest {
    static Stream<String> designs() {
        return SimulationDesign.all().stream().map(SimulationDesign::id);
    }

    private static double[] values(Table table, String name) {
        return IntStream.range(0, table.rows())
                .mapToDouble(table.column(name)::value)
                .toArray();
    }

    @ParameterizedTest
    @MethodSource("designs")
    void theSeedFixesTheTable(String id) {
        Simulation design = SimulationDesign.configure(id, Map.of());
        String outcome = Flags.parse(design.roles()).values().get("outcome");
        assertThat(values(design.draw(50, 1), outcome))
                .isEqualTo(values(design.draw(50, 1), outcome))
                .isNotEqualTo(values(design.draw(50, 2), outcome));
    }

    @ParameterizedTest
    @ValueSource(strings = {"linear", "curved"})
    void theOffersStatedLateIsThatOfItsRows(String scenario) {
        Simulation design = SimulationDesign.configure("offer", Map.of("scenario", scenario));
        Table table = design.draw(400_000, 1);
        double[] age = values(table, "age");
        double[] income = values(table, "income");
        double reducedForm = 0;
        double firstStage = 0;
        for (int i = 0; i < age.length; i++) {
            double chance = Draws.expit(-0.2 + 0.6 * age[i] + 0.4 * income[i]);
            double contrast = (table.column("z").value(i) - chance) / (chance * (1 - chance));
            reducedForm += contrast * (table.column("y").value(i) - 10 - 0.3 * age[i] - 0.5 * income[i]);
            firstStage += contrast * table.column("d").value(i);
        }
        assertThat(reducedForm / firstStage).isCloseTo(design.truth(Estimand.LATE), within(0.012));
    }

    @Test
    void thePapersTablesKeepTheRatioForm() {
        assertThat(Presets.all().values().stream()
                        .flatMap(List::stream)
                        .flatMap(cell -> cell.entries().stream())
                        .map(entry -> entry.flags().values())
                        .filter(flags -> flags.get("estimator").equals("iv-calibration")))
                .isNotEmpty()
                .allMatch(flags -> flags.get("form").equals("ratio"));
    }
}
