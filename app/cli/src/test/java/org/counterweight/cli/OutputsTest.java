package org.counterweight.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.counterweight.cli.harness.Run;
import org.counterweight.core.Table;
import org.counterweight.engine.Source;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The files that a call reads its flags from and writes its results to. */
class OutputsTest {
    private static final String CALL = "--outcome y --treatment d --instrument z --covariates x --weights weight";

    @TempDir
    Path folder;

    /** The table has a title, a missing value on line 5, and text that would run in a spreadsheet or a browser. */
    private Path table() throws IOException {
        List<String> lines = Files.readAllLines(Run.FIXTURES.resolve("sim-instrument.csv"));
        List<String> changed = new ArrayList<>(List.of("A title", lines.get(0) + ",name,<img/src=x>"));
        for (int i = 1; i < lines.size(); i++) {
            changed.add((i == 3 ? lines.get(i).replaceFirst("^\\d", "") : lines.get(i)) + ",=cmd" + i + ","
                    + (i % 2 == 0 ? "<script>" : "@SUM(1)"));
        }
        return Files.write(folder.resolve("in.csv"), changed);
    }

    @Test
    void exportedRowsLineUpAndReproduceTheEstimate() throws IOException {
        Path out = folder.resolve("weights.csv");
        JsonNode result = Run.result(
                table(),
                CALL
                        + " --form ratio --variance sandwich --missing drop --where site!=31 --id name --by <img/src=x> --weights-out "
                        + out);
        Table input = Data.ENGINE.read(Source.of(table()));
        Table rows = Data.ENGINE.read(Source.of(out));
        assertThat(rows.rows()).isEqualTo(input.rows());
        assertThat(Files.readAllLines(out).get(3)).startsWith("5,'=cmd3,0,,");
        assertThat(Files.readString(out)).contains(",'@SUM(1),").doesNotContain(",=", ",@");
        double total = 0;
        double weight = 0;
        double variance = 0;
        for (int i = 0; i < rows.rows(); i++) {
            assertThat(rows.column("used").value(i))
                    .isEqualTo(i == 2 || input.column("site").value(i) == 31 ? 0 : 1);
            if (rows.column("used").value(i) == 1) {
                total += (2 * input.column("z").value(i) - 1)
                        * rows.column("final_weight").value(i)
                        * input.column("y").value(i)
                        / rows.column("compliance").value(i);
                weight += input.column("weight").value(i);
                variance += Math.pow(rows.column("influence").value(i), 2);
            }
        }
        assertThat(total / weight).isCloseTo(result.get("estimate").asDouble(), within(1e-10));
        assertThat(Math.sqrt(variance)).isCloseTo(result.get("standardError").asDouble(), within(1e-10));
    }

    @Test
    void theReportIsSelfContainedAndKeepsTextAsText() throws IOException {
        Path page = folder.resolve("report.html");
        assertThat(Run.estimate(
                                table(),
                                CALL
                                        + " --basis power --missing drop --by <img/src=x> --variance bootstrap --replicates 50 --report "
                                        + page)
                        .status())
                .isZero();
        assertThat(Files.readString(page))
                .containsSubsequence(
                        "class='answer'",
                        "It assumes",
                        "rows-dropped",
                        "Balance",
                        "Weights by arm",
                        "What was done",
                        "Fitted compliance",
                        "Choice of balance",
                        "Bootstrap",
                        "counterweight estimate")
                .contains("&lt;script&gt;")
                .doesNotContain("<script", "<img", "http:", "https:", "NaN");
        assertThat(Run.on("compare", table(), CALL + " --estimators 2sls,naive --report " + page)
                        .status())
                .isZero();
        assertThat(Files.readString(page)).contains("2sls", "<svg");
    }

    @Test
    void noOutputReplacesAnInputOrSurvivesAFailure() throws IOException {
        Path table = table();
        String before = Files.readString(table);
        Path link = Files.createSymbolicLink(folder.resolve("link.csv"), table);
        Run.estimate(table, CALL + " --weights-out " + link).assertRefused(2, "already an input");
        Run.estimate(table, CALL + " --report " + folder.resolve("a") + " --weights-out " + folder.resolve("a"))
                .assertRefused(2, "already");
        Run.estimate(table, CALL + " --treated 9 --report " + folder.resolve("a"))
                .assertRefused(2, "no level");
        assertThat(table).hasContent(before);
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder("in.csv", "link.csv");
    }

    @Test
    void aConfigurationHoldsTheCallAndTheCommandLineOverridesIt() throws IOException {
        Path table = table();
        Path config = Files.writeString(
                folder.resolve("call.txt"),
                "# The call\nfile = in.csv\noutcome:\u00A0y  # the wage\ntreatment d\n--instrument z --covariates 'x'\nweights = weight\ndegree = 3\nwhere = x < 0.9\n");
        Run run = Run.of("estimate", "--config", config.toString(), "--degree", "1", "--format", "json");
        assertThat(run.json().get("estimate"))
                .isEqualTo(Run.result(table, CALL + " --degree 1 --where x<0.9").get("estimate"));
        Files.writeString(config, "file = 'a # b.csv' # the table\noutcome = y\ntreatment = d");
        Run.of("estimate", "--config", config.toString()).assertRefused(2, "a # b.csv'.");
        Run.of("estimate", "--config", Files.writeString(config, "{}").toString())
                .assertRefused(2, "Line 1");
    }
}
