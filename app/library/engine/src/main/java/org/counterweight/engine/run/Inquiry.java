package org.counterweight.engine.run;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.Function;
import java.util.function.Predicate;
import org.counterweight.core.Column;
import org.counterweight.core.CounterweightException;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.Table;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.result.Attempt;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.spi.Procedure;
import org.counterweight.engine.install.Registry;
import org.counterweight.engine.install.Services;
import org.counterweight.engine.plan.Adviser;
import org.counterweight.engine.plan.AnalysisRequest;
import org.counterweight.engine.plan.AnalysisRequest.Flag;
import org.counterweight.engine.plan.Comparisons;
import org.counterweight.engine.plan.Plan;
import org.counterweight.engine.plan.SourceFile;
import org.counterweight.engine.plan.Wording;
import org.counterweight.engine.source.Prepared;
import org.counterweight.tables.parts.Parts;
import org.counterweight.tables.term.Evaluation;
import org.counterweight.tables.term.Names;

/**
 * An analysis of a table, which passes through the procedures that it asks for on its way to the estimator.
 *
 * @param compared the estimators of a comparison, if it is one
 * @param waiting the procedures that it has yet to pass, outermost first
 */
public record Inquiry(
        Desk desk, AnalysisRequest call, Parts parts, Optional<List<String>> compared, List<Procedure> waiting)
        implements Procedure.Question {
    /** The engine that answers, and the file that the table came from. */
    public record Desk(Services services, Wording wording, SourceFile source) {}

    public static Inquiry of(Desk desk, AnalysisRequest call, Parts table) {
        return new Inquiry(
                desk,
                call,
                table,
                Optional.empty(),
                desk.services.catalog().all(Procedure.class).stream()
                        .filter(procedure -> procedure.options().stream()
                                .map(AnalysisRequest::key)
                                .anyMatch(call.options()::containsKey))
                        .sorted(Comparator.comparingInt(Procedure::order))
                        .toList());
    }

    /** Returns the inquiry that runs several estimators, or all that suit the call if none is listed. */
    public Inquiry comparing(List<String> estimators) {
        return new Inquiry(desk, call, parts, Optional.of(estimators), waiting);
    }

    @Override
    public Procedure.Answer answer() {
        if (waiting.isEmpty()) {
            return compared.map(estimators -> new Procedure.Answer(
                            Optional.empty(), desk.wording.around(() -> comparison(estimators)), Optional.empty()))
                    .orElseGet(() -> new Procedure.Answer(
                            Optional.of(new Attempt.Success(
                                    study(study -> study.estimate(Expr.one()).estimate()))),
                            Map.of(),
                            Optional.empty()));
        }
        try {
            return waiting.get(0).answer(new Inquiry(desk, call, parts, compared, waiting.subList(1, waiting.size())));
        } catch (CounterweightException failure) {
            // The procedure's own refusals still name flags. Any remedies come from a run, which has worded them.
            throw failure.restated(desk.wording.of(failure.getMessage(), List.of()), failure.remedies());
        }
    }

    @Override
    public Optional<String> given(Option<?> option) {
        return Optional.ofNullable(call.options().get(AnalysisRequest.key(option)));
    }

    @Override
    public List<String> outcomes() {
        return call.columns(Input.OUTCOME).isEmpty() ? List.of("") : call.outcomes(isColumn());
    }

    @Override
    public Inquiry about(String outcome) {
        List<String> all = outcomes();
        return all.size() == 1
                ? this
                : new Inquiry(
                        desk,
                        call.withInput(Input.OUTCOME.id(), List.of(outcome)).with(Flag.RESERVED, String.join(",", all)),
                        parts,
                        compared,
                        waiting);
    }

    @Override
    public Optional<Table> table() {
        return parts.isLocal() ? Optional.of(parts.shape().table()) : Optional.empty();
    }

    @Override
    public Column labels(String term) {
        return Evaluation.column(table().orElseThrow(), term, true, row -> {});
    }

    @Override
    public Inquiry on(int[] rows) {
        Table table = table().orElseThrow();
        Map<String, Column> columns = new LinkedHashMap<>();
        table.names().forEach(name -> columns.put(name, table.column(name).select(rows)));
        Table some = Table.of(columns).withPlaces(row -> table.place(rows[row]));
        return new Inquiry(
                desk,
                call.with(Flag.ROW_DETAILS, null),
                Parts.of(parts.warnings().stream().reduce(some, Table::withWarning, (first, second) -> second)),
                compared,
                waiting);
    }

    @Override
    public <T> T study(Function<Procedure.Study, T> work) {
        try (Run run = Adviser.of(catalog(), desk.wording, call).around(this::run)) {
            return work.apply(run);
        }
    }

    private Run run() {
        AnalysisRequest quoted = call.quoting(isColumn());
        Prepared prepared = Prepared.of(parts, List.of(Plan.of(catalog(), quoted)), quoted);
        return new Run(desk, Plan.of(catalog(), prepared.call()), prepared, parts.warnings());
    }

    private Registry catalog() {
        return desk.services.catalog();
    }

    private Predicate<String> isColumn() {
        Names names = new Names(parts.shape().names());
        return name -> names.find(name).isPresent();
    }

    private Map<String, Attempt> comparison(List<String> estimators) {
        AnalysisRequest quoted = call.quoting(isColumn());
        Prepared prepared =
                Prepared.of(parts, Comparisons.of(catalog(), quoted, estimators).plans(), quoted);
        Comparisons comparison = Comparisons.of(catalog(), prepared.call(), estimators);
        comparison.plans().forEach(prepared::check);
        Map<String, Attempt> attempts = new LinkedHashMap<>();
        for (Plan plan : comparison.plans()) {
            String id = plan.model().id();
            attempts.put(
                    id,
                    estimators.isEmpty() && plan.model().isSlow(prepared.sourceRows())
                            ? new Attempt.Failed(new InputException(desk.wording.of(
                                    id + " is slow on so many rows, so it runs only if --estimators names it.",
                                    List.of())))
                            : Attempt.of(() -> estimate(plan, prepared)));
        }
        comparison
                .refused()
                .forEach((id, reason) -> attempts.put(
                        id,
                        new Attempt.Failed(
                                reason.restated(desk.wording.of(reason.getMessage(), List.of()), List.of()))));
        return attempts;
    }

    /** A plugin's bug costs only its own row. */
    private Estimate estimate(Plan plan, Prepared prepared) {
        try (Run run = desk.wording.around(() -> new Run(desk, plan, prepared, parts.warnings()))) {
            return run.estimate(Expr.one()).estimate();
        } catch (CounterweightException | CancellationException known) {
            throw known;
        } catch (RuntimeException | LinkageError | AssertionError | StackOverflowError bug) {
            if (Registry.isBuiltIn(plan.model())) {
                throw bug;
            }
            throw new InputException(
                    "The plugin " + plan.model().id() + " failed with " + bug + ". Report it to its author.", bug);
        }
    }
}
