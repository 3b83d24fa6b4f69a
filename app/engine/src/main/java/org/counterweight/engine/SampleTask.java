package org.counterweight.engine;

import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import org.counterweight.core.InputException;
import org.counterweight.core.Role;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Sieve;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Step;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.rows.InMemory;
import org.counterweight.core.rows.MemoryRows;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.spi.SieveBasis;
import org.counterweight.core.spi.StandardOptions;
import org.jspecify.annotations.Nullable;

/** The task that a moment model sees. */
final class SampleTask implements Task {

    private final Services services;
    private final Workers workers;
    private final CovariateCoding coding;
    private final Sample sample;
    private final boolean local;
    private final Plan plan;
    private final Settings settings;
    private final Covariate outcome;
    private final Arms treatment;
    private final Optional<Arms> instrument;
    private final CovariateCoding.Coded covariates;
    private @Nullable Sieve sieve;
    private @Nullable InMemory inMemory;

    SampleTask(
            Services services,
            Workers workers,
            boolean local,
            Plan plan,
            CovariateCoding coding,
            Arms treatment,
            Optional<Arms> instrument) {
        this.services = services;
        this.workers = workers;
        this.local = local;
        sample = coding.sample();
        this.coding = coding;
        this.treatment = treatment;
        this.instrument = instrument;
        this.plan = plan;
        settings = plan.settings();
        outcome = coding.outcome(plan.call().outcome);
        covariates = coding.covariates(plan.call().columns(Role.COVARIATES));
    }

    @Override
    public Sample sample() {
        return sample;
    }

    @Override
    public Settings settings() {
        return settings;
    }

    @Override
    public Covariate outcome() {
        return outcome;
    }

    @Override
    public Arms treatment() {
        return treatment;
    }

    @Override
    public Arms instrument() {
        return instrument.orElseThrow(() -> new IllegalStateException("The model did not require an instrument"));
    }

    Optional<Arms> findInstrument() {
        return instrument;
    }

    @Override
    public List<Covariate> covariates() {
        return covariates.modelled();
    }

    /** Returns the covariates together with the reference levels, whose balance matters as much. */
    List<Covariate> reportedCovariates() {
        return covariates.reported();
    }

    @Override
    public synchronized Sieve sieve() {
        if (sieve == null) {
            sieve = services.sieves()
                    .sieve(
                            sample,
                            covariates(),
                            settings.find(StandardOptions.BASIS)
                                    .orElseGet(() -> services.catalog()
                                            .get(
                                                    SieveBasis.class,
                                                    Defaults.of(StandardOptions.BASIS)
                                                            .orElseThrow())),
                            settings);
        }
        return sieve;
    }

    @Override
    public Terms terms() {
        return sieve().terms(settings.get(StandardOptions.DEGREE), settings.get(StandardOptions.INTERACTIONS));
    }

    @Override
    public Solution solve(Step... steps) {
        return services.solver().on(sample).then(steps);
    }

    @Override
    public List<Covariate> columns(Option<List<String>> option) {
        return coding.covariates(settings.find(option).orElse(List.of())).modelled();
    }

    @Override
    public Expr row() {
        return MemoryRows.ROW;
    }

    @Override
    public synchronized InMemory inMemory() {
        if (!local) {
            throw new InputException(
                    "The estimator " + plan.model().id()
                            + " needs all rows in memory here, as matching and learners do, so it cannot run on Spark. Choose another estimator, give predictions as columns in place of --learners, or estimate without Spark.");
        }
        if (inMemory == null) {
            inMemory = InMemory.of(sample, row());
        }
        return inMemory;
    }

    @Override
    public <T> List<T> inParallel(String what, int jobs, IntFunction<T> job) {
        return workers.run(what, jobs, job);
    }

    @Override
    public List<Covariate> columns(Role role) {
        return role == Role.COVARIATES
                ? covariates()
                : coding.covariates(plan.call().columns(role)).modelled();
    }
}
