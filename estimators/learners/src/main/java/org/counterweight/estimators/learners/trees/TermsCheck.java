package org.counterweight.estimators.learners.trees;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.Phrases;
import org.counterweight.core.Remedy;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Covariate.Category;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.model.Weighting;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.InMemory;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.spi.Diagnostic;

/**
 * Looks for structure in the outcome that an estimator's terms miss and its weights leave unbalanced. The bias that it suggests in an
 * arm is the {@link Leftover}'s mean in the target less its weighted mean in that arm. It changes no number.
 */
public final class TermsCheck extends NamedProvider implements Diagnostic {
    private static final Option<Boolean> OFF =
            Option.flag("no-terms-check", "Skip the search for what the terms miss, which raises terms-too-simple.");

    /** The trees must explain this share of an arm's residual variance, ... */
    private static final double EXPLAINED = 0.02;

    /** ... and suggest a bias of this many standard errors. */
    private static final double MATERIAL = 0.5;

    private static final int LEAST_ARM = 60;

    /** A sample takes whole levels of a large category, and about so many at least. */
    private static final int LEAST_LEVELS = 30;

    /** The terms hold each level of a column with more than this, and a sample has too few rows at each to find more. */
    private static final int MOST_LEVELS = 50;

    /** A large table is sampled to about this many rows to learn from, and to more on which to measure the imbalance. */
    private static final int LEARNING = 3000;

    private static final int MEASURING = 50_000;

    public TermsCheck() {
        super(
                "terms-too-simple",
                "Small trees find structure in the outcome that the terms miss and the weights leave unbalanced.",
                OFF);
    }

    @Override
    public Supplier<List<Warning>> check(Review review) {
        return () -> applies(review) ? search(review).stream().toList() : List.of();
    }

    private static boolean applies(Review review) {
        return !review.task().settings().find(OFF).orElse(false)
                && review.restsOnTerms()
                && !searched(review.task()).isEmpty();
    }

    private static List<Covariate> searched(Task task) {
        List<Covariate> all = Feature.covariates(task);
        Map<String, Long> levels =
                all.stream().collect(Collectors.groupingBy(Covariate::column, Collectors.counting()));
        return all.stream()
                .filter(covariate -> levels.getOrDefault(covariate.column(), 0L) <= MOST_LEVELS)
                .toList();
    }

    private static Optional<Warning> search(Review review) {
        Task task = review.task();
        Arms arms = review.splits().get(0);
        Optional<Arm> focal = review.fit().weighting().flatMap(Weighting::focal);
        List<Arm> reweighted = Stream.of(arms.control(), arms.treated())
                .filter(arm -> !focal.equals(Optional.of(arm)))
                .toList();
        Design terms = review.fit().terms().values().stream()
                .max(Comparator.comparingInt(Terms::size))
                .orElseThrow()
                .design();
        long size = task.sample().size();
        Optional<Category> large = task.categories().stream()
                .limit(1)
                .filter(category -> !category.swept() && 10L * category.levels() > LEARNING)
                .findFirst();
        long wanted = Math.max(
                LEARNING, 10L * (terms.size() - large.map(Category::levels).orElse(0)));
        long smallest = reweighted.stream().mapToLong(Arm::rows).min().orElseThrow();
        int factor = (int) Math.max(size / (3 * wanted), Math.min(size / wanted, smallest / (wanted / 3)));
        Sample sample = size < 3 * wanted
                ? task.sample()
                : large.map(category -> task.sample()
                                .subset(Expr.constant(Math.max(1.0 / factor, (double) LEAST_LEVELS / category.levels()))
                                        .exceeds(category.draw())))
                        .orElseGet(() -> task.sample().thinned(factor));
        InMemory rows = InMemory.of(sample, task.row());
        List<Covariate> covariates = searched(task);
        List<Feature> features = Feature.of(covariates, rows, Boosting.CUTS);

        Map<Arm, Leftover> found = learn(task, sample, rows, features, terms, reweighted);
        found.values().removeIf(leftover -> leftover.explained() <= EXPLAINED);
        if (found.isEmpty()) {
            return Optional.empty();
        }

        boolean whole = sample.size() == size;
        Sample measured =
                (whole || size < 2 * MEASURING) ? task.sample() : task.sample().thinned((int) (size / MEASURING));
        InMemory others = whole ? rows : InMemory.of(measured, task.row());
        double[][] values = whole
                ? new double[0][]
                : others.collect(covariates.stream().map(Covariate::value).toList());
        List<Feature> coded = IntStream.range(0, values.length)
                .mapToObj(j -> features.get(j).on(values[j]))
                .toList();
        Map<Arm, Expr> predictions = new LinkedHashMap<>();
        found.forEach((arm, leftover) ->
                predictions.put(arm, others.attach(whole ? leftover.predictions() : leftover.predict(coded))));
        return Imbalance.of(review, measured, arms, predictions)
                .filter(imbalance -> imbalance.exceeds(MATERIAL))
                .map(imbalance -> warning(review, features, found.values(), imbalance.inErrors()));
    }

