package org.counterweight.core.model;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.internal.RowLeverage;
import org.counterweight.core.model.TargetSet.Use;
import org.counterweight.core.result.Estimate.Importance;
import org.counterweight.core.result.Estimate.Listing;
import org.counterweight.core.result.Inference;
import org.counterweight.core.result.Provenance.Selection;
import org.counterweight.core.rows.Sample;
import org.jspecify.annotations.Nullable;

/** What a moment model returns: a solution, the target that is the effect, and whatever should be reported with it. */
public final class Fit {
    private final Solution solution;
    private final Expr target;
    private @Nullable Weighting weighting;
    private @Nullable Supplier<OutcomeModel> outcomeModel;
    private @Nullable Inference inference;

    private @Nullable Supplier<Optional<Expr>> representer;
    private @Nullable Supplier<RowEffect> rowEffect;

    private final List<Importance> importance = new ArrayList<>();
    private final List<Listing> listings = new ArrayList<>();
    private @Nullable String zeroRemedy;
    private @Nullable RowLeverage leverage;
    private boolean sidesBySlope;
    private List<Expr> risks = List.of();
    private final List<TargetSet> sets = new ArrayList<>();
    private final Map<String, String> notes = new LinkedHashMap<>();
    private final Map<String, Expr> populations = new LinkedHashMap<>();
    private final Map<String, Terms> terms = new LinkedHashMap<>();
    private final Map<String, Expr> fitted = new LinkedHashMap<>();
    private final Map<String, Double> statistics = new LinkedHashMap<>();
    private final List<Selection> selections = new ArrayList<>();
    private final List<Warning> warnings = new ArrayList<>();

    private Fit(Solution solution, Expr target) {
        this.solution = solution;
        this.target = target;
    }

    public static Fit of(Solution solution, Expr target) {
        return new Fit(solution, target);
    }

    /** Adds weights, from which balance and effective sample sizes are reported. */
    public Fit withWeighting(Weighting weights) {
        return changed(copy -> copy.weighting = weights);
    }

    /** Adds the outcome's regression on the covariates, for the variances and sensitivity analyses that need one. It is fitted only if one does. */
    public Fit withOutcomeModel(Supplier<OutcomeModel> model) {
        return changed(copy -> copy.outcomeModel = model);
    }

    public Fit withListing(Listing figures) {
        return changed(copy -> copy.listings.add(figures));
    }

    public Fit withImportance(Importance shares) {
        return changed(copy -> copy.importance.add(shares));
    }

    /** Adds sets of targets. One of the arms, or of what is compared, replaces any earlier. */
    public Fit withTargets(TargetSet... more) {
        return changed(copy -> {
            for (TargetSet set : more) {
                copy.sets.removeIf(
                        old -> old.use() == set.use() && (set.use() == Use.ARMS || set.use() == Use.COMPARED));
                copy.sets.add(set);
            }
            copy.sets.removeIf(set -> set.targets().isEmpty());
        });
    }

    /** Adds a line to what reports say was done, such as "Population" and "reweighted to the census". */
    public Fit withNote(String subject, String text) {
        return changed(copy -> copy.notes.put(subject, text));
    }

    /** Adds a population, named in the plural, in which a covariate's mean is {@code sum[s weight x] / sum[s weight]}. */
    public Fit withPopulation(String name, Expr weight) {
        return changed(copy -> copy.populations.put(name, weight));
    }

    /**
     * Declares that the estimate moves when a constant is added to the outcome. Users are warned if the outcome is far
     * from zero, and the test kit fails an estimator that moves without saying so.
     *
     * @param remedy whole sentences that say what to use in its place
     */
    public Fit withDependenceOnZero(String remedy) {
        return changed(copy -> copy.zeroRemedy = remedy);
    }

    /** Adds the Riesz representer of a model that has no weights; see {@link #representer}. */
    public Fit withRepresenter(Supplier<Expr> signedWeights) {
        return changed(copy -> copy.representer = () -> Optional.of(signedWeights.get()));
    }

