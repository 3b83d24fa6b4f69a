package org.counterweight.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.spi.ToolProvider;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.counterweight.core.CounterweightException;
import org.counterweight.core.Estimand;
import org.counterweight.core.InputException;
import org.counterweight.core.Table;
import org.counterweight.core.result.Attempt;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.GroupedEstimate;
import org.counterweight.engine.Analysis;
import org.counterweight.engine.Counterweight;
import org.counterweight.engine.Installation;
import org.counterweight.engine.Missing;
import org.counterweight.report.JsonReport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Spark gives the result of the embedded engine. */
class AgreementTest {
    private static final Analysis PLAIN = Analysis.of("y", "t").withCovariates("x1", "x2");
    private static final Analysis INSTRUMENT =
            Analysis.of("y", "d").withInstrument("z").withCovariates("x1");
    private static final Analysis PROXIES = PLAIN.withTreatmentProxies("v").withOutcomeProxies("w");

    private static Counterweight local;
    private static SparkCounterweight spark;

    /** The example plugin is built into a jar that is on no class path, so the executors have it only if it is sent. */
    @BeforeAll
    static void loadTheExample(@TempDir Path classes) throws IOException {
        Path plugins = Files.createDirectories(Path.of("target/my plugins"));
        String modules = Arrays.stream(
                        System.getProperty("surefire.test.class.path").split(java.io.File.pathSeparator, -1))
                .filter(entry ->
                        entry.matches(".*(core.target|counterweight-core|jspecify|jakarta.inject|commons-math3).*"))
                .collect(Collectors.joining(java.io.File.pathSeparator));
        try (Stream<Path> files = Files.walk(Path.of("../../../examples/plugin/src/main/java"))) {
            tool(
                    "javac",
                    Stream.concat(
                                    Stream.of("--module-path", modules, "-d", classes.toString()),
                                    files.filter(Files::isRegularFile).map(Path::toString))
                            .toArray(String[]::new));
        }
        tool("jar", "--create", "--file", plugins.resolve("example.jar").toString(), "-C", classes.toString(), ".");
        local = Counterweight.create(Installation.standard().withPlugins(plugins));
        spark = SparkCounterweight.of(local);
    }

    private static void tool(String name, String... arguments) {
        assertThat(ToolProvider.findFirst(name).orElseThrow().run(System.out, System.err, arguments))
                .isZero();
    }

    @AfterEach
    void nothingStaysCached() {
        assertThat(Cluster.SPARK.sparkContext().getPersistentRDDs().size()).isZero();
    }

    static Stream<Arguments> mainJobs() {
        List<Named<Dataset<Row>>> partitionings = List.of(
                Named.of("one partition", Data.dataset(1)),
                Named.of("by treatment, some empty", Data.dataset(2).repartition(3, functions.col("t"))),
                Named.of("shuffled", Data.dataset(2).repartition(3)));
        return Stream.of(
                        Named.of("iv-calibration", INSTRUMENT.withWeights("s").withCluster("site")),
                        Named.of("calibration", PLAIN),
                        Named.of(
                                "optimal-cbps",
                                PLAIN.withEstimator("optimal-cbps")
                                        .withOption("baseline-terms", "x2")
                                        .withOption("effect-terms", "x1")),
                        Named.of("proximal-gmm", PROXIES),
                        Named.of("the plugin's", PLAIN.withEstimator("overlap")))
                .flatMap(analysis -> partitionings.stream().map(data -> Arguments.of(analysis, data)));
    }

    @ParameterizedTest
    @MethodSource("mainJobs")
    void whateverThePartitions(Analysis analysis, Dataset<Row> data) {
        Results.assertSame(spark.estimate(data, analysis), local.estimate(Data.TABLE, analysis));
    }

