package org.counterweight.cli;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.counterweight.core.Estimand;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.engine.Analysis;
import org.counterweight.engine.Counterweight;
import org.counterweight.studies.Cell;
import org.counterweight.studies.Flags;
import org.counterweight.studies.Performance;
import org.counterweight.studies.Presets;
import org.counterweight.studies.SimulationDesign;
import org.counterweight.studies.Study;
import org.counterweight.studies.StudyReport;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code counterweight study}. */
@Command(name = "study", description = "Run a Monte Carlo study of estimators on a simulation design.")
final class StudyCommand implements Runnable {
    private final Counterweight engine;

    @Spec
    CommandSpec command = CommandSpec.create();

    @Parameters(
            paramLabel = "DESIGN",
            completionCandidates = SimulateCommand.Designs.class,
            description = "One of ${COMPLETION-CANDIDATES}.")
    String design = "";

    @Option(
            names = "--preset",
            paramLabel = "NAME",
            completionCandidates = PresetNames.class,
            description =
                    "A paper's table: ${COMPLETION-CANDIDATES}. --rows, --estimators and the design's options narrow it.")
    @Nullable
    String preset;

    @Option(
            names = {"--estimators", "--estimator"},
            split = ",",
            paramLabel = "ID",
            description = "The estimators. By default the design's roles choose one.")
    List<String> estimators = new ArrayList<>();

    @Option(names = "--rows", paramLabel = "N", description = "The rows in each sample. Default: 1000.")
    @Nullable
    Integer rows;

    @Option(names = "--samples", paramLabel = "N", description = "The number of samples. Default: ${DEFAULT-VALUE}.")
    int samples = 500;

    @Option(names = "--covariates", paramLabel = "COL,...", description = "The covariates, in place of the design's.")
    @Nullable
    String covariates;

    @Option(names = "--estimand", paramLabel = "ate|att|atc|late", description = "Default: ate.")
    @Nullable
    Estimand estimand;

    @Option(names = "--variance", paramLabel = "ID", description = "How standard errors are computed.")
    @Nullable
    String variance;

    @Option(names = "--level", paramLabel = "X", description = "The confidence level. Default: 0.95.")
    @Nullable
    Double level;

    @Option(names = "--seed", paramLabel = "N", description = "The seed. Default: ${DEFAULT-VALUE}.")
    long seed = Analysis.DEFAULT_SEED;

    @Option(names = "--threads", paramLabel = "N", description = "The most threads to use. Default: all cores.")
    int threads = Runtime.getRuntime().availableProcessors();

    @Mixin
    OutputFlags output = new OutputFlags();

    /** The names of the presets, for help. */
    static final class PresetNames implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return Presets.all().keySet().iterator();
        }
    }

    StudyCommand(Counterweight engine) {
        this.engine = engine;
    }

    @Override
    public void run() {
        if (samples < 2 || threads < 1 || threads > 1024 || (rows != null && rows < 4)) {
            throw new InputException("A study needs at least 2 --samples and 4 --rows, and from 1 to 1024 --threads.");
        }
        Map<String, String> shared = ProviderFlags.given(command);
        Map<String, String> ofDesign = new LinkedHashMap<>(shared);
        ofDesign.keySet()
                .retainAll(SimulationDesign.all().stream()
                        .flatMap(any -> any.options().stream())
                        .map(option -> option.name())
                        .toList());
        shared.keySet().removeAll(ofDesign.keySet());
        Optional.ofNullable(covariates).ifPresent(value -> shared.put("covariates", value));
        Optional.ofNullable(estimand).ifPresent(value -> shared.put("estimand", value.id()));
        Optional.ofNullable(variance).ifPresent(value -> shared.put("variance", value));
        Optional.ofNullable(level).ifPresent(value -> shared.put("level", value.toString()));
        List<Cell> cells = preset == null
                ? List.of(Cell.of(
                        engine,
                        design,
                        new Flags(ofDesign),
                        Objects.requireNonNullElse(rows, 1000),
                        estimators,
                        new Flags(shared)))
                : narrowed(preset, new Flags(ofDesign), shared.keySet());

        Stopwatch stopwatch = new Stopwatch();
        Study study = new Study(engine, samples, seed, threads, ProgressBar.ifTerminal());
        Map<Cell, List<Performance>> results = new LinkedHashMap<>();
        cells.forEach(cell -> results.put(cell, study.run(cell)));
        for (Performance one : results.values().stream().flatMap(List::stream).toList()) {
            if (one.failures() == samples && one.firstFailure().orElseThrow() instanceof InputException wrongCall) {
                throw wrongCall;
            }
        }
        StudyReport report = new StudyReport(results, samples, seed);
        output.print(command, stopwatch.lap("fit"), report::text, report::json);
    }

    private List<Cell> narrowed(String name, Flags options, Set<String> others) {
        SimulationDesign.configure(design, options.values());
        Map<String, List<Cell>> presets = Presets.all();
        presets.values().removeIf(cells -> !cells.get(0).design().equals(design));
        if (!presets.containsKey(name)) {
            throw new InputException("The design " + design + " has no preset " + Phrases.quote(name) + ". "
                    + Phrases.suggestion(name, presets.keySet()));
        }
        if (!others.isEmpty()) {
            throw new InputException("A preset fixes its estimators' options, so --"
                    + others.iterator().next() + " does not apply. Leave one of the two out.");
        }
        List<Cell> cells = presets.get(name);
        List<String> known = cells.get(0).entries().stream()
                .map(StudyCommand::estimator)
                .distinct()
                .toList();
        for (String id : estimators) {
            if (!known.contains(id)) {
                throw new InputException("The preset " + name + " does not run " + Phrases.quote(id) + ". "
                        + Phrases.suggestion(id, known));
            }
        }
        return cells.stream()
                .map(cell -> new Cell(
                        design,
                        cell.options().with(options),
                        Objects.requireNonNullElse(rows, cell.rows()),
                        cell.entries().stream()
                                .filter(entry -> estimators.isEmpty() || estimators.contains(estimator(entry)))
                                .toList()))
                .distinct()
                .toList();
    }

    private static String estimator(Cell.Entry entry) {
        return Objects.requireNonNull(entry.flags().values().get("estimator"));
    }
}
