package org.counterweight.studies;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.algebra.Keys;
import org.counterweight.core.CounterweightException;
import org.counterweight.core.Estimand;
import org.counterweight.core.Input;
import org.counterweight.core.Table;
import org.counterweight.core.spi.MomentModel;
import org.counterweight.engine.Analysis;
import org.counterweight.engine.Counterweight;
import org.counterweight.engine.Progress;

/** Runs a cell's estimators on the same seeded tables, in parallel. Results do not depend on the threads. */
public final class Study {
    private final Counterweight engine;
    private final int samples;
    private final long seed;
    private final int threads;
    private final Progress progress;

    public Study(Counterweight engine, int samples, long seed, int threads, Progress progress) {
        this.engine = engine;
        this.samples = samples;
        this.seed = seed;
        this.threads = threads;
        this.progress = progress;
    }

    /** Returns each entry's performance, in order. */
    public List<Performance> run(Cell cell) {
        Simulation simulation =
                SimulationDesign.configure(cell.design(), cell.options().values());
        List<Analysis> analyses = cell.entries().stream()
                .map(entry -> analysis(simulation, entry))
                .toList();
        List<Double> truths = cell.entries().stream()
                .map(entry -> simulation.truth(Estimand.valueOf(
                        entry.flags().values().getOrDefault("estimand", "ate").toUpperCase(Locale.ROOT))))
                .toList();
        AtomicInteger done = new AtomicInteger();
        IntFunction<List<Performance.Trial>> sample = number -> {
            long key = Keys.derive(seed, number);
            Table table = simulation.draw(cell.rows(), key);
            List<Analysis> seeded = new ArrayList<>(analyses);
            seeded.replaceAll(analysis -> analysis.withSeed(key));
            simulation.otherTables().forEach((option, sampler) -> {
                Table other = sampler.draw(cell.rows(), Keys.derive(key, 1));
                seeded.replaceAll(analysis -> analysis.withTable(option, other));
            });
            List<Performance.Trial> trials = IntStream.range(0, analyses.size())
                    .mapToObj(e -> trial(table, seeded.get(e), truths.get(e)))
                    .toList();
            synchronized (done) {
                progress.update("Samples", done.incrementAndGet(), samples);
            }
            return trials;
        };
        ForkJoinPool pool = new ForkJoinPool(threads);
        try {
            List<List<Performance.Trial>> trials =
                    IntStream.range(0, samples)
                            .mapToObj(number -> pool.submit(() -> sample.apply(number)))
                            .toList()
                            .stream()
                            .map(ForkJoinTask::join)
                            .toList();
            return IntStream.range(0, analyses.size())
                    .mapToObj(e -> new Performance(
                            cell.entries().get(e),
                            truths.get(e),
                            trials.stream().map(all -> all.get(e)).toList()))
                    .toList();
        } finally {
            pool.shutdownNow();
        }
    }

    /** Gives an estimator only those of the design's roles that it takes. */
    private Analysis analysis(Simulation simulation, Cell.Entry entry) {
        Map<String, String> flags = new LinkedHashMap<>(
                Flags.parse(simulation.roles()).with(entry.flags()).values());
        MomentModel model = engine.catalog().get(MomentModel.class, Objects.requireNonNull(flags.get("estimator")));
        Stream.of(Input.COVARIATES, Input.INSTRUMENT, Input.TREATMENT_PROXIES, Input.OUTCOME_PROXIES)
                .filter(input -> !model.inputs().contains(input))
                .forEach(input -> flags.remove(input.id()));
        return new Flags(flags).analysis().withThreads(1);
    }

    private Performance.Trial trial(Table table, Analysis analysis, double truth) {
        try {
            return Performance.Trial.of(engine.estimate(table, analysis), truth);
        } catch (CounterweightException failure) {
            return Performance.Trial.failed(failure);
        }
    }
}
