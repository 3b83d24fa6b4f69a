package org.counterweight.spark;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.counterweight.core.InputException;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Phrases;
import org.counterweight.core.result.Attempt;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.Estimate.Predictor;
import org.counterweight.core.result.GroupedEstimate;
import org.counterweight.core.spi.TableReader;
import org.counterweight.engine.Analysis;
import org.counterweight.engine.Counterweight;
import org.counterweight.engine.Source;
import org.counterweight.engine.parts.Annotator;
import org.counterweight.engine.parts.Question;
import org.counterweight.engine.remote.Questions;
import org.counterweight.spark.internal.DatasetReader;
import org.counterweight.spark.internal.Projection;
import org.counterweight.spark.internal.SparkParts;
import org.counterweight.tables.parts.Parts;

/**
 * The engine on Spark. It takes the analyses and gives the results of {@link Counterweight}, and the rows stay on the
 * executors. One instance serves any number of threads and sessions.
 *
 * <pre>{@code
 * Estimate effect = SparkCounterweight.create().estimate(dataset, Analysis.of("spend", "offer").withCovariates("age"));
 * }</pre>
 *
 * <p>Numeric columns are numbers, dates and timestamps are dates, other simple types are text, and null and NaN are missing. Methods throw {@link
 * InputException} and {@link NoSolutionException} as the embedded ones do, and Spark's own exceptions when a job fails.
 * Whatever they cache is freed when they return.
 */
public final class SparkCounterweight {
    private final Counterweight engine;

    private SparkCounterweight(Counterweight engine) {
        this.engine = engine;
    }

    /** Returns an engine with every provider on the class path, which the executors must have too. */
    public static SparkCounterweight create() {
        return of(Counterweight.create());
    }

    /** Returns an engine with another's providers. The jars of its plugin folders are sent to the executors. */
    public static SparkCounterweight of(Counterweight engine) {
        return new SparkCounterweight(engine);
    }

    public Estimate estimate(Dataset<Row> data, Analysis analysis) {
        Question question = question(analysis, List.of());
        return ask(data, question, question.request(), question::estimate);
    }

    /** See {@link Counterweight#estimateBy}. Each group costs as many jobs as the whole. */
    public GroupedEstimate estimateBy(Dataset<Row> data, Analysis analysis, String column) {
        Question question = question(analysis, List.of(column));
        return ask(data, question, question.request(), parts -> question.estimateBy(parts, column));
    }

    /** See {@link Counterweight#compare}. An estimator that needs its rows in memory fails without stopping the others. */
    public Map<String, Attempt> compare(Dataset<Row> data, Analysis analysis, List<String> estimators) {
        Question question = question(analysis, List.of());
        return ask(data, question, question.request(estimators), parts -> question.compare(parts, estimators));
    }

    /** Estimates, and returns the rows with their weights, influence and fitted values. */
    public WeightedRows weigh(Dataset<Row> data, Analysis analysis) {
        requireRoom(data);
        Estimate estimate = estimate(data, analysis.withRowDetails());
        return new AnnotatedRows(
                estimate, annotated(data, question(analysis, List.of()).request(), Annotator.of(estimate)));
    }

    /** Returns the rows with a further struct, named as in {@link #weigh}, of the columns that {@link Predictor#predict} gives. It starts no job. */
    public Dataset<Row> predict(Dataset<Row> data, Predictor fit) {
        requireRoom(data);
        return annotated(data, engine.request(Source.of(Path.of("")), fit), fit::predict);
    }

    private static void requireRoom(Dataset<Row> data) {
        if (Arrays.stream(data.columns()).anyMatch(WeightedRows.COLUMN::equalsIgnoreCase)) {
            throw new InputException("The Dataset already has a column " + Phrases.quote(WeightedRows.COLUMN)
                    + ", where the results would go. Rename or drop it.");
        }
    }

    private static Dataset<Row> annotated(Dataset<Row> data, TableReader.Request request, Annotator annotator) {
        return AnnotatedRows.annotated(
                annotator,
                project(data, request, IntStream.range(0, data.schema().size())),
                data.schema());
    }

    private Question question(Analysis analysis, List<String> labels) {
        return Questions.of(engine, Source.of(Path.of("")).withLabels(labels), analysis);
    }

    private static <T> T ask(
            Dataset<Row> data, Question question, TableReader.Request request, Function<Parts, T> answer) {
        Projection projection = project(data, request, IntStream.empty());
        SparkParts.ship(question, data.sparkSession());
        try (Parts parts = DatasetReader.read(projection, projection.typed())) {
            return answer.apply(parts);
        }
    }

    private static Projection project(Dataset<Row> data, TableReader.Request request, IntStream following) {
        return Projection.of(data, List.of(data.columns()), request, following);
    }
}
