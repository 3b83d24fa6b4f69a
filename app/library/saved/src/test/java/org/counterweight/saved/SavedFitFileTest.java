package org.counterweight.saved;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.InputException;
import org.counterweight.core.Table;
import org.counterweight.core.Warning;
import org.counterweight.core.result.Estimate.Predictor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SavedFitFileTest {
    private static final SavedFit FIT = SavedFit.of(
            Map.of(),
            List.of(),
            List.of(new Coding("x", "x", false, List.of(), 0, 10, false)),
            List.of(1.0, List.of("column", "x")),
            List.of(1.0, 0.5),
            List.of(List.of(3.0, 0.0), List.of(0.0, 2.0)));

    @TempDir
    Path folder;

    private Predictor load(String json) throws IOException {
        return new Saving().load(Files.writeString(folder.resolve("fit.json"), json));
    }

    @Test
    void aFilePredictsItsFormula() throws IOException {
        Predictor fit = load(FIT.json());
        Table rows = fit.predict(Table.empty().with("x", new double[] {2, 12}));
        assertThat(fit.json()).isEqualTo(FIT.json());
        assertThat(rows.column("effect").value(0)).isEqualTo(2);
        assertThat(rows.column("effect_error").value(0)).isEqualTo(5);
        assertThat(rows.warnings()).extracting(Warning::code).containsExactly("outside-range");
    }

    /** No cut and no null in place of a value is taken for a fit, or ends in anything but a refusal. */
    @Test
    void aDamagedFileIsRefused() {
        String json = FIT.json().strip();
        Stream<String> nulls =
                Stream.of("0.5", "3.0", "\"x\"", "false", "\"number\"").map(value -> json.replace(value, "null"));
        Stream.concat(
                        IntStream.range(0, json.length()).mapToObj(end -> json.substring(0, end)),
                        Stream.concat(nulls, Stream.of(json + "[]", "null")))
                .forEach(damaged ->
                        assertThatThrownBy(() -> load(damaged)).as(damaged).isInstanceOf(InputException.class));
    }
}
