package org.counterweight.estimators.stages;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Quantity.Measure;
import org.counterweight.core.Warning;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.rows.Summary;
import org.counterweight.core.spi.MomentModel;
import org.counterweight.core.spi.Stage;

/** Carries any estimator to a population whose covariates have other means. It is also matching-adjusted indirect comparison. */
public final class TargetPopulation extends NamedProvider implements Stage {
    private static final Option<Means> MEANS = Option.of(
            "target-means",
            "X=M,...",
            "Reweight the rows until these covariates have these means, which are taken as known.",
            Means.class,
            Means::parse);

    private static final Option<String> TABLE = Option.table(
                    "target", "Reweight the rows until the covariates have the means of this table's.")
            .onlyIf(settings -> !settings.isGiven(MEANS), "without --target-means");

    private static final Option<String> WEIGHTS = Option.of(
                    "target-weights", "COL", "The sampling weights in that table.", String.class, text -> text)
            .onlyIf(settings -> settings.isGiven(TABLE), "with --target");

    /** The means by name. A level's name has a sign of its own, as in {@code sex=F=0.4}. */
    private record Means(String text, Map<String, Double> byName) {
        static Means parse(String text) {
            Map<String, Double> means = new LinkedHashMap<>();
            for (String item : Option.split(text)) {
                Matcher parts = Pattern.compile(
                                "(.*\\S)\\s*=\\s*([-+]?([0-9]+\\.?[0-9]*|\\.[0-9]+)([eE][-+]?[0-9]{1,2})?)")
                        .matcher(item);
                if (!parts.matches() || means.put(parts.group(1), Double.parseDouble(parts.group(2))) != null) {
                    throw new IllegalArgumentException(
                            "Give each covariate once, with its mean, as in age=65,region=south=0.3.");
                }
            }
            return new Means(text, means);
        }
    }

    public TargetPopulation() {
        super(
                "target-population",
                "Carries the estimate to a population with other means of the covariates.",
                MEANS,
                TABLE,
                WEIGHTS);
    }

    @Override
    public int order() {
        return 30;
    }

    @Override
    public List<Input> inputs() {
        return List.of(Input.COVARIATES);
    }

    @Override
    public Optional<Measure> prepare(MomentModel model, Settings settings, Optional<Measure> inner) {
        if (settings.coding(Input.COVARIATES).isEmpty()) {
            throw new InputException(
                    "A target population is described by its covariates. Name them in --covariates too.");
        }
        return inner;
    }

    @Override
    public Fit fit(Task task, Rest rest) {
        Optional<Task.OtherTable> table = task.settings()
                .find(TABLE)
                .map(file -> task.table(TABLE, task.settings().find(WEIGHTS)));
        Map<Covariate, Double> goals = new LinkedHashMap<>();
        if (table.isPresent()) {
            List<Covariate> covariates = task.allCovariates();
            List<Summary> found = table.get()
                    .sample()
                    .summarise(covariates.stream().map(Covariate::value).toList());
            IntStream.range(0, found.size())
                    .forEach(j -> goals.put(
                            covariates.get(j),
                            found.get(j).isConstant()
                                    ? found.get(j).min()
                                    : found.get(j).mean()));
        } else {
            task.settings().get(MEANS).byName.forEach((name, mean) -> goals.put(named(task, name), mean));
        }
        Weights weights = Tilt.toward(task, goals, table.map(Task.OtherTable::sample));
        Fit fit = StageTerms.withEffectiveSize(
                rest.fit(weights)
                        .withNote(
                                "Population",
                                "reweighted to "
                                        + task.settings()
                                                .find(TABLE)
                                                .orElseGet(() -> task.settings().get(MEANS).text)),
                weights,
                "effective-size",
                "to the target population",
                "Match fewer covariates, or a nearer population.");
        for (Warning warning : table.map(Task.OtherTable::warnings).orElse(List.of())) {
            fit = fit.withWarning(warning);
        }
        return table.isPresent()
                ? fit.withStatistic("target-rows", (double) table.get().sample().size())
                : fit;
    }

    private static Covariate named(Task task, String name) {
        List<Covariate> all = task.allCovariates();
        return Stream.<Predicate<String>>of(name::equals, name::equalsIgnoreCase)
                .flatMap(same -> all.stream().filter(covariate -> same.test(covariate.name())))
                .findFirst()
                .orElseThrow(() -> new InputException("--target-means names " + Phrases.quote(name)
                        + ", which is not among the covariates. "
                        + all.stream()
                                .filter(covariate -> covariate.column().equals(name))
                                .findFirst()
                                .map(level -> "Give the share of a level, as in " + level.name() + "=0.3.")
                                .orElseGet(() -> Phrases.suggestion(
                                        name, all.stream().map(Covariate::name).toList()))));
    }

    @Override
    public List<String> assumes(Settings settings) {
        return List.of("that the effect varies only with the covariates that were matched");
    }
}
