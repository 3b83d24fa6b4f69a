package org.counterweight.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.counterweight.core.InputException;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.RowFunction;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.spi.DualObjective;
import org.counterweight.engine.Analysis;
import org.counterweight.engine.Counterweight;
import org.counterweight.engine.Installation;
import org.counterweight.engine.Missing;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What Spark does on the way to a result: retries, jobs, and the bytes that reach the driver. */
class ExecutionTest {
    private static final Analysis ANALYSIS = Analysis.of("y", "t")
            .withCovariates("x1", "kind")
            .withCluster("site")
            .withDegree(1);

    /** An objective that is the exponential one, except that it may act when its index is far from where searches start. */
    private record Troubled(String id, RowFunction trouble) implements DualObjective {
        @Override
        public String summary() {
            return "For tests.";
        }

        @Override
        public Expr rho(Expr index, Settings settings) {
            RowFunction own = trouble;
            return index.negate().exp().negate().plus(Expr.of(x -> x[0] < -1.5 ? own.at(x) : 0, index));
        }

        @Override
        public double indexOf(double weight, Settings settings) {
            return -Math.log(weight);
        }
    }

    private static final class Counter extends SparkListener {
        final AtomicInteger jobs = new AtomicInteger();
        final AtomicInteger failedTasks = new AtomicInteger();
        final AtomicLong largestResult = new AtomicLong();

        @Override
        public void onJobStart(SparkListenerJobStart start) {
            jobs.incrementAndGet();
        }

        @Override
        public void onTaskEnd(SparkListenerTaskEnd end) {
            if (end.taskInfo().successful()) {
                largestResult.accumulateAndGet(end.taskMetrics().resultSize(), Math::max);
            } else {
                failedTasks.incrementAndGet();
            }
        }

        static Counter during(Runnable work) throws Exception {
            Counter counter = new Counter();
            Cluster.SPARK.sparkContext().listenerBus().waitUntilEmpty();
            Cluster.SPARK.sparkContext().addSparkListener(counter);
            try {
                work.run();
                Cluster.SPARK.sparkContext().listenerBus().waitUntilEmpty();
                return counter;
            } finally {
                Cluster.SPARK.sparkContext().removeSparkListener(counter);
            }
        }
    }

    private static Estimate estimate(RowFunction trouble) {
        return SparkCounterweight.of(
                        Counterweight.create(Installation.standard().with(new Troubled("troubled", trouble))))
                .estimate(Data.dataset(3), ANALYSIS.withOption("objective", "troubled"));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aTaskOrItsExecutorFailsInMidFitAndTheRetryGivesTheSameAnswer(boolean executorDies, @TempDir Path folder)
            throws Exception {
        String marker = folder.resolve("failed").toString();
        List<Estimate> retried = new ArrayList<>();
        Counter counter = Counter.during(() -> retried.add(estimate(x -> failOnce(marker, executorDies))));
        assertThat(counter.failedTasks.get()).isPositive();
        Results.assertSame(retried.get(0), estimate(x -> 0));
    }

    /** Drops every cached part once a bootstrap is under way, as the loss of executors would. */
    private static Estimate bootstrapLosingTheCache(Dataset<Row> data, boolean loses) {
        Analysis bootstrap = Analysis.of("y", "t")
                .withCovariates("x1")
                .withDegree(1)
                .withVariance("bootstrap")
                .withOption("replicates", "20")
                .withThreads(10);
        return SparkCounterweight.create().estimate(data, bootstrap.withProgress((what, done, total) -> {
            if (loses && what.equals("Bootstrap") && done > 0) {
                JavaSparkContext.fromSparkContext(Cluster.SPARK.sparkContext())
                        .getPersistentRDDs()
                        .values()
                        .forEach(cached -> cached.unpersist(true));
            }
        }));
    }

    @Test
    void aBootstrapsDrawsSurviveTheLossOfTheCache() {
        assertThat(bootstrapLosingTheCache(Data.dataset(2), true).draws())
                .isEqualTo(bootstrapLosingTheCache(Data.dataset(2), false).draws());
    }

    @Test
    void rowsThatComeBackInAnotherOrderAreRefused() {
        Dataset<Row> steady = Data.dataset(2);
        Dataset<Row> unsteady = Cluster.SPARK.createDataFrame(
                steady.javaRDD().mapPartitions(partition -> {
                    List<Row> rows = new ArrayList<>();
                    partition.forEachRemaining(rows::add);
                    Collections.shuffle(rows, new Random(TaskContext.get().taskAttemptId()));
                    return rows.iterator();
                }),
                steady.schema());
        assertThatThrownBy(() -> bootstrapLosingTheCache(unsteady, true))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("another order");
    }

    private static double failOnce(String marker, boolean executorDies) {
        try {
            if (TaskContext.get() != null && new java.io.File(marker).createNewFile()) {
                if (executorDies) {
                    Runtime.getRuntime().halt(1);
                }
                throw new IllegalStateException("A task fails, as the test asked");
            }
            return 0;
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    @Test
    void aFormulaThatCannotBeSentIsNamed() {
        StringJoiner local = new StringJoiner(",");
        assertThatThrownBy(() -> estimate(x -> local.length()))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("java.util.StringJoiner");
    }

    @Test
    void replicatesShareJobs() throws Exception {
        Analysis bootstrap =
                ANALYSIS.withMissing(Missing.DROP).withVariance("bootstrap").withOption("replicates", "100");
        // On its own, each replicate would take several.
        assertThat(Counter.during(() -> SparkCounterweight.create().estimate(Data.dataset(2), bootstrap))
                        .jobs
                        .get())
                .isLessThan(100);
    }

    /** A table this small is not thinned, so only sums reach the driver. */
    @Test
    void sumsDoNotGrowWithRowsOrClusters() throws Exception {
        assertThat(largestResult(12_000, "1")).isPositive().isLessThan(largestResult(2000, "1") + 1000);
    }

    @Test
    void ofALargeTableTheDriverGetsOnlyAThinnedSample() throws Exception {
        assertThat(largestResult(100_000, "1"))
                .as("a sixteenth of the rows, in seven columns")
                .isLessThan(100_000 / 16 * 7 * Double.BYTES);
    }

    /** Both tables are searched in 24,000 rows, and have more text labels than are compared. */
    @Test
    void theSearchsSampleAndTheLabelsDoNotGrowWithTheRows() throws Exception {
        assertThat(largestResult(400_000, "auto")).isLessThan(largestResult(100_000, "auto") * 11 / 10);
    }

    private static long largestResult(int rows, String degree) throws Exception {
        Dataset<Row> data = Cluster.SPARK
                .range(0, rows, 1, 2)
                .selectExpr(
                        "randn(1) AS y",
                        "rand(2) < 0.5 AS t",
                        "randn(3) AS x1",
                        "string(id % 3) AS kind",
                        degree.equals("auto") ? "concat('user ', id DIV 2) AS site" : "id DIV 2 AS site");
        return Counter.during(() -> SparkCounterweight.create()
                        .estimate(data, ANALYSIS.withOption("degree", degree).withOption("no-terms-check", "true")))
                .largestResult
                .get();
    }
}
