package org.counterweight.engine.run;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Supplier;
import org.counterweight.core.Table;
import org.counterweight.core.Warning;
import org.counterweight.core.result.Balance;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.Importance;
import org.counterweight.core.result.Interval;
import org.counterweight.core.result.IntervalMethod;
import org.counterweight.core.result.Listing;
import org.counterweight.core.result.Predictor;
import org.counterweight.core.result.Profile;
import org.counterweight.core.result.Provenance;
import org.counterweight.core.result.RowCounts;
import org.counterweight.core.result.Selection;
import org.counterweight.core.result.Sensitivity;
import org.counterweight.core.result.SetEstimate;
import org.counterweight.core.result.TargetEstimate;
import org.counterweight.core.rows.Summary;
import org.counterweight.engine.parts.Annotator;
import org.counterweight.engine.plan.AnalysisRequest;

/**
 * An estimate. All that has a standard error is in its quantities.
 *
 * @param source what became of the rows
 */
record Result(
        Targets quantities,
        Provenance provenance,
        List<Warning> warnings,
        Source source,
        Map<String, String> notes,
        Map<String, TermList> terms,
        Optional<Found> found,
        List<Selection> selections,
        Optional<Balance> balance,
        Map<String, Summary> fitted,
        Map<String, Double> statistics,
        List<Profile> profiles,
        List<Importance> importance,
        List<Listing> listings,
        Optional<Sensitivity> sensitivity)
        implements Estimate, Annotator.Holder {

    /**
     * The rows behind an estimate.
     *
     * @param details the row details of a table in this process, if they were asked for
     * @param annotator those of a table elsewhere
     */
    record Source(
            RowCounts counts,
            OptionalLong clusters,
            Optional<String> instrumentLevel,
            Optional<Supplier<Table>> details,
            Optional<Annotator> annotator,
            Optional<Predictor> predictor) {}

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
    public Interval interval() {
        return interval(quantities.level());
    }

    @Override
    public Interval interval(double coverage) {
        AnalysisRequest.requireLevel(coverage);
        return quantities.inference().interval(coverage);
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
    public RowCounts rows() {
        return source.counts;
    }

    @Override
    public OptionalLong clusters() {
        return source.clusters;
    }

    @Override
    public String treatedLevel() {
        return provenance.options().getOrDefault("treated", "");
    }

    @Override
    public String controlLevel() {
        return provenance.options().getOrDefault("reference", "");
    }

    @Override
    public Optional<String> instrumentLevel() {
        return source.instrumentLevel;
    }

    @Override
    public Optional<Table> rowDetails() {
        return source.details.map(Supplier::get);
    }

    @Override
    public Optional<Annotator> annotator() {
        return source.annotator;
    }

    @Override
    public Optional<Predictor> predictor() {
        return source.predictor;
    }
}