    static Stream<Named<Analysis>> features() {
        Analysis fixed = PLAIN.withDegree(1);
        Analysis bootstrap = fixed.withVariance("bootstrap").withOption("replicates", "40");
        return Stream.of(
                Named.of(
                        "categories and dropped rows",
                        fixed.withCovariates("x1", "kind", "gap")
                                .withEstimand(Estimand.ATT)
                                .withSensitivity()),
                Named.of(
                        "imputed values",
                        fixed.withCovariates("x1", "kind", "gap").withMissing(Missing.INDICATOR)),
                Named.of(
                        "two-way clusters of a dose",
                        Analysis.of("y", "x1").withCovariates("x2").withClusters("site", "kind")),
                Named.of(
                        "strata and several instruments",
                        Analysis.of("y", "v")
                                .withInstrument("z,w")
                                .withCluster("site")
                                .withStrata("half")),
                Named.of(
                        "trimming, lost outcomes and a target",
                        Analysis.of("gap", "t")
                                .withCovariates("x1", "half")
                                .withDegree(1)
                                .withOption("trim", "0.3")
                                .withMissing(Missing.WEIGHT)
                                .withTable("target", Data.TABLE)),
                Named.of(
                        "a ratio of risks by a time",
                        Analysis.of("x2", "t")
                                .withCovariates("x1")
                                .withDegree(1)
                                .withInput("event", "sick")
                                .withOption("horizon", "1000.5")
                                .withOption("scale", "ratio")),
                Named.of(
                        "a part of a survey",
                        fixed.withCluster("site").withStrata("half").withWhere("x1>1")),
                Named.of(
                        "quantiles",
                        fixed.withOption("quantiles", "0.5,0.1")
                                .withWeights("s")
                                .withCluster("site")),
                Named.of(
                        "the compliers' quantiles",
                        INSTRUMENT.withDegree(1).withEstimand(Estimand.LATE).withOption("quantiles", "0.25")),
                Named.of(
                        "cross-fitted learners",
                        fixed.withEstimator("aipw")
                                .withOption("learners", "linear,logistic")
                                .withOption("folds", "3")
                                .withWhere("id>100")),
                Named.of(
                        "the effect by a covariate, and a ranking",
                        fixed.withOption("effect-by", "x1").withOption("rank", "2")),
                Named.of(
                        "weights for censoring",
                        Analysis.of("x2", "t")
                                .withCovariates("x1")
                                .withDegree(1)
                                .withInput("event", "sick")
                                .withOption("cause", "1")
                                .withOption("horizon", "1000.3")
                                .withOption("censoring", "weight")),
                Named.of("spline knots", fixed.withOption("basis", "spline")),
                Named.of(
                        "terms",
                        Analysis.of("y", "odd.`name`")
                                .withDegree(1)
                                .withCovariates("log(x2)", "half:x1", "factor(gap>0)")
                                .withWhere("id>=1100 & kind!='a'")),
                Named.of(
                        "three arms",
                        Analysis.of("y", "dose").withCovariates("x*").withDegree(1)),
                Named.of("a jackknife", fixed.withCluster("kind").withVariance("jackknife")),
                Named.of(
                        "an arm in one cluster",
                        fixed.withWhere("t==0 | site=='site 0'")
                                .withCluster("site")
                                .withEstimand(Estimand.ATT)),
                Named.of(
                        "replicate weights",
                        fixed.withWeights("s")
                                .withOption("replicate-weights", "s:p,s:(1-p)")
                                .withOption("replicate-scale", "0.5")),
                Named.of("a bootstrap of rows", bootstrap.withWhere("id>100")),
                Named.of(
                        "a bootstrap of clusters",
                        bootstrap.withCluster("site").withWeights("s").withVariance("weighted-bootstrap")),
                Named.of(
                        "the plugin's other providers",
                        PLAIN.withDegree(2)
                                .withOption("basis", "chebyshev")
                                .withOption("objective", "capped")
                                .withVariance("small-sample")),
                Named.of(
                        "predictions in columns",
                        Analysis.of("y", "t")
                                .withEstimator("multiply-robust")
                                .withOption("propensity-columns", "p")
                                .withOption("treated-outcome-columns", "m")
                                .withOption("control-outcome-columns", "m")));
    }

    @ParameterizedTest
    @MethodSource("features")
    void withEachFeature(Analysis analysis) {
        Results.assertSame(spark.estimate(Data.dataset(3), analysis), local.estimate(Data.TABLE, analysis));
    }

    @Test
    void inGroupsThatShareClusters() {
        Analysis analysis = PLAIN.withDegree(1).withCluster("site");
        GroupedEstimate expected = local.estimateBy(Data.TABLE, analysis, "half");
        assertThat(expected.equality()).isPresent();
        Results.assertSame(JsonReport.of(spark.estimateBy(Data.dataset(2), analysis, "half")), JsonReport.of(expected));
    }

    /** The driver merges 16 sums at most, and the first site spans the groups of partitions that tasks merge for it. */
    @Test
    void throughATreeOfTwoLevels() {
        Analysis analysis = Analysis.of("y", "t").withEstimator("naive").withCluster("site");
        Results.assertSame(spark.estimate(Data.dataset(19), analysis), local.estimate(Data.TABLE, analysis));
    }

