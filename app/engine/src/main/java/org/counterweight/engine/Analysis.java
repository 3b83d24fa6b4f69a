package org.counterweight.engine;

import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.counterweight.core.Estimand;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Role;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.spi.StandardOptions;
import org.jspecify.annotations.Nullable;

/** A question to ask of a table: the parts that its columns play, and how to estimate. It is immutable. Wherever a column is named, a term such as {@code log(income)} or {@code educ>12} may stand. */
public final class Analysis {
    /** The seed of every random draw, unless another is given. */
    public static final long DEFAULT_SEED = 1;

    private final State state;

    /** Changed only while a copy is made. The final field that holds it publishes it safely. */
    static final class State {
        final String outcome;
        final String treatment;
        final Map<Role, List<String>> roles = new EnumMap<>(Role.class);
        final Map<String, String> options = new LinkedHashMap<>();

        @Nullable
        String estimator;

        @Nullable
        Estimand estimand;

        @Nullable
        String treated;

        @Nullable
        String reference;

        @Nullable
        String where;

        boolean rowDetails;

        @Nullable
        String weights;

        @Nullable
        String cluster;

        Missing missing = Missing.DROP;
        double level = 0.95;
        long seed = DEFAULT_SEED;
        int threads;
        Progress progress = (what, done, total) -> {};

        State(String outcome, String treatment) {
            this.outcome = outcome;
            this.treatment = treatment;
        }

        int threadCount() {
            return threads > 0 ? threads : Runtime.getRuntime().availableProcessors();
        }

        List<String> columns(Role role) {
            return roles.getOrDefault(role, List.of());
        }
    }

    private Analysis(State state) {
        this.state = state;
    }

    /** Returns the analysis of the effect of one column on another, with every default. */
    public static Analysis of(String outcome, String treatment) {
        return new Analysis(new State(outcome, treatment));
    }

    public Analysis withCovariates(String... columns) {
        return withCovariates(List.of(columns));
    }

    public Analysis withCovariates(List<String> columns) {
        return withRole(Role.COVARIATES, columns);
    }

    public Analysis withInstrument(String column) {
        return withRole(Role.INSTRUMENT, List.of(column));
    }

    /** Names the proxies of the unmeasured confounder that do not affect the outcome. */
    public Analysis withTreatmentProxies(String... columns) {
        return withRole(Role.TREATMENT_PROXIES, List.of(columns));
    }

    /** Names the proxies of the unmeasured confounder that neither the treatment nor its proxies affect. */
    public Analysis withOutcomeProxies(String... columns) {
        return withRole(Role.OUTCOME_PROXIES, List.of(columns));
    }

    /** Names the estimator. Without one, the roles choose it. */
    public Analysis withEstimator(String id) {
        return changed(copy -> copy.estimator = id);
    }

    public Analysis withEstimand(Estimand estimand) {
        return changed(copy -> copy.estimand = estimand);
    }

    /** Names the treated level, which is needed unless a convention such as 0/1 or yes/no decides it. */
    public Analysis withTreated(String level) {
        return changed(copy -> copy.treated = level);
    }

    /** Names the level that the others are compared with. With more than two levels it is by default the first. */
    public Analysis withReference(String level) {
        return changed(copy -> copy.reference = level);
    }

    /** Sets who hears how long work, such as training learners, is going. */
    public Analysis withProgress(Progress listener) {
        return changed(copy -> copy.progress = listener);
    }

    /** Keeps only the rows that meet a condition, such as {@code age >= 25 & region != "south"}. */
    public Analysis withWhere(String condition) {
        return changed(copy -> copy.where = condition);
    }

    /** Asks for each row's weights, influence and fitted values; see {@link Estimate#rowDetails}. */
    public Analysis withRowDetails() {
        return changed(copy -> copy.rowDetails = true);
    }

    /** Names the column of sampling weights. Their scale does not matter. */
    public Analysis withWeights(String column) {
        return changed(copy -> copy.weights = column);
    }

    /** Names the column whose equal values mark rows that may be dependent. */
    public Analysis withCluster(String column) {
        return changed(copy -> copy.cluster = column);
    }

    public Analysis withMissing(Missing policy) {
        return changed(copy -> copy.missing = policy);
    }

    public Analysis withDegree(int degree) {
        return withOption(StandardOptions.DEGREE.name(), Integer.toString(degree));
    }

    public Analysis withVariance(String id) {
        return withOption(Plan.VARIANCE.name(), id);
    }

    /**
     * Sets any provider's option, named and written as on the command line: {@code withOption("basis", "spline")}. A
     * flag is "true" or "false". An option that does not apply is refused when the analysis runs.
     */
    public Analysis withOption(String name, String value) {
        return changed(copy -> copy.options.put(name, value));
    }

    /** Asks how strong an unmeasured confounder would have to be, for an estimator that assumes there is none. */
    public Analysis withSensitivity() {
        return withOption(SensitivityAnalysis.ASKED.name(), "true");
    }

    /** Sets the confidence level, strictly between 0 and 1. */
    public Analysis withLevel(double level) {
        requireLevel(level);
        return changed(copy -> copy.level = level);
    }

    public Analysis withSeed(long seed) {
        return changed(copy -> copy.seed = seed);
    }

    /** Limits the threads, which by default are as many as the cores. Results do not depend on their number. */
    public Analysis withThreads(int threads) {
        if (threads < 1 || threads > 1024) {
            throw new InputException("--threads cannot be " + threads + ". Give a whole number from 1 to 1024.");
        }
        return changed(copy -> copy.threads = threads);
    }

    static void requireLevel(double level) {
        if (!(level > 0 && level < 1)) {
            throw new InputException(
                    "--level cannot be " + Phrases.number(level) + ". Give a number between 0 and 1, such as 0.95.");
        }
    }

    Analysis withoutRoles(Predicate<Role> unwanted) {
        return changed(copy -> copy.roles.keySet().removeIf(unwanted));
    }

    State state() {
        return state;
    }

    Analysis withRole(Role role, List<String> columns) {
        List<String> distinct = columns.stream().distinct().toList();
        return changed(copy -> copy.roles.compute(role, (key, old) -> distinct.isEmpty() ? null : distinct));
    }

    private Analysis changed(Consumer<State> change) {
        State copy = new State(state.outcome, state.treatment);
        copy.roles.putAll(state.roles);
        copy.options.putAll(state.options);
        copy.estimator = state.estimator;
        copy.estimand = state.estimand;
        copy.treated = state.treated;
        copy.reference = state.reference;
        copy.where = state.where;
        copy.rowDetails = state.rowDetails;
        copy.progress = state.progress;
        copy.weights = state.weights;
        copy.cluster = state.cluster;
        copy.missing = state.missing;
        copy.level = state.level;
        copy.seed = state.seed;
        copy.threads = state.threads;
        change.accept(copy);
        return new Analysis(copy);
    }
}
