package org.counterweight.estimators.proximal;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.QRDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.counterweight.algebra.ChiSquare;
import org.counterweight.core.Assumption;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Failure;
import org.counterweight.core.model.Findings;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Search;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.spi.Bridge;
import org.counterweight.core.spi.Comparison;
import org.counterweight.core.spi.Declaration;
import org.counterweight.core.spi.StandardOptions;
import org.jspecify.annotations.Nullable;

/** The designs that a task's proxies make with its covariates and its bridge. */
final class Proxies {

    static final Option<Bridge> BRIDGE = Option.provider(
            "bridge",
            "The form of the outcome bridge. It is found wherever proximal-gmm searches for its terms.",
            Bridge.class);
    static final Failure UNIDENTIFIED = new Failure(
            "The bridge cannot be fitted",
            "Check that the treatment proxies predict the outcome proxies, or use a simpler --bridge.");

    private static final double WEAK = 10;

    private final Task task;
    private final Bridge bridge;
    private final Terms covariates;
    private final Design treatment;
    private final Design treatmentProxies;
    private final Design outcomeProxies;
    private final Optional<Findings> findings;

    /** What the treatment multiplies, beyond the bridge's own terms: among the bridge's terms, and among its test functions. */
    private final Design varying;

    private final Design varyingTests;
    private final AtomicReference<@Nullable Double> strength;

    Proxies(Task task) {
        this.task = task;
        bridge = task.settings().get(BRIDGE);
        treatment = at(task.treatment().indicator());
        treatmentProxies = Covariate.design(task.columns(Input.TREATMENT_PROXIES));
        outcomeProxies = Covariate.design(task.columns(Input.OUTCOME_PROXIES));
        if (treatmentProxies.size() < outcomeProxies.size()) {
            throw new InputException("There are " + Phrases.count(outcomeProxies.size(), "outcome proxy term")
                    + " but only " + treatmentProxies.size()
                    + " for the treatment. Give at least as many --treatment-proxies as --outcome-proxies.");
        }
        boolean found = bridge.id().equals(FoundBridge.ID);
        findings = found || StandardOptions.searches(task.settings())
                ? Optional.of(task.find(search(task)))
                : Optional.empty();
        covariates = findings.map(Findings::terms)
                .orElseGet(() -> task.sieve().independent("main effects", Covariate.mainEffects(task.covariates())));
        varying = found ? findings.orElseThrow().modifiers(0) : treatment.slice(0, 0);
        varyingTests = varying;
        strength = new AtomicReference<>();
    }

    private Proxies(Proxies plain, Design ofOutcome, Design ofTreatment) {
        task = plain.task;
        bridge = plain.bridge;
        covariates = plain.covariates;
        treatment = plain.treatment;
        treatmentProxies = plain.treatmentProxies;
        outcomeProxies = plain.outcomeProxies;
        findings = plain.findings;
        strength = plain.strength;
        varying = plain.varying.with(ofOutcome);
        varyingTests = plain.varyingTests.with(ofTreatment);
    }

    /** Returns the search for the outcome and each proxy, given the treatment, and for the treatment. */
    private static Search search(Task task) {
        Expr treated = task.treatment().indicator();
        return new Search(
                Stream.concat(
                                Stream.of(
                                                Search.outcomes(task),
                                                Search.values(task, Input.TREATMENT_PROXIES),
                                                Search.values(task, Input.OUTCOME_PROXIES))
                                        .flatMap(List::stream)
                                        .map(value -> Search.Response.of(value, treated)),
                                Stream.of(Search.Response.of(treated)))
                        .toList(),
                Optional.empty(),
                Optional.empty());
    }

    /** Returns the designs in which the effect also varies with the hidden confounder: with what the covariates leave of each outcome proxy. */
    Proxies varyingWithProxies() {
        return new Proxies(this, residuals(outcomeProxies), residuals(treatmentProxies));
    }

    private Design residuals(Design proxies) {
        Design terms = covariates.design();
        Batch batch = task.sample().batch();
        Batch.Total sums = batch.crossProduct(proxies, Expr.one(), terms);
        OrderedCholesky factor =
                OrderedCholesky.of(batch.crossProduct(terms, Expr.one(), terms).sums(), 1e-11);
        return Design.of(
                proxies.names(),
                IntStream.range(0, proxies.size())
                        .mapToObj(j -> proxies.terms()
                                .get(j)
                                .minus(terms.combination(
                                        factor.solve(sums.sums().row(j))))
                                .remembered())
                        .toList());
    }

    /** Returns the search behind the covariates' terms, if there was one. */
    Optional<Findings> findings() {
        return findings;
    }

    boolean isFound() {
        return bridge.id().equals(FoundBridge.ID);
    }

