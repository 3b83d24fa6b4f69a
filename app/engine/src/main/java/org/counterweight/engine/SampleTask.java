package org.counterweight.engine;

import java.util.List;
import java.util.Optional;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Sieve;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Step;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.spi.StandardOptions;
import org.jspecify.annotations.Nullable;

/** The task that a moment model sees. */
final class SampleTask implements Task {
    private final Services services;
    private final Sample sample;
    private final Settings settings;
    private final Covariate outcome;
    private final Arms treatment;
    private final Optional<Arms> instrument;
    private final CovariateCoding.Coded covariates;
    private @Nullable Sieve sieve;

    SampleTask(
            Services services,
            Sample sample,
            Settings settings,
            Covariate outcome,
            Arms treatment,
            Optional<Arms> instrument,
            CovariateCoding.Coded covariates) {
        this.services = services;
        this.sample = sample;
        this.settings = settings;
        this.outcome = outcome;
        this.treatment = treatment;
        this.instrument = instrument;
        this.covariates = covariates;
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
            sieve = services.sieves().sieve(sample, covariates(), settings.get(StandardOptions.BASIS), settings);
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
}