    /** Adds each row's own effect, for a model that offers {@code ROW_EFFECTS}. It is fitted only if it is wanted. */
    public Fit withRowEffect(Supplier<RowEffect> effect) {
        return changed(copy -> copy.rowEffect = effect);
    }

    /** Adds the rows' leverage in a least-squares fit, for which the default interval then allows. */
    public Fit withLeverage(RowLeverage shares) {
        return changed(copy -> copy.leverage = shares);
    }

    /**
     * Adds the share of its variance that each row's influence has lost to fits which the equations do not show. The default interval restores it.
     *
     * @param rank the number of coefficients in those fits
     */
    public Fit withHiddenLeverage(long rank, Supplier<Expr> shares) {
        return withLeverage(new RowLeverage(rank, Optional.of(Expr::zero), shares));
    }

    /** Declares that the default interval should count a row as treated where the estimate rises with its outcome, whatever its arm. */
    public Fit withSidesBySlope() {
        return changed(copy -> copy.sidesBySlope = true);
    }

    /** Declares the targets that are chances, so that their limits stay within 0 and 1. The arms' means of an outcome of two values need not be declared. */
    public Fit withRisks(List<Expr> chances) {
        return changed(copy -> copy.risks = List.copyOf(chances));
    }

    /** Adds the inference of a model that has its own variance. */
    public Fit withInference(Inference own) {
        return changed(copy -> copy.inference = own);
    }

    /** Adds the terms of one part of the model, such as "balance". Aliased terms raise a warning. */
    public Fit withTerms(String part, Terms used) {
        return changed(copy -> copy.terms.put(part, used));
    }

    /** Adds a fitted value for each row, such as "compliance", whose range is reported. */
    public Fit withFitted(String name, Expr value) {
        return changed(copy -> copy.fitted.put(name, value));
    }

    /** Adds a number to report, named by words joined by hyphens. */
    public Fit withStatistic(String name, double value) {
        return changed(copy -> copy.statistics.put(name, value));
    }

    public Fit withSelection(Selection selection) {
        return changed(copy -> copy.selections.add(selection));
    }

    public Fit withWarning(Warning warning) {
        return changed(copy -> copy.warnings.add(warning));
    }

    /** Returns the same report of another target. It lacks the ratios, outcome model and representer, which describe only the original. */
    public Fit restated(Expr other) {
        Fit copy = copy(solution, other);
        copy.sets.removeIf(set -> set.use() == Use.RATIO);
        copy.outcomeModel = null;
        copy.representer = null;
        copy.rowEffect = null;
        return copy;
    }

    /** Returns the same weights and terms with another summary of the outcome, from a solution that continues this one. */
    public Fit resummarised(Solution continued, Expr other) {
        Fit copy = restated(other).copy(continued, other);
        copy.sets.removeIf(set -> set.use() == Use.ARMS || set.use() == Use.COMPARED);
        copy.zeroRemedy = null;
        return copy;
    }

    /** Returns the same fit with its solution made part of a larger one. Its outcome model and representer stay those of the rows as it saw them. */
    public Fit within(UnaryOperator<Solution> larger) {
        Fit copy = continued(larger.apply(solution));
        copy.representer = this::representer;
        return copy;
    }

    /** Returns the same fit with a solution that continues its own. */
    public Fit continued(Solution further) {
        return copy(further, target);
    }

    private Fit changed(Consumer<Fit> change) {
        Fit copy = copy(solution, target);
        change.accept(copy);
        return copy;
    }