    @Test
    void anEstimatorThatNeedsRowsInMemoryIsRefusedAndStopsNoOther() {
        Map<String, Attempt> found = spark.compare(
                Data.dataset(2),
                PLAIN.withOption("learners", "trees").withOption("no-terms-check", "true"),
                List.of("matching", "multiply-robust", "regression"));
        for (String id : List.of("matching", "multiply-robust")) {
            assertThatThrownBy(found.get(id)::orThrow)
                    .isInstanceOf(InputException.class)
                    .hasMessageContaining(id + " or one of its learners needs all rows in memory");
        }
        Results.assertSame(
                found.get("regression").orThrow(),
                local.estimate(Data.TABLE, PLAIN.withEstimator("regression").withOption("no-terms-check", "true")));
    }

    @Test
    void rowsAreNumberedThroughPartitionsOfSeveralParts() {
        Dataset<Row> data =
                Cluster.SPARK.range(0, 2_400_000, 1, 2).selectExpr("nullif(id, 2399990) AS y", "id % 2 AS t");
        assertThatThrownBy(() -> spark.estimate(data, Analysis.of("y", "t").withMissing(Missing.FAIL)))
                .hasMessageContaining("first on row 2399991.");
    }

    /** From this size a search starts from a thinned sample. */
    @Test
    void onALargerTable() {
        int copies = 14;
        Table table = Table.empty();
        for (String name : List.of("y", "t", "x1", "x2")) {
            table = table.with(
                    name,
                    IntStream.range(0, copies * Data.ROWS)
                            .mapToDouble(row -> Data.TABLE.column(name).value(row % Data.ROWS))
                            .toArray());
        }
        Dataset<Row> data = Data.dataset(2)
                .withColumn("copy", functions.explode(functions.sequence(functions.lit(1), functions.lit(copies))));
        Analysis unchecked = PLAIN.withDegree(1).withOption("no-terms-check", "true");
        Results.assertSame(spark.estimate(data, unchecked), local.estimate(table, unchecked));
        // The check of the terms samples other rows here, so only its finding is the same.
        assertThat(List.of(spark.estimate(data, PLAIN.withDegree(1)), local.estimate(table, PLAIN.withDegree(1))))
                .allMatch(checked -> checked.warnings()
                        .get(0)
                        .message()
                        .startsWith("The outcome depends on x1 in ways that the terms miss"));
    }

    @Test
    void weightsStayWithTheirRowsInAnyOrder() {
        Analysis analysis = PLAIN.withEstimator("overlap")
                .withCovariates("x1", "kind")
                .withWeights("s")
                .withCluster("site")
                .withWhere("id>=500");
        Table expected = local.estimate(Data.TABLE, analysis.withRowDetails())
                .rowDetails()
                .orElseThrow();
        WeightedRows weighted = spark.weigh(Data.dataset(2).repartition(3), analysis);
        assertThat(weighted.rows().columns()).startsWith(Data.TABLE.names().toArray(String[]::new));
        List<Row> rows = weighted.rows().select("id", "counterweight.*").collectAsList();
        assertThat(rows).hasSize(Data.ROWS);
        for (Row row : rows) {
            int id = (int) row.getDouble(0);
            boolean used = expected.column("used").value(id) == 1;
            assertThat(row.<Boolean>getAs("used")).isEqualTo(used);
            assertThat(row.<String>getAs("arm"))
                    .isEqualTo(
                            used
                                    ? expected.column("arm")
                                            .label(expected.column("arm").value(id))
                                    : null);
            for (String name : List.of("weight", "final_weight", "influence")) {
                assertThat(Objects.requireNonNullElse(row.<Double>getAs(name), Double.NaN))
                        .isCloseTo(expected.column(name).value(id), within(1e-8));
            }
        }
    }

    static Stream<Analysis> mistakes() {
        return Stream.of(
                PLAIN.withCovariates("x3"),
                PLAIN.withCovariates("gap").withMissing(Missing.FAIL),
                PLAIN.withCovariates("sqrt(2998.5-id)"),
                PLAIN.withWhere("kind=='lat'"),
                PLAIN.withWhere("id<0"),
                PLAIN.withWeights("1500-id"),
                PLAIN.withCovariates("factor(id)"),
                PLAIN.withCovariates("factor(id):x1"),
                PLAIN.withCluster("dose").withVariance("sandwich"),
                Analysis.of("kind", "t"),
                Analysis.of("y", "kind").withEstimator("ipw"),
                PLAIN.withCovariates("t+x2/1e6").withDegree(1));
    }

