package org.counterweight.engine;

import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import org.counterweight.core.Estimand;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.Remedy;
import org.counterweight.core.Table;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.spi.StandardOptions;
import org.counterweight.engine.plan.AnalysisRequest;
import org.counterweight.engine.plan.AnalysisRequest.Flag;
import org.counterweight.engine.plan.EngineOptions;
import org.jspecify.annotations.Nullable;

/** A question to ask of a table: the parts that its columns play, and how to estimate. It is immutable. Wherever a column is named, a term such as {@code log(income)} or {@code educ>12} may stand. */
public final class Analysis {
    /** The seed of every random draw, unless another is given. */
    public static final long DEFAULT_SEED = 1;

    private final AnalysisRequest request;

    private Analysis(AnalysisRequest request) {
        this.request = request;
    }

    /** Returns the analysis of the effect of one column on another, with every default. */
    public static Analysis of(String outcome, String treatment) {
        return of(outcome).withInput(Input.TREATMENT.id(), treatment);
    }

    /** Returns the analysis of an outcome, for an estimator that has no treatment. */
    public static Analysis of(String outcome) {
        return new Analysis(AnalysisRequest.EMPTY.with(Flag.SEED, Long.toString(DEFAULT_SEED)))
                .withInput(Input.OUTCOME.id(), outcome);
    }

    /** Returns the analysis of a treatment, for an estimator to which another input, such as an event, is the outcome. */
    public static Analysis ofTreatment(String treatment) {
        return new Analysis(AnalysisRequest.EMPTY.with(Flag.SEED, Long.toString(DEFAULT_SEED)))
                .withInput(Input.TREATMENT.id(), treatment);
    }

    /**
     * Returns an analysis of the weights alone, so that a design can be fixed before any outcome is seen. Its result has the rows, terms, balance,
     * warnings and Table 1, and NaN as its value.
     */
    public static Analysis ofDesign(String treatment) {
        return ofTreatment(treatment).with(Flag.DESIGN, true).withDistributionGaps(Long.MAX_VALUE);
    }

    /**
     * Takes the table as a long one, in which a column numbers the imputations. Each is analysed alone, and all targets are pooled by Rubin's rules. The
     * result has no row details, and Spark refuses it.
     */
    public Analysis withImputation(String column) {
        return new Analysis(request.withUnlisted("imputation", column));
    }

    /**
     * Asks for the gaps between the arms' distributions in the listing {@code table-1}. They need each covariate sorted, so they are found only if the rows times
     * the covariates are at most so many.
     */
    public Analysis withDistributionGaps(long mostValues) {
        return new Analysis(request.withUnlisted("distribution-gaps", Long.toString(mostValues)));
    }

    /** Asks for the {@link #withRowDetails row details}, but for the rows' own effects and errors only if those cost little. */
    public Analysis withQuickRowDetails() {
        return withRowDetails().with(Flag.QUICK, true);
    }

    /** Adds to the row details what a learner elsewhere needs: {@code fold} of so many, {@code outcome}, {@code treated}, {@code sampling_weight}, and each covariate as {@code x:NAME}. */
    public Analysis withLearningData(int count) {
        if (count < 2 || count > 50) {
            throw new InputException("The number of folds cannot be " + count + ". Give one from 2 to 50.");
        }
        return withRowDetails().with(Flag.FOLDS, count);
    }

    /** Names the columns of any {@link Input} that the estimator declares, by its id. */
    public Analysis withInput(String id, String... columns) {
        return withRole(id, List.of(columns));
    }

    public Analysis withCovariates(String... columns) {
        return withCovariates(List.of(columns));
    }

    public Analysis withCovariates(List<String> columns) {
        return withRole(Input.COVARIATES.id(), columns);
    }

    public Analysis withInstrument(String column) {
        return withRole(Input.INSTRUMENT.id(), List.of(column));
    }

    /** Names the proxies of the unmeasured confounder that do not affect the outcome. */
    public Analysis withTreatmentProxies(String... columns) {
        return withRole(Input.TREATMENT_PROXIES.id(), List.of(columns));
    }

    /** Names the proxies of the unmeasured confounder that neither the treatment nor its proxies affect. */
    public Analysis withOutcomeProxies(String... columns) {
        return withRole(Input.OUTCOME_PROXIES.id(), List.of(columns));
    }

    /** Names the estimator. Without one, the roles choose it. */
    public Analysis withEstimator(String id) {
        return with(Flag.ESTIMATOR, id);
    }

    public Analysis withEstimand(Estimand estimand) {
        return withQuantity(estimand.id());
    }