    private Fit copy(Solution other, Expr otherTarget) {
        Fit copy = new Fit(other, otherTarget);
        copy.weighting = weighting;
        copy.outcomeModel = outcomeModel;
        copy.inference = inference;
        copy.zeroRemedy = zeroRemedy;
        copy.leverage = leverage;
        copy.sidesBySlope = sidesBySlope;
        copy.risks = risks;
        copy.sets.addAll(sets);
        copy.populations.putAll(populations);
        copy.notes.putAll(notes);
        copy.importance.addAll(importance);
        copy.listings.addAll(listings);
        copy.representer = representer;
        copy.rowEffect = rowEffect;
        copy.terms.putAll(terms);
        copy.fitted.putAll(fitted);
        copy.statistics.putAll(statistics);
        copy.selections.addAll(selections);
        copy.warnings.addAll(warnings);
        return copy;
    }

    public Solution solution() {
        return solution;
    }

    public Expr target() {
        return target;
    }

    public double estimate() {
        return solution.value(target);
    }

    public Optional<Weighting> weighting() {
        return Optional.ofNullable(weighting);
    }

    public Map<String, Terms> terms() {
        return Collections.unmodifiableMap(terms);
    }

    public Map<String, Expr> fitted() {
        return Collections.unmodifiableMap(fitted);
    }

    public Map<String, Double> statistics() {
        return Collections.unmodifiableMap(statistics);
    }

    public List<Selection> selections() {
        return Collections.unmodifiableList(selections);
    }

    public List<Warning> warnings() {
        return Collections.unmodifiableList(warnings);
    }

    /** Fits and returns the outcome's regression, if the model has one. */
    public Optional<OutcomeModel> outcomeModel() {
        return Optional.ofNullable(outcomeModel).map(Supplier::get);
    }

    /** Returns the mean outcomes that the estimate compares, the reference first. There are none if it has none. */
    public List<Expr> comparedMeans() {
        return Stream.of(Use.COMPARED, Use.ARMS)
                .flatMap(use -> sets(use).stream())
                .findFirst()
                .map(TargetSet::formulas)
                .orElse(List.of());
    }

    /** Returns the sets with one use, in the order in which they were added. */
    public List<TargetSet> sets(Use use) {
        return sets.stream().filter(set -> set.use() == use).toList();
    }

    public Map<String, String> notes() {
        return Collections.unmodifiableMap(notes);
    }

    public Optional<RowEffect> rowEffect() {
        return Optional.ofNullable(rowEffect).map(Supplier::get);
    }

    public List<Listing> listings() {
        return Collections.unmodifiableList(listings);
    }

    public List<Importance> importance() {
        return Collections.unmodifiableList(importance);
    }

    public Map<String, Expr> populations() {
        return Collections.unmodifiableMap(populations);
    }

    /** Returns the remedy, if the fit {@linkplain #withDependenceOnZero depends on the outcome's zero}. */
    public Optional<String> dependenceOnZero() {
        return Optional.ofNullable(zeroRemedy);
    }

    /** Returns the target, then any arms' means, then the tables: all that a variance strategy should cover. */
    public List<Expr> targets() {
        return Stream.concat(
                        Stream.of(target),
                        Stream.of(Use.ARMS, Use.TABLE)
                                .flatMap(use -> sets(use).stream())
                                .flatMap(set -> set.formulas().stream()))
                .toList();
    }

    public Optional<RowLeverage> leverage() {
        return Optional.ofNullable(leverage);
    }

    public boolean hasSidesBySlope() {
        return sidesBySlope;
    }

    public List<Expr> risks() {
        return risks;
    }

    public Optional<Inference> inference() {
        return Optional.ofNullable(inference);
    }

    /** Returns the signed weights a for which {@code mean[a Y]} estimates the effect: by default the weights, at mean 1 or -1 for each arm. */
    public Optional<Expr> representer() {
        return Optional.ofNullable(representer)
                .flatMap(Supplier::get)
                .or(() -> weighting().map(weights -> {
                    Sample sample = solution.sample();
                    Expr treated = solution.bind(weights.in(weights.arms().treated()));
                    Expr control = solution.bind(weights.in(weights.arms().control()));
                    return treated.times(1 / sample.sum(treated))
                            .minus(control.times(1 / sample.sum(control)))
                            .times((double) sample.size());
                }));
    }
}
