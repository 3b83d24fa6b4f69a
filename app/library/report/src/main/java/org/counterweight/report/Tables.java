package org.counterweight.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.Estimand;
import org.counterweight.core.Label;
import org.counterweight.core.Phrases;
import org.counterweight.core.Quantity;
import org.counterweight.core.result.Balance;
import org.counterweight.core.result.Balance.Profile;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.Estimate.Listing;
import org.counterweight.core.result.Interval;
import org.counterweight.core.result.SetEstimate;
import org.counterweight.core.result.TargetEstimate;

/** The tables beside an estimate, as rows of text. */
final class Tables {
    /** A summary that lists no more than this leaves out Table 1, unless it has no estimate. */
    private static final int BRIEF = 10;
    /** A listing may always have so many rows. */
    private static final int LISTED = 24;

    private Tables() {}

    /**
     * One table.
     *
     * @param rows the first is the heading, whose first cell is the title
     * @param note a sentence under it, or none
     * @param leading whether it answers a question that the call asked
     */
    record Table(List<List<String>> rows, String note, boolean leading) {}

    /** Returns the sets of targets, the covariates' means and the balance, each with so many rows at most unless it is leading. */
    static List<Table> of(Estimate estimate, int limit) {
        List<Table> tables = new ArrayList<>(targets(estimate, limit));
        for (Listing listing : estimate.listings()) {
            if (!listing.name().id().equals(Listing.TABLE_ONE)) {
                tables.add(listing(listing, Math.max(LISTED, limit)));
            } else if (limit > BRIEF || TextReport.isDesign(estimate)) {
                tables.addAll(List.of(
                        tableOne(listing, 0, "Before weighting"),
                        tableOne(listing, listing.columns().size() / 2, "After weighting")));
            }
        }
        if (!estimate.profiles().isEmpty()) {
            tables.add(profiles(estimate.profiles(), limit));
        }
        estimate.importance()
                .forEach(part -> tables.add(new Table(
                        rows(
                                List.of(part.part().text(), ""),
                                List.copyOf(part.shares().entrySet()),
                                Map.Entry::getKey,
                                Map.Entry::getValue,
                                limit / 2,
                                share -> List.of(share.getKey(), Phrases.percent(share.getValue()))),
                        "",
                        false)));
        estimate.balance().ifPresent(balance -> {
            tables.add(new Table(
                    arms(balance),
                    "Weights include any sampling weights, and are shown as multiples of their arm's mean.",
                    false));
            if (!balance.differences().isEmpty()) {
                tables.add(new Table(
                        differences(balance, limit),
                        balance.isOfCorrelations()
                                ? ""
                                : "A standardised difference is divided by "
                                        + spread(estimate.provenance().quantity()) + " before weighting.",
                        false));
            }
        });
        return tables;
    }

    /** Sets that are drawn or tested lead, and have p-values. Of any other that is too long, those furthest from their null are kept. */
    private static List<Table> targets(Estimate estimate, int limit) {
        Map<Label, List<TargetEstimate>> groups = new LinkedHashMap<>();
        Map<Label, String> leading = new HashMap<>();
        Map<TargetEstimate, Interval> bands = new HashMap<>();
        estimate.sets().stream().filter(SetEstimate::tabled).forEach(set -> {
            IntStream.range(0, set.band().size())
                    .forEach(j -> bands.put(set.targets().get(j), set.band().get(j)));
            set.targets()
                    .forEach(target -> groups.computeIfAbsent(target.group(), group -> new ArrayList<>())
                            .add(target));
            if (set.plot().isPresent() || set.jointTest().isPresent()) {
                leading.put(
                        set.name(),
                        set.jointTest()
                                .map(test -> "Test that " + test.claim() + ": " + Figures.test(test.result()) + ".")
                                .orElse(""));
            }
        });
        String interval = Figures.percent(estimate.interval().level()) + " interval";
        return groups.entrySet().stream()
                .map(group -> {
                    boolean leads = leading.containsKey(group.getKey());
                    boolean levels = group.getValue().stream()
                            .allMatch(target -> target.pValue().isEmpty());
                    return new Table(
                            rows(
                                    List.of(
                                            group.getKey().text(),
                                            "Estimate",
                                            "Std. error",
                                            interval,
                                            bands.containsKey(group.getValue().get(0))
                                                    ? "Simultaneous band"
                                                    : leads && !levels ? "p" : ""),
                                    group.getValue(),
                                    target -> target.name().id(),
                                    target -> -target.pValue().orElse(0),
                                    leads || levels ? Integer.MAX_VALUE : limit,
                                    target -> {
                                        Figures figures = new Figures(target.value(), target.standardError());
                                        return List.of(
                                                target.name().text(),
                                                figures.format(target.value()),
                                                figures.error(target.standardError()),
                                                figures.format(target.interval()),
                                                bands.containsKey(target)
                                                        ? figures.format(bands.get(target))
                                                        : leads
                                                                ? Figures.pValue(target.pValue()
                                                                        .orElse(Double.NaN))
                                                                : "");
                                    }),
                            leading.getOrDefault(group.getKey(), ""),
                            leads);
                })
                .sorted(Comparator.comparing(table -> !table.leading))
                .toList();
    }

