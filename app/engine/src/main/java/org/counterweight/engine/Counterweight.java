package org.counterweight.engine;

import com.google.inject.Guice;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.counterweight.core.InputException;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Table;
import org.counterweight.core.result.Attempt;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.GroupedEstimate;
import org.counterweight.core.spi.MomentModel;
import org.counterweight.core.spi.TableReader;
import org.counterweight.engine.parts.Parts;
import org.counterweight.engine.parts.Question;

/**
 * The engine. One instance serves any number of threads, and the command line uses nothing else.
 *
 * <pre>{@code
 * Estimate effect = Counterweight.create()
 *         .estimate(table, Analysis.of("wage", "college").withInstrument("nearc4").withCovariates("age", "black"));
 * effect.interval(0.95);
 * }</pre>
 *
 * <p>Methods throw {@link InputException} for a wrong call or unusable data, and {@link NoSolutionException} when the
 * data cannot answer.
 */
public final class Counterweight {

    private static final String VERSION = readVersion();

    private final Catalog catalog;
    private final Services services;

    Counterweight(Services services) {
        this.catalog = services.catalog();
        this.services = services;
    }

    /** Returns an engine with every provider on the module path or class path. */
    public static Counterweight create() {
        return create(Installation.standard());
    }

    /** Returns an engine with an installation's providers. */
    public static Counterweight create(Installation installation) {
        return Guice.createInjector(installation.module()).getInstance(Counterweight.class);
    }

    public static String version() {
        return VERSION;
    }

    public Catalog catalog() {
        return catalog;
    }

    /** Reads every column of a table. */
    public Table read(Source source) {
        return read(source, List.of());
    }

    /** Checks an analysis, then reads only the columns that it needs. */
    public Table read(Source source, Analysis analysis) {
        return read(source, List.of(new Plan(catalog, analysis, null)));
    }

    public Estimate estimate(Table table, Analysis analysis) {
        return asked(table, analysis).estimate(Parts.of(table));
    }

    /** Estimates on all rows with a label in the column, and within each label. One failure stops no other. */
    public GroupedEstimate estimateBy(Table table, Analysis analysis, String column) {
        return asked(table, analysis).estimateBy(Parts.of(table), column);
    }

    /** Checks a comparison, then reads only the columns that it needs. */
    public Table read(Source source, Analysis analysis, List<String> estimators) {
        return read(source, Comparisons.plans(catalog, analysis, estimators));
    }

    private Table read(Source source, List<Plan> plans) {
        return new FileRead(source, plans).read(catalog.all(TableReader.class));
    }

    private Question asked(Table table, Analysis analysis) {
        return new Estimation(services, Source.of(Path.of("")), analysis, table.warnings());
    }

    /**
     * Serves Counterweight's own Spark modules. It is not part of the API, and its type is not exported.
     *
     * @hidden
     */
    @SuppressWarnings({"exports", "InvalidBlockTag"})
    public Question question(Source source, Analysis analysis) {
        return new Estimation(services, source, analysis, List.of());
    }

    /**
     * Runs several estimators on the same rows. Each takes the roles and options that apply to it, and one failure stops no other.
     *
     * @param estimators their ids; if there are none, every estimator that the analysis's roles and estimand allow
     * @return each estimator's attempt, by its id
     */
    public Map<String, Attempt> compare(Table table, Analysis analysis, List<String> estimators) {
        return asked(table, analysis).compare(Parts.of(table), estimators);
    }

    /**
     * Returns, for each estimator, the names of the analysis's options that it takes in a comparison.
     *
     * @param estimators their ids; if there are none, the one that the roles choose
     * @throws InputException if an option applies to none of them
     */
    public Map<String, Set<String>> applicableOptions(Analysis analysis, List<String> estimators) {
        List<String> ids = estimators.isEmpty()
                ? List.of(Defaults.estimator(analysis.state().roles.keySet()))
                : estimators;
        List<MomentModel> models =
                ids.stream().map(id -> catalog.get(MomentModel.class, id)).toList();
        Map<String, Set<String>> taken = new LinkedHashMap<>();
        for (Plan plan : Comparisons.plans(
                catalog,
                analysis.withoutRoles(role -> models.stream().noneMatch(model -> Plan.takes(model, role))),
                ids)) {
            taken.put(
                    plan.model().id(),
                    analysis.state().options.keySet().stream()
                            .filter(name -> !plan.refusals().containsKey(name))
                            .collect(Collectors.toSet()));
        }
        return taken;
    }

    private static String readVersion() {
        try (InputStream in = Objects.requireNonNull(Counterweight.class.getResourceAsStream("version.txt"))) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8).strip();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
