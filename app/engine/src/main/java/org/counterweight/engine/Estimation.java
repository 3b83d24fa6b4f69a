package org.counterweight.engine;

import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.counterweight.core.CounterweightException;
import org.counterweight.core.InputException;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.result.Attempt;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.GroupedEstimate;
import org.counterweight.engine.parts.Parts;
import org.counterweight.engine.parts.Question;
import org.jspecify.annotations.Nullable;

/** One analysis, with the engine that answers it. The warnings are those of the table's reader. */
record Estimation(Services services, Source source, Analysis analysis, List<Warning> warnings) implements Question {

    @Override
    public FileRead request() {
        return new FileRead(source, List.of(new Plan(services.catalog(), analysis, null)));
    }

    @Override
    public FileRead request(List<String> estimators) {
        return new FileRead(source, Comparisons.plans(services.catalog(), analysis, estimators));
    }

    @Override
    public List<Path> pluginJars() {
        return services.pluginJars();
    }

    @Override
    public Estimate estimate(Parts table) {
        try (Run run = run(table, null)) {
            return run.overall();
        }
    }

    @Override
    public GroupedEstimate estimateBy(Parts table, String column) {
        try (Run run = run(table, column)) {
            List<Levels.Level> groups = run.groups();
            if (groups.size() > Run.MAX_GROUPS) {
                throw new InputException("--by " + Phrases.quote(column) + " makes too many groups; the limit is "
                        + Phrases.count(Run.MAX_GROUPS) + ". Group by a column with fewer values.");
            }
            Attempt overall;
            try {
                overall = new Attempt.Success(run.overall());
            } catch (NoSolutionException none) {
                overall = new Attempt.Failed(none);
            }
            Map<String, Attempt> attempts = new LinkedHashMap<>();
            GroupEquality equality = new GroupEquality();
            groups.forEach(group -> attempts.put(group.label(), attempt(() -> run.within(group.label(), equality))));
            return new GroupedEstimate(column, overall, attempts, equality.test(run::covarianceOverAll));
        }
    }

    private Run run(Parts table, @Nullable String by) {
        Prepared prepared = Prepared.of(table, analysis, List.of(new Plan(services.catalog(), analysis, by)));
        return new Run(services, new Plan(services.catalog(), prepared.analysis(), by), prepared, warnings(table));
    }

    private List<Warning> warnings(Parts table) {
        return Stream.concat(warnings.stream(), table.warnings().stream()).toList();
    }

    @Override
    public Map<String, Attempt> compare(Parts table, List<String> estimators) {
        Prepared prepared = Prepared.of(table, analysis, Comparisons.plans(services.catalog(), analysis, estimators));
        List<Plan> plans = Comparisons.plans(services.catalog(), prepared.analysis(), estimators);
        plans.forEach(prepared.checks()::check);
        Map<String, Attempt> attempts = new LinkedHashMap<>();
        for (Plan plan : plans) {
            attempts.put(plan.model().id(), attempt(() -> {
                try (Run run = new Run(services, plan, prepared, warnings(table))) {
                    return run.overall();
                }
            }));
        }
        return Collections.unmodifiableMap(attempts);
    }

    private static Attempt attempt(Supplier<Estimate> estimate) {
        try {
            return new Attempt.Success(estimate.get());
        } catch (CounterweightException failure) {
            return new Attempt.Failed(failure);
        }
    }
}