    /** Returns the columns with which the effect varies, beyond the bridge's own terms. */
    List<String> varying() {
        Set<String> related = Set.copyOf(findings.filter(any -> isFound())
                .map(found -> found.related(0).names())
                .orElse(List.of()));
        int modifiers = findings.filter(any -> isFound())
                .map(found -> found.modifiers(0).size())
                .orElse(0);
        return Stream.concat(
                        task.allCovariates().stream()
                                .filter(covariate -> related.contains(covariate.name()))
                                .map(Covariate::column)
                                .distinct(),
                        varying.names().stream().skip(modifiers))
                .toList();
    }

    boolean areWeak() {
        return !(strength() >= WEAK);
    }

    /** Returns what every proximal estimator declares. */
    static Declaration declaration(String id, String summary) {
        return Declaration.of(id, summary, Assumption.PROXIES)
                .from(Input.OUTCOME, Input.TREATMENT, Input.COVARIATES, Input.TREATMENT_PROXIES, Input.OUTCOME_PROXIES)
                .comparing(Comparison.MEANS);
    }

    private Design at(Expr level) {
        return Design.of(List.of(task.treatment().column()), List.of(level));
    }

    Design treatment() {
        return treatment;
    }

    Design treatmentProxies() {
        return treatmentProxies;
    }

    /** Returns the bridge's terms at a level of the treatment, or at each row's own. */
    Design bridgeTerms(Expr level) {
        return bridge.terms(covariates.design().with(outcomeProxies), at(level)).with(varying.times(at(level)));
    }

    Expr link(Expr index) {
        return bridge.link(index, task.outcome());
    }

    /** Returns the bridge's terms with these terms of the covariates, and the treatment proxies in place of the outcome's. */
    Design tests(Design ofCovariates) {
        return bridge.terms(ofCovariates.with(treatmentProxies), treatment);
    }

    Design leastTests() {
        return leastTests(treatmentProxies);
    }

    Design leastTests(Design proxies) {
        return bridge.terms(covariates.design().with(proxies), treatment).with(varyingTests.times(treatment));
    }

    /** Returns the fit with the bridge's terms and the proxies' strength reported. */
    Fit describe(Fit fit) {
        Terms terms = new Terms(bridge.id(), bridgeTerms(task.treatment().indicator()), covariates.aliased());
        Fit described = fit.withTerms("bridge", terms).withStatistic("proxy-f", strength());
        return !areWeak()
                ? described
                : described.withWarning(new Warning(
                        "weak-proxies",
                        "Given the covariates and the treatment, the treatment proxies barely predict the"
                                + " outcome proxies: F is " + Phrases.number(strength())
                                + ", under 10. The estimate may be biased and its interval too short."
                                + " Use proxies that follow the confounder more closely, or fewer outcome proxies."));
    }

    private double strength() {
        return Objects.requireNonNull(strength.updateAndGet(known -> known == null ? measureStrength() : known));
    }

    /** Returns the robust F statistic of the treatment proxies for the mix of outcome proxies that they predict worst. */
    private double measureStrength() {
        Design controls = covariates.design().with(treatment);
        Design predictors = controls.with(treatmentProxies);
        Design all = predictors.with(outcomeProxies);
        OrderedCholesky factor = task.sample().gram(all, Expr.one(), 1e-11);
        if (IntStream.range(0, predictors.size()).anyMatch(j -> !factor.keeps(j))) {
            throw UNIDENTIFIED.because("the covariates determine the treatment or one of its proxies");
        }
        // The rows of L for the outcome proxies hold their parts along the treatment proxies, then what nothing
        // explains.
        RealMatrix parts = MatrixUtils.createRealMatrix(IntStream.range(controls.size(), all.size())
                .mapToObj(k -> Arrays.copyOfRange(factor.column(k), predictors.size(), all.size()))
                .toArray(double[][]::new));
        QRDecomposition orthonormal = new QRDecomposition(parts, 1e-9);
        if (!orthonormal.getSolver().isNonSingular()) {
            throw UNIDENTIFIED.because("an outcome proxy is determined by the covariates or the other proxies");
        }
        int last = outcomeProxies.size() - 1;
        RealMatrix explained = orthonormal.getQ().getSubMatrix(0, treatmentProxies.size() - 1, 0, last);
        double[] weakest = new SingularValueDecomposition(explained).getV().getColumn(last);
        RealVector mix = new ArrayRealVector(weakest);
        MatrixUtils.solveUpperTriangularSystem(orthonormal.getR().getSubMatrix(0, last, 0, last), mix);

        Parameter slopes = Parameter.of("proxies' first stage", predictors);
        Solution solution = task.solve(Equations.of(
                slopes, Expr.combination(mix.toArray(), outcomeProxies.terms()).minus(slopes.index()), predictors));
        List<Expr> targets = IntStream.range(controls.size(), predictors.size())
                .mapToObj(slopes::coefficient)
                .toList();
        return ChiSquare.wald(targets.stream().mapToDouble(solution::value).toArray(), solution.covariance(targets))
                        .statistic()
                / targets.size();
    }
}