    private static Map<Arm, Leftover> learn(
            Task task, Sample sample, InMemory rows, List<Feature> features, Design terms, List<Arm> arms) {
        @SuppressWarnings("ArrayRecordComponent") // It is never compared.
        record Material(Arm arm, double[] residuals, List<int[]> folds) {}
        Batch batch = sample.batch();
        Design design = terms.with("outcome", task.outcome().standardised());
        List<Batch.Total> grams = arms.stream()
                .map(arm -> batch.crossProduct(design, arm.indicator(), design))
                .toList();
        List<Material> materials = new ArrayList<>();
        for (int position = 0; position < arms.size(); position++) {
            OrderedCholesky factor = OrderedCholesky.of(grams.get(position).sums(), 1e-10);
            double[][] columns = rows.collect(List.of(
                    Expr.combination(factor.remainderCoefficients(terms.size()), design.terms()),
                    arms.get(position).indicator().when(sample.weight())));
            long seed = task.settings().seed();
            List<int[]> folds = task.sample()
                    .cluster()
                    .flatMap(label -> Leftover.byCluster(rows.collect(label), columns[1], seed))
                    .orElseGet(() -> Leftover.folds(columns[0], columns[1], seed));
            if (folds.get(0).length + folds.get(1).length >= Math.max(LEAST_ARM, 2 * factor.rank())) {
                materials.add(new Material(arms.get(position), columns[0], folds));
            }
        }
        List<Boosting> fits = task.inParallel(
                "Checking the terms",
                2 * materials.size(),
                job -> new Boosting(
                        features,
                        materials.get(job / 2).residuals,
                        materials.get(job / 2).folds.get(job % 2)));
        Map<Arm, Leftover> leftovers = new LinkedHashMap<>();
        for (int k = 0; k < materials.size(); k++) {
            leftovers.put(
                    materials.get(k).arm,
                    new Leftover(
                            fits.subList(2 * k, 2 * k + 2),
                            materials.get(k).folds,
                            features,
                            materials.get(k).residuals));
        }
        return leftovers;
    }

    private static Warning warning(
            Review review, List<Feature> features, Collection<Leftover> leftovers, double errors) {
        Task task = review.task();

        Map<String, Double> gains = new TreeMap<>();
        for (Leftover leftover : leftovers) {
            IntStream.range(0, features.size())
                    .forEach(j -> gains.merge(features.get(j).column(), leftover.gain(j), Double::sum));
        }
        double most = Collections.max(gains.values());
        List<String> names = gains.entrySet().stream()
                .filter(gain -> gain.getValue() > most / 4)
                .sorted(Map.Entry.<String, Double>comparingByValue().reversed())
                .limit(4)
                .map(Map.Entry::getKey)
                .toList();
        List<Remedy> remedies = new ArrayList<>();
        if (review.findings().isEmpty()) {
            remedies.add(Remedy.of("degree", "auto", "searches for terms")
                    .andWithout("basis")
                    .andWithout("interactions")
                    .andWithout("selection")
                    .andWithout("baseline-terms")
                    .andWithout("effect-terms"));
        }
        if (task.isLocal() && task.sample().size() <= SumOfTrees.MAX_ROWS) {
            remedies.add(Remedy.of("estimator", "tree-calibration", "needs no terms"));
        }
        return new Warning(
                "terms-too-simple",
                "The outcome depends on " + Phrases.list(names) + " in ways that the terms miss: small trees explain "
                        + Phrases.percent(leftovers.stream()
                                .mapToDouble(Leftover::explained)
                                .max()
                                .orElseThrow())
                        + " of what they leave, and the weights do not balance that. It suggests a bias of "
                        + Phrases.number(Math.rint(10 * errors) / 10)
                        + " standard errors, and the true one may be larger. Transformations or products of them can be added to --covariates.",
                remedies);
    }
}