    /** Returns one half of Table 1: each arm's mean and standard deviation, or its percentage, and then two comparisons. */
    private static Table tableOne(Listing listing, int first, String title) {
        int arms = listing.columns().size() / 4 - 1;
        // One arm has nothing to be compared with, and a large table's gaps may not have been found.
        int[] shown = IntStream.concat(
                        IntStream.range(0, arms).map(arm -> first + 2 * arm),
                        IntStream.of(first + 2 * arms, first + 2 * arms + 1)
                                .filter(j ->
                                        listing.rows().values().stream().anyMatch(row -> Double.isFinite(row.get(j)))))
                .toArray();
        boolean gaps = shown[shown.length - 1] == first + 2 * arms + 1;
        List<List<String>> rows = new ArrayList<>();
        rows.add(Stream.concat(
                        Stream.of(title),
                        Arrays.stream(shown)
                                .mapToObj(j -> listing.columns().get(j).text()))
                .toList());
        listing.rows()
                .forEach((name, values) -> rows.add(Stream.concat(
                                Stream.of(name), Arrays.stream(shown).mapToObj(j -> {
                                    if (j >= first + 2 * arms) {
                                        return Double.isFinite(values.get(j)) ? Figures.fixed(values.get(j), 3) : "";
                                    }
                                    Figures figures = new Figures(values.get(j), values.get(j + 1));
                                    return values.get(j + 1).isNaN()
                                            ? Figures.fixed(100 * values.get(j), 1) + "%"
                                            : figures.format(values.get(j)) + " (" + figures.format(values.get(j + 1))
                                                    + ")";
                                }))
                        .toList()));
        return new Table(
                rows,
                "Means with standard deviations, or percentages."
                        + (gaps ? " The gap is the largest between the arms' distribution functions." : ""),
                false);
    }

    /** A column of whole numbers has no decimals, and any other has as many as its size needs. */
    private static Table listing(Listing listing, int limit) {
        List<List<String>> rows = new ArrayList<>();
        rows.add(Stream.concat(Stream.of(listing.name()), listing.columns().stream())
                .map(Label::text)
                .toList());
        List<DoubleFunction<String>> formats = IntStream.range(
                        0, listing.columns().size())
                .<DoubleFunction<String>>mapToObj(j -> {
                    List<Double> column = listing.rows().values().stream()
                            .map(row -> row.get(j))
                            .toList();
                    int digits = Collections.max(column) < 10 ? 3 : 1;
                    return column.stream().allMatch(value -> value >= 1 && value == Math.rint(value))
                            ? value -> Phrases.count(Math.round(value))
                            : value -> Figures.fixed(value, digits);
                })
                .toList();
        listing.rows().entrySet().stream()
                .limit(limit)
                .forEach(row -> rows.add(Stream.concat(
                                Stream.of(row.getKey()),
                                IntStream.range(0, formats.size())
                                        .mapToObj(j -> formats.get(j)
                                                .apply(row.getValue().get(j))))
                        .toList()));
        int more = listing.rows().size() - limit;
        return new Table(rows, more > 0 ? "The JSON output has " + Phrases.count(more, "more row") + "." : "", false);
    }

