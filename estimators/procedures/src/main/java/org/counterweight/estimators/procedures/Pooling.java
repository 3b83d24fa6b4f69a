package org.counterweight.estimators.procedures;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.Scale;
import org.counterweight.core.Warning;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.Estimate.Listing;
import org.counterweight.core.result.Inference;
import org.counterweight.core.result.Inference.TestResult;
import org.counterweight.core.result.Interval;
import org.counterweight.core.result.SetEstimate;
import org.counterweight.core.result.SetEstimate.JointTest;
import org.counterweight.core.result.Spread;
import org.counterweight.core.result.TargetEstimate;
import org.counterweight.core.spi.Procedure;

/** One result from those of several imputations. It has what they all have. */
final class Pooling {
    private final List<Estimate> results;
    private final Estimate first;
    private final double level;

    /** The degrees of freedom that complete data would have. */
    private final double freedom;

    Pooling(List<Estimate> results) {
        this.results = results;
        first = results.get(0);
        level = first.interval().level();
        freedom = results.stream()
                        .mapToLong(own -> own.clusters().orElse(own.rows().used()))
                        .min()
                        .orElseThrow()
                - 1.0;
    }

    /** One target: its position and its estimate in each result, and their pool. */
    private record Shared(List<Integer> positions, List<TargetEstimate> versions, Rubin pool) {}

    Estimate result(String imputations, List<Warning> doubts) {
        List<Shared> shared = first.targets().stream()
                .flatMap(target -> shared(target).stream())
                .toList();
        List<TargetEstimate> listed =
                shared.stream().map(own -> pooled(own.versions)).toList();
        double[][] covariance = covariance(
                shared.stream().map(Shared::versions).toList(),
                listed,
                (m, j, k) -> results.get(m)
                        .covariance()
                        .get(shared.get(j).positions.get(m))
                        .get(shared.get(k).positions.get(m)));
        Rubin headline = shared.get(0).pool;
        Procedure.Draft pooled = ((Procedure.Draft) first)
                .restated(
                        inference(
                                shared.get(0).versions,
                                coverage -> results.stream()
                                        .map(own -> own.interval(coverage))
                                        .toList()),
                        listed,
                        covariance,
                        first.sets().stream().flatMap(set -> set(set).stream()).toList())
                .withStatistic("imputations", results.size())
                .withStatistic("degrees-of-freedom", headline.degreesOfFreedom())
                .withStatistic("share-of-variance-from-imputing", headline.missingShare())
                .withNote(
                        "Imputations",
                        imputations
                                + ", pooled by Rubin's rules. Table 1 is their mean; the rows, terms and balance are the first one's");
        for (Map.Entry<String, String> note : first.notes().entrySet()) {
            boolean same = results.stream()
                    .allMatch(own -> note.getValue().equals(own.notes().get(note.getKey())));
            pooled = pooled.withNote(note.getKey(), (same ? "" : "In the first imputation: ") + note.getValue());
        }
        for (Listing listing : first.listings()) {
            pooled = pooled.withListing(mean(listing));
        }
        return Stream.concat(warnings(), doubts.stream())
                .reduce(pooled, Procedure.Draft::withWarning, (earlier, later) -> later);
    }

    private static boolean isSame(TargetEstimate one, TargetEstimate other) {
        return one.group().id().equals(other.group().id())
                && one.name().id().equals(other.name().id());
    }

    private Optional<Shared> shared(TargetEstimate target) {
        List<Integer> positions = results.stream()
                .flatMap(own -> IntStream.range(0, own.targets().size())
                        .filter(j -> isSame(own.targets().get(j), target))
                        .limit(1)
                        .boxed())
                .toList();
        if (positions.size() < results.size()) {
            return Optional.empty();
        }
        List<TargetEstimate> versions = IntStream.range(0, results.size())
                .mapToObj(m -> results.get(m).targets().get(positions.get(m)))
                .toList();
        return Optional.of(new Shared(positions, versions, new Rubin(versions, freedom)));
    }

    /** The covariance of two targets in one imputation. */
    private interface Within {
        double of(int imputation, int one, int other);
    }

    /** Ratios are pooled by their logarithms, and their covariance is then turned back. */
    private double[][] covariance(List<List<TargetEstimate>> members, List<TargetEstimate> pooled, Within within) {
        List<Rubin> pools =
                members.stream().map(versions -> new Rubin(versions, freedom)).toList();
        double[][] covariance = new double[pools.size()][pools.size()];
        for (int j = 0; j < covariance.length; j++) {
            for (int k = 0; k < covariance.length; k++) {
                double sum = 0;
                for (int m = 0; m < results.size(); m++) {
                    sum += within.of(m, j, k)
                            / (Rubin.slope(members.get(j).get(m))
                                    * Rubin.slope(members.get(k).get(m)));
                }
                covariance[j][k] = Rubin.slope(pooled.get(j))
                        * Rubin.slope(pooled.get(k))
                        * (pools.get(j).between(pools.get(k)) + sum / results.size());
            }
        }
        return covariance;
    }

