package org.counterweight.engine;

import com.google.inject.Guice;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.counterweight.core.InputException;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Table;
import org.counterweight.core.result.Attempt;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.Estimate.Predictor;
import org.counterweight.core.result.GroupedEstimate;
import org.counterweight.core.spi.Procedure;
import org.counterweight.core.spi.TableReader;
import org.counterweight.engine.install.Services;
import org.counterweight.engine.install.Version;
import org.counterweight.engine.parts.Question;
import org.counterweight.engine.plan.Comparisons;
import org.counterweight.engine.plan.Wording;
import org.counterweight.engine.source.FileRead;
import org.counterweight.tables.parts.Parts;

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

    private final Catalog catalog;
    private final Services services;

    private final Wording wording;

    Counterweight(Services services, Wording wording) {
        this.catalog = new Catalog(services.catalog());
        this.wording = wording;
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
        return Version.TEXT;
    }

    public Catalog catalog() {
        return catalog;
    }

    /** Reads every column of a table. */
    public Table read(Source source) {
        return wording.around(() -> FileRead.of(source.described(), List.of()).read(catalog.all(TableReader.class)));
    }

    /** Checks an analysis, then reads only the columns that it needs. */
    public Table read(Source source, Analysis analysis) {
        return wording.around(() -> asked(source, analysis).request().read(catalog.all(TableReader.class)));
    }

    /**
     * Reads a saved fit, which is {@link Predictor#json} in a file. Nothing in it is ever run.
     *
     * @throws InputException if the file is damaged, too large, or from a later release
     */
    public Predictor load(Path file) {
        return wording.around(() -> catalog.all(Procedure.class).stream()
                .filter(Predictor.Loader.class::isInstance)
                .map(Predictor.Loader.class::cast)
                .findFirst()
                .orElseThrow(
                        () -> new InputException("No installed procedure reads saved fits. Add counterweight-saved."))
                .load(file));
    }

    /** Reads only the columns that a fit needs to predict. */
    public Table read(Source source, Predictor fit) {
        return wording.around(() -> needs(source, fit).read(catalog.all(TableReader.class)));
    }

    /** Returns which columns those are, for a reader of one's own. */
    public TableReader.Request request(Source source, Predictor fit) {
        return needs(source, fit);
    }

    private static FileRead needs(Source source, Predictor fit) {
        return FileRead.of(source.described(), fit.terms(), fit.categories());
    }

    public Estimate estimate(Table table, Analysis analysis) {
        return asked(analysis).estimate(Parts.of(table));
    }

    /** Estimates on all rows with a label in the column, and within each label. One failure stops no other. */
    public GroupedEstimate estimateBy(Table table, Analysis analysis, String column) {
        return asked(analysis).estimateBy(Parts.of(table), column);
    }

    /**
     * Estimates the effect on each of the outcomes that the analysis lists with commas, in the rows that have it. Only the first one's failure is thrown.
     *
     * @return each outcome's attempt, in order
     */
    public Map<String, Attempt> estimateEach(Table table, Analysis analysis) {
        return asked(analysis).estimateEach(Parts.of(table));
    }

    /** Checks a comparison, then reads only the columns that it needs. */
    public Table read(Source source, Analysis analysis, List<String> estimators) {
        return wording.around(() -> asked(source, analysis).request(estimators).read(catalog.all(TableReader.class)));
    }

    private Question asked(Analysis analysis) {
        return asked(Source.of(Path.of("")), analysis);
    }

    private Asked asked(Source source, Analysis analysis) {
        return new Asked(services, wording, source.described(), analysis.request());
    }

    /**
     * Runs several estimators on the same rows. Each takes the roles and options that apply to it, and one failure stops no other.
     *
     * @param estimators their ids; if there are none, every estimator that the analysis's roles and estimand allow
     * @return each estimator's attempt, by its id
     */
    public Map<String, Attempt> compare(Table table, Analysis analysis, List<String> estimators) {
        return asked(analysis).compare(Parts.of(table), estimators);
    }

    /**
     * Returns, for each estimator, the names of the analysis's options that it takes in a comparison.
     *
     * @param estimators their ids; if there are none, the one that the roles choose
     * @throws InputException if an option applies to none of them
     */
    public Map<String, Set<String>> applicableOptions(Analysis analysis, List<String> estimators) {
        return wording.around(() -> Comparisons.applicableOptions(services.catalog(), analysis.request(), estimators));
    }
}
