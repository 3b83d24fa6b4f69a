package org.counterweight.spark;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.counterweight.core.result.Estimate;
import org.counterweight.engine.Analysis;
import org.junit.jupiter.api.Test;

/** The Java in docs/spark.md is quoted from here. */
class DocumentationTest {
    @Test
    void theSnippetRuns() throws IOException {
        Dataset<Row> data = Data.dataset(1);

        SparkCounterweight engine = SparkCounterweight.create();
        Analysis analysis = Analysis.of("y", "t").withCovariates("x1", "kind").withDegree(1);
        Estimate effect = engine.estimate(data, analysis);

        WeightedRows weighted = engine.weigh(data, analysis);
        Dataset<Row> weights = weighted.rows().select("id", "counterweight.weight");

        assertThat(weights.na().drop().count()).isEqualTo(effect.rows().used());
        String quoted = Files.readString(Path.of("../../../docs/spark.md")).replaceAll("(?s).*```java(.*?)```.*", "$1");
        assertThat(Files.readString(Path.of("src/test/java/org/counterweight/spark/DocumentationTest.java")))
                .containsIgnoringWhitespaces(quoted);
    }
}
