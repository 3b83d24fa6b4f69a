package org.counterweight.engine.run;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.counterweight.core.Input;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Findings;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.RowEffect;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.result.Balance;
import org.counterweight.core.result.Balance.Profile;
import org.counterweight.core.result.Provenance;
import org.counterweight.core.result.Spread;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Summary;
import org.counterweight.core.spi.Procedure;
import org.counterweight.engine.balance.BalanceCheck;
import org.counterweight.engine.infer.Judgement;
import org.counterweight.engine.infer.RowEffects;
import org.counterweight.engine.plan.AnalysisRequest;
import org.counterweight.engine.plan.AnalysisRequest.Flag;
import org.counterweight.engine.plan.Plan;
import org.counterweight.engine.sample.Census;
import org.counterweight.engine.sample.SampleTask;
import org.counterweight.engine.sample.Storage;
import org.counterweight.tables.parts.Once;
import org.counterweight.tables.parts.Parts;
import org.jspecify.annotations.Nullable;

/** A finished fit, as diagnostics and procedures see it. Inference is on the rows as they were given, and all else on those that the estimator saw. */
final class FitReview implements Procedure.Review {
    private final Plan plan;
    private final Staging.Staged staged;
    private final SampleTask given;
    private final Refitting refitting;
    private final Judgement judgement;
    private final Batch batch;
    private final Supplier<Design> balanced =
            new Once<>(() -> Covariate.mainEffects(reported()).with(task().foundTerms()));
    private final Supplier<Optional<Balance>> balance;
    private final Supplier<Optional<Expr>> influence = new Once<>(this::findInfluence);
    private RowEffect.@Nullable Solved effects;
    private boolean effectsTried;

    /** How the same plan is fitted to some of the fit's rows. */
    interface Refitting {
        Parts rows();

        Fitter.Fitted fit(Expr rows, Fitter.Purpose purpose);

        /** Returns a condition on the task's rows as one on the table's, which differ if the task has units. */
        Expr onTable(Expr rows);

        /** Returns the covariance of formulas' sums over all the rows, under their clusters and strata. */
        double[][] covariance(List<Expr> formulas);
    }

    FitReview(Plan plan, SampleTask given, Staging.Staged staged, Refitting refitting) {
        this.plan = plan;
        this.given = given;
        this.staged = staged;
        this.refitting = refitting;
        judgement = new Judgement(plan, fit(), given);
        batch = task().sample().batch();
        Optional<Supplier<Balance>> asked = fit().weighting()
                .map(weighting -> BalanceCheck.measure(batch, task(), fit().solution(), weighting, balanced()));
        balance = new Once<>(() -> asked.map(Supplier::get));
    }

    Judgement judgement() {
        return judgement;
    }

    /** Returns the factor by which the stages multiplied each row's weight. */
    Expr factor() {
        return staged.factor();
    }

    @Override
    public SampleTask task() {
        return staged.task();
    }

    @Override
    public SampleTask given() {
        return given;
    }

    @Override
    public Fit fit() {
        return staged.fit();
    }

    @Override
    public Provenance provenance() {
        return plan.provenance(given.ofTable().arms(Input.TREATMENT), List.of());
    }

    @Override
    public double level() {
        return plan.call().level();
    }

    @Override
    public double standardError() {
        return judgement.inference().standardError();
    }

    @Override
    public Optional<Expr> influence() {
        return influence.get();
    }

    /** Diagnostics multiply the influence by their own sample's weight, which holds the stages' factor. */
    private Optional<Expr> findInfluence() {
        return plan.model().ownVariance().isPresent()
                ? Optional.empty()
                : Optional.of(fit().solution()
                                .influence(List.of(fit().target()))
                                .get(0))
                        .map(own -> factor().equals(Expr.one())
                                ? own
                                : own.dividedBy(factor()).when(factor()));
    }

    @Override
    public Optional<Balance> balance() {
        return balance.get();
    }

    @Override
    public List<Findings> findings() {
        return task().findings();
    }

    @Override
    public List<Arms> splits() {
        return task().splits();
    }

    @Override
    public Batch batch() {
        return batch;
    }

    @Override
    public String place(double row) {
        return given.place(row);
    }

    @Override
    public List<Covariate> reported() {
        return BalanceCheck.reported(task());
    }

    @Override
    public Design balanced() {
        return balanced.get();
    }

    @Override
    public Spread judge(List<Expr> targets) {
        return judgement.uncertainty().of(fit().solution(), targets);
    }

    @Override
    public Supplier<Profile> profile(Batch sums, String name, Expr weight) {
        return BalanceCheck.profile(sums, name, weight, given);
    }

    @Override
    public Map<String, Expr> groups(Option<String> column, int most) {
        return Storage.groups(refitting.rows(), plan.settings().get(column), most);
    }

    @Override
    public Procedure.Piece estimate(Expr rows) {
        Expr condition = refitting.onTable(rows);
        return refitting.fit(condition, Fitter.Purpose.ESTIMATE).piece(condition);
    }

    @Override
    public Spread spread(List<Procedure.Piece> pieces) {
        return Portion.spread(pieces, refitting::covariance);
    }

    @Override
    public Expr effectFrom(Expr rows) {
        return refitting
                .fit(refitting.onTable(rows), Fitter.Purpose.FORMULA)
                .effect()
                .orElseThrow();
    }

    /** Row details do without effects that have no solution or cost too much. */
    @Override
    public Optional<RowEffect.Solved> rowEffects(boolean required) {
        AnalysisRequest call = plan.call();
        boolean detailed = !effectsTried
                && call.has(Flag.ROW_DETAILS)
                && !call.has(Flag.DESIGN)
                && (!call.has(Flag.QUICK) || RowEffects.isQuick(fit()));
        if (effects == null && (required || detailed)) {
            effectsTried = true;
            try {
                effects = fit().rowEffect()
                        .filter(own -> required || RowEffects.isCheap(own))
                        .map(own -> RowEffects.of(fit(), own, judgement.uncertainty()))
                        .orElse(null);
            } catch (NoSolutionException none) {
                if (required) {
                    throw none;
                }
            }
        }
        return Optional.ofNullable(effects);
    }

    @Override
    public List<Procedure.Origin> origins() {
        List<String> columns = plan.columns().values().stream()
                .filter(plan.columns().coded()::contains)
                .toList();
        List<Summary> ranges = task().ranges(columns);
        Census census = task().coding().census();
        return IntStream.range(0, columns.size())
                .mapToObj(j -> {
                    String name = columns.get(j);
                    String term = task().coding().operands().getOrDefault(name, name);
                    return new Procedure.Origin(
                            name,
                            term.equals("`" + name + "`") ? name : term,
                            census.isCoded(name),
                            census.levels(name).stream()
                                    .filter(any -> census.isCoded(name)
                                            || census.levels(name).size() <= 2)
                                    .map(level -> new Procedure.Origin.Level(
                                            level.value(), level.label(), level.code(), level.count()))
                                    .toList(),
                            ranges.get(j),
                            task().allCovariates().stream()
                                    .anyMatch(own -> own.isGap() && own.column().equals(name)));
                })
                .toList();
    }
}
