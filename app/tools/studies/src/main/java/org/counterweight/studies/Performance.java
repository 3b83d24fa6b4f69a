package org.counterweight.studies;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.counterweight.core.CounterweightException;
import org.counterweight.core.Warning;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.Interval;
import org.jspecify.annotations.Nullable;

/** How one estimator did over many tables. Every measure but the failures is over the tables on which it gave a result. */
public final class Performance {
    /** What one table gave. */
    record Trial(
            double error,
            double standardError,
            double length,
            boolean covers,
            boolean rejects,
            Set<String> warnings,
            Optional<String> variant,
            @Nullable CounterweightException failure) {
        static Trial of(Estimate estimate, double truth) {
            List<Interval> set = estimate.confidenceSet();
            return new Trial(
                    estimate.value() - truth,
                    estimate.standardError(),
                    set.stream()
                            .mapToDouble(piece -> piece.upper() - piece.lower())
                            .sum(),
                    set.stream().anyMatch(piece -> piece.contains(truth)),
                    set.stream().noneMatch(piece -> piece.contains(0)),
                    estimate.warnings().stream().map(Warning::code).collect(Collectors.toSet()),
                    estimate.provenance().variant(),
                    null);
        }

        static Trial failed(CounterweightException failure) {
            return new Trial(Double.NaN, Double.NaN, Double.NaN, false, false, Set.of(), Optional.empty(), failure);
        }
    }

    /**
     * A figure from simulation.
     *
     * @param value the figure
     * @param error its Monte Carlo standard error
     */
    public record Measure(double value, double error) {}

    private final Cell.Entry entry;
    private final double truth;
    private final List<Trial> trials;
    private final List<Trial> results;

    Performance(Cell.Entry entry, double truth, List<Trial> trials) {
        this.entry = entry;
        this.truth = truth;
        this.trials = trials;
        results = trials.stream().filter(trial -> trial.failure == null).toList();
    }

    public Cell.Entry entry() {
        return entry;
    }

    public double truth() {
        return truth;
    }

    public Measure bias() {
        return mean(results, Trial::error);
    }

    public Measure deviation() {
        double bias = bias().value;
        double correction = results.size() / (results.size() - 1.0);
        return root(mean(results, trial -> correction * Math.pow(trial.error - bias, 2)));
    }

    public Measure rmse() {
        return root(mean(results, trial -> trial.error * trial.error));
    }

    /** Returns the mean of the estimated standard errors. */
    public Measure standardError() {
        return mean(results, Trial::standardError);
    }

    public Measure coverage() {
        return mean(results, trial -> trial.covers ? 1 : 0);
    }

    public Measure length() {
        return mean(results, Trial::length);
    }

    /** Returns the share of confidence sets without zero. */
    public Measure power() {
        return mean(results, trial -> trial.rejects ? 1 : 0);
    }

    /** Returns the share of all tables on which there was no result. */
    public Measure failureRate() {
        return mean(trials, trial -> trial.failure == null ? 0 : 1);
    }

    public int failures() {
        return trials.size() - results.size();
    }

    public Optional<CounterweightException> firstFailure() {
        return trials.stream()
                .flatMap(trial -> Stream.ofNullable(trial.failure))
                .findFirst();
    }

    /** Returns the share of results with any warning. */
    public Measure warningRate() {
        return mean(results, trial -> trial.warnings.isEmpty() ? 0 : 1);
    }

    /** Returns the estimator's variant, if it has several. */
    public Optional<String> variant() {
        return results.stream().findFirst().flatMap(Trial::variant);
    }

    /** Returns how many results carried each warning. */
    public Map<String, Long> warnings() {
        return results.stream()
                .flatMap(trial -> trial.warnings.stream())
                .collect(Collectors.groupingBy(code -> code, TreeMap::new, Collectors.counting()));
    }

    private static Measure mean(List<Trial> over, ToDoubleFunction<Trial> value) {
        double mean = over.stream().mapToDouble(value).average().orElse(Double.NaN);
        double squares = over.stream()
                .mapToDouble(trial -> Math.pow(value.applyAsDouble(trial) - mean, 2))
                .sum();
        return new Measure(mean, Math.sqrt(squares / (over.size() - 1) / over.size()));
    }

    private static Measure root(Measure square) {
        return new Measure(Math.sqrt(square.value), square.error / (2 * Math.sqrt(square.value)));
    }
}
