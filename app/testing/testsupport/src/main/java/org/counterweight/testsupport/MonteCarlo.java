package org.counterweight.testsupport;

import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Table;
import org.counterweight.core.result.Estimate;
import org.counterweight.engine.Analysis;

/** Estimates on many seeded tables. Tables without a solution are counted. */
public record MonteCarlo(List<Estimate> estimates, int failures, double truth) {

    public static MonteCarlo of(String label, IntFunction<Table> tables, double truth, int samples, String flags) {
        Analysis analysis = Data.analysis(flags).withThreads(1);
        List<Estimate> estimates = IntStream.rangeClosed(1, samples)
                .parallel()
                .boxed()
                .flatMap(seed -> {
                    try {
                        return Stream.of(Data.estimate(tables.apply(seed), analysis));
                    } catch (NoSolutionException none) {
                        return Stream.empty();
                    }
                })
                .toList();
        MonteCarlo study = new MonteCarlo(estimates, samples - estimates.size(), truth);
        System.out.printf(
                Locale.ROOT,
                "%s: bias %.4f, RMSE %.4f, coverage %.3f, failures %d, inexact %.3f%n",
                label,
                study.bias(),
                study.rmse(),
                study.coverage(),
                study.failures,
                study.share(estimate -> Data.warnings(estimate).contains("inexact-balance")));
        return study;
    }

    public double bias() {
        return estimates.stream()
                .mapToDouble(estimate -> estimate.value() - truth)
                .average()
                .orElse(Double.NaN);
    }

    public double rmse() {
        return Math.sqrt(estimates.stream()
                .mapToDouble(estimate -> Math.pow(estimate.value() - truth, 2))
                .average()
                .orElse(Double.NaN));
    }

    public double coverage() {
        return share(estimate -> estimate.confidenceSet().stream().anyMatch(piece -> piece.contains(truth)));
    }

    public double share(Predicate<Estimate> condition) {
        return estimates.stream().filter(condition).count() / (double) estimates.size();
    }
}