    @ParameterizedTest
    @MethodSource("mistakes")
    void aMistakeGetsTheSameMessage(Analysis analysis) {
        CounterweightException expected = org.junit.jupiter.api.Assertions.assertThrows(
                CounterweightException.class, () -> local.estimate(Data.TABLE, analysis));
        assertThatThrownBy(() -> spark.estimate(Data.dataset(3), analysis))
                .isInstanceOf(expected.getClass())
                .hasMessage(expected.getMessage());
    }

    @Test
    void typesAreTakenAsTheSchemaGivesThem() {
        Dataset<Row> typed = Data.dataset(2)
                .selectExpr(
                        "y",
                        "t = 1 AS t",
                        "x1",
                        "CAST(z AS decimal(3, 1)) AS z",
                        "CAST(substr(site, 6) AS bigint) + 4611686018427387904 AS site",
                        "array(x1) AS list");
        Analysis analysis = PLAIN.withCovariates("x1", "z").withCluster("site").withDegree(1);
        Estimate expected = local.estimate(Data.TABLE, analysis);
        Estimate found = spark.estimate(typed, analysis);
        assertThat(found.clusters()).isEqualTo(expected.clusters());
        assertThat(found.standardError()).isCloseTo(expected.standardError(), withinPercentage(1e-6));
        assertThatThrownBy(() -> spark.estimate(typed, PLAIN.withCovariates("list")))
                .hasMessageContaining("'list' has the type array");
        assertThatThrownBy(() -> spark.estimate(typed.limit(0), analysis)).hasMessageContaining("no rows");
    }

    /** From this size a search starts from a thinned sample. */
    @Test
    void aLargeTableHasTheSameRowsSearched() {
        Dataset<Row> data = Cluster.SPARK
                .range(0, 10L * Data.ROWS, 1, 2)
                .selectExpr("randn(1) AS x1", "randn(2) AS x2", "rand(3) AS coin", "randn(4) AS noise")
                .selectExpr(
                        "x1", "x2", "CAST(coin < 0.4 + 0.2 * sign(x1) AS double) AS t", "abs(x1) + x2 + noise AS y");
        List<Row> rows = data.collectAsList();
        Table table = Table.empty();
        for (String name : data.columns()) {
            table = table.with(
                    name,
                    rows.stream().mapToDouble(row -> row.<Double>getAs(name)).toArray());
        }
        Estimate here = local.estimate(table, PLAIN);
        Estimate there = spark.estimate(data, PLAIN);
        assertThat(here.found().orElseThrow().rowsSearched()).isLessThan(table.rows());
        assertThat(there.found()).isEqualTo(here.found());
        Results.assertSame(there, here);
    }

    @Test
    void predictionsStayWithTheirRows() {
        Analysis analysis =
                PLAIN.withCovariates("x1", "half", "log(x2)").withDegree(1).withPredictor();
        Table expected = local.estimate(Data.TABLE, analysis).predict(Data.TABLE);
        List<Row> rows = spark.predict(
                        Data.dataset(3),
                        spark.estimate(Data.dataset(2), analysis).predictor().orElseThrow())
                .select("id", "counterweight.effect", "counterweight.effect_error")
                .orderBy("id")
                .collectAsList();
        assertThat(rows).hasSize(Data.ROWS);
        for (int i = 0; i < rows.size(); i++) {
            assertThat(rows.get(i).getDouble(1))
                    .isCloseTo(expected.column("effect").value(i), within(1e-8));
            assertThat(rows.get(i).getDouble(2))
                    .isCloseTo(expected.column("effect_error").value(i), within(1e-8));
        }
    }

    /** Here the sites are swept out, and there they are eliminated. */
    @Test
    void aLargeCategoryGivesTheSameNumbersAndAPanelIsRefused() {
        Analysis analysis = PLAIN.withCovariates("x1", "site").withEstimator("regression");
        Estimate there = spark.estimate(Data.dataset(2), analysis);
        Estimate here = local.estimate(Data.TABLE, analysis);
        assertThat(there.value()).isCloseTo(here.value(), within(1e-9));
        assertThat(there.standardError()).isCloseTo(here.standardError(), within(1e-9));
        assertThatThrownBy(() -> spark.estimate(
                        Data.dataset(2),
                        Analysis.of("y", "t").withInput("unit", "site").withInput("time", "id")))
                .hasMessageContaining("cannot run on Spark");
    }
}
