package org.counterweight.readers.sas;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.counterweight.cells.Dates;
import org.counterweight.core.Table;
import org.counterweight.engine.Source;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SasTest {

    @Test
    void aTransportFileKeepsItsDigits() {
        Table table = Data.ENGINE.read(Source.of(Data.FIXTURES.resolve("inputs/ok.xpt")));
        assertThat(table.rows()).isEqualTo(108);
        assertThat(table.column("y").value(107)).isEqualTo(2.313);
    }

    @Test
    void aTransportFileThatIsCutShortOrHoldsTwoTablesIsRefused(@TempDir Path folder) throws IOException {
        byte[] whole = Files.readAllBytes(Data.FIXTURES.resolve("inputs/ok.xpt"));
        Path file = Files.write(folder.resolve("table"), Arrays.copyOf(whole, whole.length - 160));
        assertThatThrownBy(() -> Data.ENGINE.read(Source.of(file))).hasMessageContaining("cut short");
        Files.write(
                Files.write(file, whole),
                Arrays.copyOfRange(whole, 240, whole.length),
                java.nio.file.StandardOpenOption.APPEND);
        assertThatThrownBy(() -> Data.ENGINE.read(Source.of(file))).hasMessageContaining("2 data sets");
    }

    @ParameterizedTest
    @CsvSource({"DATE9.,1", "yymmdd10,1", "E8601DA,1", "DATETIME20.3,86400", "E8601DT,86400", "BEST12.,0", "TIME8.,0"})
    void formatsMarkDates(String format, double unitsPerDay) {
        assertThat(SasFormats.cells(format).apply(7))
                .isEqualTo(unitsPerDay == 0 ? (Object) 7.0 : new Dates.Serial(7, Dates.START_OF_1960, unitsPerDay));
    }

    @ParameterizedTest
    @CsvSource({
        "mix_and_missing,48",
        "all_rand_normal,37",
        "all_rand_normal_with_deleted,36",
        "data_page_with_deleted,997",
        "doubles,25",
        "charset_wara,150",
        "comp_deleted,3",
        "54-class,19",
        "pandas-test14,10"
    })
    void filesThatSasWroteHaveAllTheirRows(String name, int rows) {
        String shared = System.getProperty("counterweight.shared", "");
        Assumptions.assumeFalse(
                shared.isEmpty(), "Needs the public data sets: give their folder with -Dcounterweight.shared");
        assertThat(Data.ENGINE
                        .read(Source.of(Path.of(shared, "data/sas", name + ".sas7bdat")))
                        .rows())
                .isEqualTo(rows);
    }
}
