package org.counterweight.engine.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.counterweight.engine.plan.SourceFile;
import org.junit.jupiter.api.Test;

class FileReadTest {
    private static final List<String> HEADER = List.of("id", "Wage", "x1", "x2", "site", "x1");

    private static FileRead reading(List<String> terms, List<String> labels) {
        return FileRead.of(new SourceFile(Path.of("table.csv"), Set.of(), List.of(), Map.of()), terms, labels);
    }

    @Test
    void onlyTheTermsColumnsAreRead() {
        FileRead read = reading(List.of("log(Wage)*x2"), List.of("site"));
        assertThat(read.select(HEADER)).containsExactly(1, 3, 4);
        assertThat(read.isLabel("site")).isTrue();
        assertThat(read.isLabel("x2")).isFalse();
    }

    @Test
    void aColumnThatIsBothKeepsItsSpelling() {
        FileRead read = reading(List.of("site+1"), List.of("site"));
        assertThat(read.select(HEADER)).containsExactly(4);
        assertThat(read.keepsSpelling("site")).isTrue();
    }

    @Test
    void aRepeatedNameMattersOnlyIfItIsNeeded() {
        assertThatThrownBy(() -> reading(List.of("x1"), List.of()).select(HEADER))
                .hasMessageContaining("Columns 3 and 6 are both named 'x1'");
    }
}