    /** The populations share one table, which keeps the covariates in which they differ most. */
    private static Table profiles(List<Profile> profiles, int limit) {
        List<Profile.Mean> first = profiles.get(0).means();
        IntFunction<DoubleStream> means = j -> DoubleStream.concat(
                profiles.stream().mapToDouble(profile -> profile.means().get(j).within()),
                DoubleStream.of(first.get(j).overall()));
        List<String> heading = Stream.of(
                        Stream.of("Covariates' means"),
                        profiles.stream().map(profile -> Phrases.sentence(profile.population())),
                        Stream.of("All rows"))
                .flatMap(cells -> cells)
                .toList();
        return new Table(
                rows(
                        heading,
                        IntStream.range(0, first.size()).boxed().toList(),
                        j -> first.get(j).covariate(),
                        j -> (means.apply(j).max().orElseThrow()
                                        - means.apply(j).min().orElseThrow())
                                / first.get(j).deviation(),
                        limit,
                        j -> Stream.concat(
                                        Stream.of(first.get(j).covariate()),
                                        means.apply(j)
                                                .mapToObj(new Figures(
                                                        first.get(j).overall(),
                                                        first.get(j).deviation())::format))
                                .toList()),
                "",
                false);
    }

    private static List<List<String>> arms(Balance balance) {
        return Stream.concat(
                        Stream.of(List.of("Arm", "Rows", "Effective before", "Effective after", "Weight / mean")),
                        balance.arms().stream()
                                .map(arm -> List.of(
                                        armName(balance, arm),
                                        Phrases.count(arm.rows()),
                                        Figures.fixed(arm.effectiveBefore(), 1),
                                        Figures.fixed(arm.effectiveAfter(), 1),
                                        Figures.fixed(arm.min(), 2) + " to " + Figures.fixed(arm.max(), 2))))
                .toList();
    }

    static String armName(Balance balance, Balance.Weights arm) {
        return balance.isOfCorrelations() ? "All rows" : balance.column() + " = " + arm.level();
    }

    static String spread(Quantity estimand) {
        return estimand == Estimand.ATT || estimand == Estimand.ATC
                ? "the target arm's standard deviation"
                : "the root of the arms' mean variance";
    }

    private static List<List<String>> differences(Balance balance, int limit) {
        List<Balance.Difference> shown = Shortlist.of(balance, limit);
        List<List<String>> rows = new ArrayList<>(List.of(List.of(
                balance.isOfCorrelations() ? "Correlation with " + balance.column() : "Standardised difference",
                "Before",
                "After")));
        shown.forEach(difference -> rows.add(List.of(
                difference.covariate(), Figures.fixed(difference.before(), 3), Figures.fixed(difference.after(), 3))));
        List<Balance.Difference> rest = balance.differences().stream()
                .filter(difference -> !shown.contains(difference))
                .toList();
        Function<ToDoubleFunction<Balance.Difference>, String> largest = value -> Figures.fixed(
                rest.stream().mapToDouble(value).map(Math::abs).max().orElseThrow(), 3);
        if (!rest.isEmpty()) {
            rows.add(List.of(
                    "largest in " + rest.size() + " more",
                    largest.apply(Balance.Difference::before),
                    largest.apply(Balance.Difference::after)));
        }
        return rows;
    }

    private static <T> List<List<String>> rows(
            List<String> heading,
            List<T> items,
            Function<T, String> name,
            ToDoubleFunction<T> interest,
            int limit,
            Function<T, List<String>> row) {
        List<List<String>> rows = new ArrayList<>(List.of(heading));
        Shortlist.of(items, name, interest, limit).stream().map(row).forEach(rows::add);
        if (items.size() > limit) {
            rows.add(List.of("and " + Phrases.count(items.size() - limit) + " more, in the JSON"));
        }
        return rows;
    }
}
