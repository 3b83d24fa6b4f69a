package org.counterweight.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.counterweight.core.Label;
import org.counterweight.core.Phrases;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.SetEstimate;
import org.counterweight.core.result.TargetEstimate;

/** The tables of quantities beside an estimate, as rows of text. The first row of each is its heading. */
final class Tables {
    private Tables() {}

    /**
     * Returns a table for each group of tabled targets, with those that are also drawn first. One that is not drawn or tested as a whole
     * keeps, if it has more rows than the limit, those furthest from their null.
     */
    static List<List<List<String>>> targets(Estimate estimate, int limit) {
        Map<Label, List<TargetEstimate>> groups = new LinkedHashMap<>();
        estimate.sets().stream()
                .filter(SetEstimate::tabled)
                .sorted(Comparator.comparing(set -> set.plot().isEmpty()))
                .flatMap(set -> set.targets().stream())
                .forEach(target -> groups.computeIfAbsent(target.group(), group -> new ArrayList<>())
                        .add(target));
        String interval = Figures.percent(estimate.interval().level()) + " interval";
        return groups.entrySet().stream()
                .map(group -> {
                    boolean tested = estimate.sets().stream()
                            .anyMatch(set -> set.name().equals(group.getKey())
                                    && (set.plot().isPresent()
                                            || set.jointTest().isPresent()));
                    boolean levels = group.getValue().stream()
                            .allMatch(target -> target.pValue().isEmpty());
                    return table(
                            List.of(
                                    group.getKey().text(),
                                    "Estimate",
                                    "Std. error",
                                    interval,
                                    tested && !levels ? "p" : ""),
                            group.getValue(),
                            target -> -target.pValue().orElse(0),
                            tested || levels ? Integer.MAX_VALUE : limit,
                            target -> {
                                Figures figures = new Figures(target.value(), target.standardError());
                                return List.of(
                                        target.name().text(),
                                        figures.format(target.value()),
                                        figures.format(target.standardError()),
                                        figures.format(target.interval()),
                                        tested ? Figures.pValue(target.pValue().orElse(Double.NaN)) : "");
                            });
                })
                .toList();
    }

    /** Returns a table for each profile. One with more rows than the limit keeps the covariates that differ most. */
    static List<List<List<String>>> profiles(Estimate estimate, int limit) {
        return estimate.profiles().stream()
                .map(profile -> table(
                        List.of("Covariates' means", Phrases.sentence(profile.population()), "All rows"),
                        profile.means(),
                        mean -> Math.abs(mean.within() - mean.overall()) / mean.deviation(),
                        limit,
                        mean -> {
                            Figures figures = new Figures(mean.overall(), mean.deviation());
                            return List.of(
                                    mean.covariate(), figures.format(mean.within()), figures.format(mean.overall()));
                        }))
                .toList();
    }

    /** Returns a table for each part's shares, with as many columns as the limit. */
    static List<List<List<String>>> importance(Estimate estimate, int limit) {
        return estimate.importance().stream()
                .map(part -> table(
                        List.of(part.part().text(), ""),
                        List.copyOf(part.shares().entrySet()),
                        Map.Entry::getValue,
                        limit,
                        share -> List.of(share.getKey(), Phrases.percent(share.getValue()))))
                .toList();
    }

    private static <T> List<List<String>> table(
            List<String> heading,
            List<T> items,
            ToDoubleFunction<T> interest,
            int limit,
            Function<T, List<String>> row) {
        List<List<String>> rows = new ArrayList<>(List.of(heading));
        if (items.size() <= limit) {
            items.stream().map(row).forEach(rows::add);
        } else {
            items.stream()
                    .sorted(Comparator.comparingDouble(interest).reversed())
                    .limit(limit)
                    .map(row)
                    .forEach(rows::add);
            rows.add(List.of("and " + Phrases.count(items.size() - limit) + " more, in the JSON"));
        }
        return rows;
    }
}