    /** Names what to estimate by its id, which may be an estimator's own {@link org.counterweight.core.Quantity}. */
    public Analysis withQuantity(String id) {
        return with(Flag.ESTIMAND, id.toLowerCase(Locale.ROOT));
    }

    /** Names the treated level, which is needed unless a convention such as 0/1 or yes/no decides it. */
    public Analysis withTreated(String level) {
        return with(Flag.TREATED, level);
    }

    /** Names the level that the others are compared with. With more than two levels it is by default the first. */
    public Analysis withReference(String level) {
        return with(Flag.REFERENCE, level);
    }

    /** Sets who hears how long work, such as training learners, is going. */
    public Analysis withProgress(Progress listener) {
        return new Analysis(
                request.with(new AnalysisRequest.Conduct(request.conduct().reading(), listener::update)));
    }

    /** Keeps only the rows that meet a condition, such as {@code age >= 25 & region != "south"}. */
    public Analysis withWhere(String condition) {
        return with(Flag.WHERE, condition);
    }

    /** Asks for each row's weights, influence and fitted values; see {@link Estimate#rowDetails}. */
    public Analysis withRowDetails() {
        return with(Flag.ROW_DETAILS, true);
    }

    /** Asks for {@link Estimate#predictor}, and has an analysis that cannot give one refused. */
    public Analysis withPredictor() {
        return new Analysis(request.withUnlisted("save", "true"));
    }

    /** Names the column of sampling weights. Their scale does not matter. */
    public Analysis withWeights(String column) {
        return with(Flag.WEIGHTS, column);
    }

    /** Names the column whose equal values mark rows that may be dependent. */
    public Analysis withCluster(String column) {
        return with(Flag.CLUSTER, column);
    }

    /** Names two columns of clusters that cross each other, such as firms and years. */
    public Analysis withClusters(String first, String second) {
        return withCluster(first + "," + second);
    }

    /** Names the column of a survey's strata, within which its clusters, or else its rows, were drawn. */
    public Analysis withStrata(String column) {
        return with(Flag.STRATA, column);
    }

    /** Gives a table to an option that otherwise names a file, such as {@code target}. */
    public Analysis withTable(String option, Table table) {
        return new Analysis(request.withTable(option, table));
    }

    public Analysis withMissing(Missing policy) {
        return with(Flag.MISSING, policy.name().toLowerCase(Locale.ROOT));
    }

    public Analysis withDegree(int degree) {
        return withOption(StandardOptions.DEGREE.name(), Integer.toString(degree));
    }

    public Analysis withVariance(String id) {
        return withOption(EngineOptions.VARIANCE.name(), id);
    }

    /**
     * Sets any provider's option, named and written as on the command line: {@code withOption("basis", "spline")}. A
     * flag is "true" or "false". An option that does not apply is refused when the analysis runs.
     */
    public Analysis withOption(String name, String value) {
        return new Analysis(request.withOption(name, value));
    }

    /** Asks how strong an unmeasured confounder would have to be, for an estimator that assumes there is none. */
    public Analysis withSensitivity() {
        return withOption("sensitivity", "true");
    }

    /** Sets the confidence level, strictly between 0 and 1. */
    public Analysis withLevel(double level) {
        AnalysisRequest.requireLevel(level);
        return with(Flag.LEVEL, level);
    }

    public Analysis withSeed(long seed) {
        return with(Flag.SEED, seed);
    }

    /** Limits the threads, which by default are as many as the cores. Results do not depend on their number. */
    public Analysis withThreads(int threads) {
        if (threads < 1 || threads > 1024) {
            throw new InputException(
                    "The number of threads cannot be " + threads + ". Give a whole number from 1 to 1024.");
        }
        return with(Flag.THREADS, threads);
    }

    /** Has the files that options name, such as a target, read with a source's options and codes for missing values. */
    public Analysis withFilesReadAs(Source source) {
        return new Analysis(request.with(new AnalysisRequest.Conduct(
                Optional.of(source.described()), request.conduct().progress())));
    }

    /** Returns the analysis changed as a warning or a failure advises. */
    public Analysis following(Remedy remedy) {
        return new Analysis(request.following(remedy));
    }

    AnalysisRequest request() {
        return request;
    }

    private Analysis withRole(String id, List<String> columns) {
        return new Analysis(request.withInput(id, columns));
    }

    private Analysis with(Flag flag, @Nullable Object value) {
        return new Analysis(request.with(flag, Objects.toString(value, null)));
    }
}