    private TargetEstimate pooled(List<TargetEstimate> versions) {
        TargetEstimate any = versions.get(0);
        Inference inference = inference(
                versions,
                coverage -> versions.stream().map(TargetEstimate::interval).toList());
        double value = new Rubin(versions, freedom).value();
        return TargetEstimate.of(
                any.group(),
                any.name(),
                any.scale(),
                any.scale() == Scale.RATIO ? Math.exp(value) : value,
                inference,
                level,
                any.of());
    }

    /** Returns it for a ratio's logarithm. The function gives the versions' own intervals at a level. */
    private Inference inference(List<TargetEstimate> versions, DoubleFunction<List<Interval>> intervals) {
        Rubin pool = new Rubin(versions, freedom);
        Scale scale = versions.get(0).scale();
        UnaryOperator<Interval> rescaled = own ->
                scale == Scale.RATIO ? new Interval(own.level(), Math.log(own.lower()), Math.log(own.upper())) : own;
        // A variance that the call names is pooled by its standard errors alone.
        return versions.stream()
                .filter(own -> Double.isFinite(own.degreesOfFreedom()) && PooledLimits.isLopsided(own))
                .findFirst()
                .filter(any -> !Double.isNaN(pool.degreesOfFreedom()))
                .<Inference>map(any -> new PooledLimits(
                        pool,
                        coverage ->
                                intervals.apply(coverage).stream().map(rescaled).toList(),
                        level,
                        any.method(),
                        scale == Scale.LEVEL
                                && versions.stream()
                                        .allMatch(own -> own.interval().lower() >= 0
                                                && own.interval().upper() <= 1)))
                .orElseGet(pool::inference);
    }

    /** A set is pooled if every imputation has it, with the same members at the same places. */
    private Optional<SetEstimate> set(SetEstimate set) {
        int size = set.targets().size();
        Function<SetEstimate, Optional<List<Object>>> places =
                own -> own.plot().map(plot -> List.of(plot.series(), plot.at()));
        List<SetEstimate> versions = results.stream()
                .flatMap(own -> own.sets().stream()
                        .filter(other -> other.name().id().equals(set.name().id())
                                && other.targets().size() == size
                                && places.apply(other).equals(places.apply(set)))
                        .filter(other -> IntStream.range(0, size)
                                .allMatch(j -> isSame(
                                        other.targets().get(j), set.targets().get(j))))
                        .limit(1))
                .toList();
        if (versions.size() < results.size()) {
            return Optional.empty();
        }
        List<TestResult> tests = versions.stream()
                .flatMap(own -> own.jointTest().stream())
                .map(JointTest::result)
                .toList();
        List<List<TargetEstimate>> members = IntStream.range(0, size)
                .mapToObj(
                        j -> versions.stream().map(own -> own.targets().get(j)).toList())
                .toList();
        SetEstimate pooled = new SetEstimate(
                set.name(),
                members.stream().map(this::pooled).toList(),
                set.tabled(),
                set.plot(),
                set.jointTest()
                        .filter(any -> tests.size() == results.size())
                        .map(test -> new JointTest(test.claim(), Rubin.pooled(tests))));
        if (set.covariance().isEmpty()) {
            return Optional.of(pooled);
        }
        double[][] covariance = covariance(
                members,
                pooled.targets(),
                (m, j, k) -> versions.get(m).covariance().get(j).get(k));
        return Optional.of(pooled.withCovariance(covariance)
                .withBand(
                        set.band().isEmpty()
                                ? List.of()
                                : Spread.of(
                                                pooled.targets().stream()
                                                        .mapToDouble(TargetEstimate::value)
                                                        .toArray(),
                                                covariance,
                                                pooled.targets().stream()
                                                        .mapToDouble(TargetEstimate::degreesOfFreedom)
                                                        .toArray())
                                        .band(level)));
    }

    /** Each row is the mean over the imputations that have it. */
    private Listing mean(Listing listing) {
        List<Listing> versions = results.stream()
                .flatMap(own -> own.listings().stream())
                .filter(own ->
                        own.name().equals(listing.name()) && own.columns().equals(listing.columns()))
                .toList();
        Map<String, List<Double>> rows = new LinkedHashMap<>();
        listing.rows()
                .forEach((name, row) -> rows.put(
                        name,
                        IntStream.range(0, row.size())
                                .mapToObj(j -> versions.stream()
                                        .flatMap(own ->
                                                Stream.ofNullable(own.rows().get(name)))
                                        .mapToDouble(own -> own.get(j))
                                        .average()
                                        .orElseThrow())
                                .toList()));
        return new Listing(listing.name(), listing.columns(), rows);
    }

    private Stream<Warning> warnings() {
        Map<String, Warning> byCode = new LinkedHashMap<>();
        results.forEach(own -> own.warnings().forEach(warning -> byCode.putIfAbsent(warning.code(), warning)));
        return byCode.values().stream().map(warning -> {
            long count = results.stream()
                    .filter(own -> own.warnings().stream()
                            .anyMatch(other -> other.code().equals(warning.code())))
                    .count();
            return new Warning(
                    warning.code(),
                    "In " + count + " of " + results.size() + " imputations: " + warning.message(),
                    warning.remedies());
        });
    }
}
