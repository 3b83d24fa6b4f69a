package org.counterweight.engine.run;

import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import org.counterweight.core.CounterweightException;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Phrases;
import org.counterweight.core.result.Attempt;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.GroupedEstimate;
import org.counterweight.engine.infer.GroupEquality;
import org.counterweight.engine.install.Registry;
import org.counterweight.engine.install.Services;
import org.counterweight.engine.parts.Parts;
import org.counterweight.engine.parts.Question;
import org.counterweight.engine.plan.Adviser;
import org.counterweight.engine.plan.AnalysisRequest;
import org.counterweight.engine.plan.AnalysisRequest.Flag;
import org.counterweight.engine.plan.Comparisons;
import org.counterweight.engine.plan.Plan;
import org.counterweight.engine.plan.SourceFile;
import org.counterweight.engine.plan.Wording;
import org.counterweight.engine.source.FileRead;
import org.counterweight.engine.term.Names;
import org.counterweight.engine.term.Prepared;
import org.jspecify.annotations.Nullable;

/** One analysis, with the engine that answers it. */
public record Estimation(Services services, Wording wording, SourceFile source, AnalysisRequest call)
        implements Question {
    @Override
    public FileRead request() {
        return adviser(null)
                .around(() -> FileRead.of(
                        source, call, isColumn -> List.of(Plan.of(services.catalog(), call.quoting(isColumn), null))));
    }

    @Override
    public FileRead request(List<String> estimators) {
        return wording.around(() -> FileRead.of(
                source,
                call,
                isColumn -> Comparisons.of(services.catalog(), call.quoting(isColumn), estimators)
                        .plans()));
    }

    @Override
    public List<Path> pluginJars() {
        return services.pluginJars();
    }

    @Override
    public Estimate estimate(Parts table) {
        requireOneOutcome(table);
        return call.has(Flag.IMPUTATION) ? imputations(table).estimate(this::alone) : alone(table);
    }

    private Estimate alone(Parts table) {
        try (Run run = adviser(null).around(() -> run(table, null))) {
            return run.adviser().around(run::overall);
        }
    }

    private Imputations imputations(Parts table) {
        return wording.around(
                () -> new Imputations(table, call.find(Flag.IMPUTATION).orElseThrow()));
    }

    @Override
    public Map<String, Attempt> estimateEach(Parts table) {
        List<String> outcomes = outcomes(table);
        Map<String, Attempt> attempts = new LinkedHashMap<>();
        for (String outcome : outcomes) {
            AnalysisRequest own = outcomes.size() == 1
                    ? call
                    : call.withInput(Input.OUTCOME.id(), List.of(outcome))
                            .with(Flag.RESERVED, String.join(",", outcomes));
            Supplier<Estimate> estimate = () -> new Estimation(services, wording, source, own).estimate(table);
            attempts.put(outcome, attempts.isEmpty() ? new Attempt.Success(estimate.get()) : attempt(estimate));
        }
        return Collections.unmodifiableMap(attempts);
    }

    private List<String> outcomes(Parts table) {
        Names names = new Names(table.shape().names());
        return call.outcomes(name -> names.find(name).isPresent());
    }

    private void requireOneOutcome(Parts table) {
        List<String> outcomes = outcomes(table);
        if (outcomes.size() > 1) {
            throw new InputException(wording.of(
                    "--outcome names " + outcomes.size()
                            + " columns, but a comparison, --by, --weights-out, --table-out and --save serve one. Make one call for each.",
                    List.of()));
        }
    }

    private Adviser adviser(@Nullable String by) {
        return Adviser.of(services.catalog(), wording, call, by);
    }

    @Override
    public GroupedEstimate estimateBy(Parts table, String column) {
        requireOneOutcome(table);
        return call.has(Flag.IMPUTATION)
                ? imputations(table).estimateBy(one -> grouped(one, column))
                : grouped(table, column);
    }

    private GroupedEstimate grouped(Parts table, String column) {
        try (Run run = adviser(column).around(() -> run(table, column))) {
            return run.adviser().around(() -> grouped(run, column));
        }
    }

    private GroupedEstimate grouped(Run run, String column) {
        if (run.groups().size() > Run.MAX_GROUPS) {
            throw new InputException("--by " + Phrases.quote(column) + " makes too many groups; the limit is "
                    + Phrases.count(Run.MAX_GROUPS) + ". Group by a column with fewer values.");
        }
        Attempt overall;
        try {
            overall = new Attempt.Success(run.overall());
        } catch (NoSolutionException none) {
            overall = new Attempt.Failed(run.adviser().on(none));
        }
        Map<String, Attempt> attempts = new LinkedHashMap<>();
        GroupEquality equality = new GroupEquality();
        run.groups()
                .forEach(group -> attempts.put(
                        group.label(), attempt(() -> run.adviser().around(() -> run.within(group.label(), equality)))));
        return new GroupedEstimate(column, overall, attempts, equality.test(run::covarianceOverAll));
    }

    private Run run(Parts table, @Nullable String by) {
        AnalysisRequest quoted = quoted(table);
        Prepared prepared = Prepared.of(table, List.of(Plan.of(services.catalog(), quoted, by)), quoted);
        return new Run(this, Plan.of(services.catalog(), prepared.call(), by), prepared, table.warnings());
    }

    private AnalysisRequest quoted(Parts table) {
        Names names = new Names(table.shape().names());
        return call.quoting(name -> names.find(name).isPresent());
    }

    @Override
    public Map<String, Attempt> compare(Parts table, List<String> estimators) {
        requireOneOutcome(table);
        return call.has(Flag.IMPUTATION)
                ? imputations(table).attempts(one -> comparison(one, estimators))
                : comparison(table, estimators);
    }

    private Map<String, Attempt> comparison(Parts table, List<String> estimators) {
        return wording.around(() -> {
            Prepared prepared = Prepared.of(
                    table,
                    Comparisons.of(services.catalog(), quoted(table), estimators)
                            .plans(),
                    quoted(table));
            Comparisons comparison = Comparisons.of(services.catalog(), prepared.call(), estimators);
            comparison.plans().forEach(prepared.checks()::check);
            Map<String, Attempt> attempts = new LinkedHashMap<>();
            for (Plan plan : comparison.plans()) {
                String id = plan.model().id();
                attempts.put(
                        id,
                        estimators.isEmpty() && plan.model().isSlow(prepared.sourceRows())
                                ? new Attempt.Failed(new InputException(wording.of(
                                        id + " is slow on so many rows, so it runs only if --estimators names it.",
                                        List.of())))
                                : attempt(() -> compared(plan, prepared, table)));
            }
            comparison
                    .refused()
                    .forEach((id, reason) -> attempts.put(
                            id,
                            new Attempt.Failed(
                                    reason.restated(wording.of(reason.getMessage(), List.of()), List.of()))));
            return Collections.unmodifiableMap(attempts);
        });
    }

    /** A plugin's bug costs only its own row. */
    private Estimate compared(Plan plan, Prepared prepared, Parts table) {
        try (Run run = wording.around(() -> new Run(this, plan, prepared, table.warnings()))) {
            return run.adviser().around(run::overall);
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

    private Attempt attempt(Supplier<Estimate> estimate) {
        try {
            return new Attempt.Success(estimate.get());
        } catch (CounterweightException failure) {
            return new Attempt.Failed(failure);
        }
    }
}
