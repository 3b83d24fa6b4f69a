package org.counterweight.engine.run;

import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.counterweight.core.Table;
import org.counterweight.core.Warning;
import org.counterweight.core.model.Fit;
import org.counterweight.core.result.Balance;
import org.counterweight.core.result.Balance.Profile;
import org.counterweight.core.result.Estimate.Importance;
import org.counterweight.core.result.Estimate.Listing;
import org.counterweight.core.result.Estimate.Predictor;
import org.counterweight.core.result.Estimate.RowCounts;
import org.counterweight.core.result.Estimate.Sensitivity;
import org.counterweight.core.result.Inference;
import org.counterweight.core.result.Interval;
import org.counterweight.core.result.Interval.IntervalMethod;
import org.counterweight.core.result.Provenance;
import org.counterweight.core.result.Provenance.Selection;
import org.counterweight.core.result.SetEstimate;
import org.counterweight.core.result.TargetEstimate;
import org.counterweight.core.rows.Summary;
import org.counterweight.core.spi.Procedure;
import org.counterweight.engine.infer.ScaledInference;
import org.counterweight.engine.parts.Annotator;
import org.counterweight.engine.plan.AnalysisRequest;

/** An estimate. All that has a standard error is in its quantities. Each change makes a copy. */
final class Result implements Procedure.Draft, Annotator.Holder {
    private final Basis basis;
    private Targets quantities;
    private List<Warning> warnings = List.of();
    private Map<String, String> notes = Map.of();
    private Map<String, Double> statistics = Map.of();
    private Map<String, Summary> fitted = Map.of();
    private List<Profile> profiles = List.of();
    private List<Importance> importance = List.of();
    private List<Listing> listings = List.of();
    private Optional<Sensitivity> sensitivity = Optional.empty();
    private Optional<Predictor> predictor = Optional.empty();
    private Optional<Supplier<Table>> details = Optional.empty();
    private Optional<Annotator> annotator = Optional.empty();

    /** The call, the rows and the terms behind an estimate, which no procedure changes. */
    record Basis(
            Provenance provenance,
            RowCounts counts,
            OptionalLong clusters,
            Optional<String> instrumentLevel,
            Map<String, TermList> terms,
            Optional<Found> found,
            List<Selection> selections,
            Optional<Balance> balance) {}

    Result(Basis basis, Targets quantities) {
        this.basis = basis;
        this.quantities = quantities;
    }

    private Result changed(Consumer<Result> change) {
        Result copy = new Result(basis, quantities);
        copy.warnings = warnings;
        copy.notes = notes;
        copy.statistics = statistics;
        copy.fitted = fitted;
        copy.profiles = profiles;
        copy.importance = importance;
        copy.listings = listings;
        copy.sensitivity = sensitivity;
        copy.predictor = predictor;
        copy.details = details;
        copy.annotator = annotator;
        change.accept(copy);
        return copy;
    }

    private static <T> List<T> joined(List<T> first, List<T> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }

    private static <V> Map<String, V> put(Map<String, V> map, Map<String, V> more) {
        Map<String, V> copy = new LinkedHashMap<>(map);
        copy.putAll(more);
        return Collections.unmodifiableMap(copy);
    }

    /** Adds what a fit reports, with the figures and the spreads of its fitted values that were measured. */
    Result describing(Fit fit, Map<String, Double> figures, Map<String, Summary> spreads) {
        return changed(copy -> {
            copy.notes = put(notes, fit.notes());
            copy.statistics = put(statistics, figures);
            copy.fitted = put(fitted, spreads);
            copy.importance = List.copyOf(fit.importance());
            copy.listings = List.copyOf(fit.listings());
        });
    }

    Result withWarnings(List<Warning> all) {
        return changed(copy -> copy.warnings = List.copyOf(all));
    }

    /** Adds the row details of a table in this process. */
    Result withDetails(Supplier<Table> table) {
        return changed(copy -> copy.details = Optional.of(table));
    }

    /** Adds those of a table elsewhere. */
    Result withAnnotator(Annotator remote) {
        return changed(copy -> copy.annotator = Optional.of(remote));
    }

    /** Returns the estimate's changes under any replicate weights. */
    List<Double> replicates() {
        return quantities.inference().replicates();
    }

    @Override
    public Result withSets(List<SetEstimate> sets, double[][] covariance) {
        return changed(copy -> copy.quantities = quantities.and(sets, covariance));
    }

    @Override
    public Result withSet(SetEstimate set) {
        double[][] covariance = new double[set.targets().size()][set.targets().size()];
        for (int j = 0; j < covariance.length; j++) {
            Arrays.fill(covariance[j], Double.NaN);
            covariance[j][j] = Math.pow(set.targets().get(j).standardError(), 2);
        }
        return withSets(List.of(set), covariance);
    }

