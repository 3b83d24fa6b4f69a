package org.counterweight.bases.search;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.counterweight.algebra.Keys;
import org.counterweight.core.Input;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Covariate.Category;
import org.counterweight.core.model.Search;
import org.counterweight.core.model.Task;
import org.counterweight.core.rows.InMemory;
import org.counterweight.core.rows.Sample;

/** The rows that all of one task's searches share, as arrays: the whole of a small table, and a sample of a large one. */
final class SearchedRows {
    /** A category with more levels than this has main effects only. */
    private static final int MOST_LEVELS = 30;

    /** The bias from a term that a sample misses keeps its ratio to the standard error if the sample grows as the root of the table. */
    private static final double PER_ROOT = 30;

    private static final int USUAL_ROWS = 24_000;
    private static final int MOST_ROWS = 60_000;

    /** A wide table's sample has about this many values, but never fewer rows than the least. */
    private static final int CELLS = 2_000_000;

    private static final int LEAST_ROWS = 10_000;
    private static final int LEAST_PER_LEVEL = 10;

    private final Sample sample;
    private final InMemory memory;
    private final double[] weights;
    private final double totalWeight;
    private final List<Axis> axes;
    private final List<Groups> categories;
    private final Optional<Groups> clusters;
    private final MainEffects mainEffects;

    /** The covariates that belong to whole clusters, if the assignment does too. */
    private final Set<Axis> shared;

    SearchedRows(Task task, Optional<Arms> arms) {
        Map<String, List<Covariate>> byColumn = task.allCovariates().stream()
                .filter(covariate -> !covariate.summary().isConstant())
                .sorted(Comparator.comparing(Covariate::name))
                .collect(Collectors.groupingBy(Covariate::column, TreeMap::new, Collectors.toList()));
        List<Covariate> shaped = new ArrayList<>();
        List<Expr> codes = new ArrayList<>(task.categories().stream()
                .filter(Category::swept)
                .map(Category::code)
                .toList());
        for (List<Covariate> levels : byColumn.values()) {
            if (levels.size() > MOST_LEVELS) {
                codes.add(task.categories().stream()
                        .filter(category -> category.name().equals(levels.get(0).column()))
                        .findFirst()
                        .orElseThrow()
                        .code());
            } else {
                // Of two levels, each is the other's complement.
                boolean pair = levels.size() == 2
                        && !levels.get(0).name().equals(levels.get(0).column());
                shaped.addAll(pair ? levels.subList(1, 2) : levels);
            }
        }
        Sample all = task.sample();
        int wanted = wanted(all.size(), shaped.size());
        Expr chance = chance(arms.orElseGet(() -> Arms.whole("", all.size())), wanted);
        // Rows that are drawn one by one would mostly be alone at their level of a very large category.
        Expr draw = task.categories().stream()
                .limit(1)
                .filter(category -> category.levels() > wanted / LEAST_PER_LEVEL)
                .map(Category::draw)
                .findFirst()
                .orElseGet(() -> Expr.of(row -> Keys.uniform(Keys.derive(0, (long) row[0])), task.row()));
        Sample drawn = all.subset(chance.exceeds(draw).when(all.weight()));
        sample = drawn.withWeight(all.weight().dividedBy(chance));
        memory = InMemory.of(drawn, task.row());
        weights = memory.collect(all.weight());
        totalWeight = Arrays.stream(weights).sum();
        double[][] values = memory.collect(shaped.stream().map(Covariate::value).toList());
        axes =
                task
                        .inParallel("Binning the covariates", values.length, j -> Axis.of(j, shaped.get(j), values[j]))
                        .stream()
                        .flatMap(Optional::stream)
                        .toList();
        categories = codes.stream()
                .map(code -> new Groups(memory.collect(code), weights))
                .sorted(Comparator.comparingInt(Groups::count).reversed())
                .toList();
        clusters = all.cluster().map(label -> new Groups(memory.collect(label), weights));
        mainEffects = new MainEffects(axes, weights, categories.stream().findFirst());
        shared = clusters.filter(groups -> Stream.of(Input.TREATMENT, Input.INSTRUMENT)
                        .flatMap(input -> Search.values(task, input).stream().limit(1))
                        .anyMatch(assignment -> groups.determine(memory.collect(assignment))))
                .map(groups -> axes.stream()
                        .filter(axis -> groups.determine(axis.values()))
                        .collect(Collectors.toSet()))
                .orElse(Set.of());
    }

    private static int wanted(long rows, int covariates) {
        int usual = (int) Math.max(USUAL_ROWS, Math.min(MOST_ROWS, PER_ROOT * Math.sqrt((double) rows)));
        return Math.max(LEAST_ROWS, Math.min(usual, CELLS / Math.max(1, covariates)));
    }

    /** Returns each row's chance of being among about so many. The arms get equal shares, and a small one is kept whole. */
    private static Expr chance(Arms arms, int wanted) {
        List<Arm> bySize =
                arms.all().stream().sorted(Comparator.comparingLong(Arm::rows)).toList();
        double[] chances = new double[bySize.size()];
        double left = wanted;
        for (int arm = 0; arm < chances.length; arm++) {
            double rows = (double) bySize.get(arm).rows();
            chances[arm] = Math.min(1, left / (chances.length - arm) / rows);
            left -= chances[arm] * rows;
        }
        return Expr.combination(chances, bySize.stream().map(Arm::indicator).toList());
    }

    int size() {
        return weights.length;
    }

    /** Returns the rows, weighted to stand for the whole table. */
    Sample sample() {
        return sample;
    }

    double[] collect(Expr formula) {
        return memory.collect(formula);
    }

    /** Returns the sampling weights. The array must not be changed. */
    double[] weights() {
        return weights;
    }

    double totalWeight() {
        return totalWeight;
    }

    double mean(double[] column) {
        return Sweeps.dot(weights, column) / totalWeight;
    }

    /** Returns a copy of a column, less its mean. */
    double[] centred(double[] column) {
        double mean = mean(column);
        return Arrays.stream(column).map(value -> value - mean).toArray();
    }

    /** Returns the covariates that have shapes, in the order of their names. */
    List<Axis> axes() {
        return axes;
    }

    /** Returns the categories of many levels that the main effects do not absorb. */
    List<Groups> otherCategories() {
        return categories.isEmpty() ? categories : categories.subList(1, categories.size());
    }

    Optional<Groups> clusters() {
        return clusters;
    }

    /** Returns the clusters if they, and not their rows, are what a product rests on: its covariates and the assignment all belong to whole clusters. */
    Optional<Groups> units(Product product) {
        return shared.isEmpty() || !product.axes().allMatch(shared::contains) ? Optional.empty() : clusters;
    }

    /** Returns how many covariates belong to whole clusters. */
    int sharedCount() {
        return shared.size();
    }

    /** Returns those of a product's shapes that rest on clusters. */
    Product sharedPart(Product product) {
        return new Product(
                product.shapes().stream()
                        .filter(shape -> shared.contains(shape.axis()))
                        .toList(),
                false);
    }

    MainEffects mainEffects() {
        return mainEffects;
    }
}