    @Override
    public Result withNote(String subject, String text) {
        return changed(copy -> copy.notes = put(notes, Map.of(subject, text)));
    }

    @Override
    public Result withStatistic(String name, double value) {
        return changed(copy -> copy.statistics = put(statistics, Map.of(name, value)));
    }

    @Override
    public Result withWarning(Warning warning) {
        return withWarnings(joined(warnings, List.of(warning)));
    }

    @Override
    public Result withProfiles(List<Profile> more) {
        return changed(copy -> copy.profiles = joined(more, profiles));
    }

    @Override
    public Result withListing(Listing listing) {
        return changed(copy -> copy.listings = joined(listings, List.of(listing)));
    }

    @Override
    public Result withSensitivity(Sensitivity bounds) {
        return changed(copy -> copy.sensitivity = Optional.of(bounds));
    }

    @Override
    public Result withPredictor(Predictor formula) {
        return changed(copy -> copy.predictor = Optional.of(formula));
    }

    @Override
    public Result restated(
            Inference headline, List<TargetEstimate> targets, double[][] covariance, List<SetEstimate> sets) {
        return new Result(
                basis,
                new Targets(
                        new ScaledInference(
                                targets.get(0).scale(), targets.get(0).value(), headline),
                        quantities.level(),
                        List.copyOf(targets),
                        Arrays.stream(covariance)
                                .map(row -> Arrays.stream(row).boxed().toList())
                                .toList(),
                        List.copyOf(sets),
                        Optional.empty()));
    }

    @Override
    public double value() {
        return targets().isEmpty() ? Double.NaN : targets().get(0).value();
    }

    @Override
    public double standardError() {
        return quantities.inference().standardError();
    }

    @Override
    public double degreesOfFreedom() {
        return quantities.inference().degreesOfFreedom();
    }

    @Override
    public IntervalMethod intervalMethod() {
        return quantities.inference().method();
    }

    @Override
    public List<Interval> confidenceSet() {
        return quantities.inference().confidenceSet(quantities.level());
    }

    @Override
    public List<Double> draws() {
        return quantities.inference().draws();
    }

    @Override
    public double pValue() {
        return quantities.inference().pValue();
    }

    @Override
    public Interval interval() {
        return interval(quantities.level());
    }

    @Override
    public Interval interval(double coverage) {
        AnalysisRequest.requireLevel(coverage);
        return quantities.inference().interval(coverage);
    }

    @Override
    public List<TargetEstimate> targets() {
        return quantities.listed();
    }

    @Override
    public List<List<Double>> covariance() {
        return quantities.covariance();
    }

    @Override
    public List<SetEstimate> sets() {
        return quantities.sets();
    }

    @Override
    public Optional<List<Interval>> andersonRubinSet() {
        return quantities.andersonRubinSet();
    }

    @Override
    public Provenance provenance() {
        return basis.provenance;
    }

    @Override
    public RowCounts rows() {
        return basis.counts;
    }

    @Override
    public OptionalLong clusters() {
        return basis.clusters;
    }

    @Override
    public String treatedLevel() {
        return provenance().options().getOrDefault("treated", "");
    }

    @Override
    public String controlLevel() {
        return provenance().options().getOrDefault("reference", "");
    }

    @Override
    public Optional<String> instrumentLevel() {
        return basis.instrumentLevel;
    }

    @Override
    public Map<String, TermList> terms() {
        return basis.terms;
    }

    @Override
    public Optional<Found> found() {
        return basis.found;
    }

    @Override
    public List<Selection> selections() {
        return basis.selections;
    }

    @Override
    public Optional<Balance> balance() {
        return basis.balance;
    }

    @Override
    public Optional<Table> rowDetails() {
        return details.map(Supplier::get);
    }

    @Override
    public List<Warning> warnings() {
        return warnings;
    }

    @Override
    public Map<String, String> notes() {
        return notes;
    }

    @Override
    public Map<String, Double> statistics() {
        return statistics;
    }

    @Override
    public Map<String, Summary> fitted() {
        return fitted;
    }

    @Override
    public List<Profile> profiles() {
        return profiles;
    }

    @Override
    public List<Importance> importance() {
        return importance;
    }

    @Override
    public List<Listing> listings() {
        return listings;
    }

    @Override
    public Optional<Sensitivity> sensitivity() {
        return sensitivity;
    }

    @Override
    public Optional<Predictor> predictor() {
        return predictor;
    }

    @Override
    public Optional<Annotator> annotator() {
        return annotator;
    }
}
