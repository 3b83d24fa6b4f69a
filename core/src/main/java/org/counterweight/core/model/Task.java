package org.counterweight.core.model;

import java.util.List;
import java.util.Optional;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.rows.Sample;

/** What a moment model is given: one sample, the parts that its columns play, and the settings. */
public interface Task {
    /** Returns the rows, with sampling weights scaled to mean 1. */
    Sample sample();

    Settings settings();

    Covariate outcome();

    Arms treatment();

    /** Returns the instrument, for a model that requires one. */
    Arms instrument();

    List<Covariate> covariates();

    /** Returns the sieve on the covariates, for a model that declares the {@code basis} option. */
    Sieve sieve();

    /** Returns the terms that {@code basis}, {@code degree} and {@code interactions} ask for, at a fixed degree. */
    Terms terms();

    /** Solves steps in order on the sample; see {@link Solution#then}. */
    Solution solve(Step... steps);

    /** Returns the arm over which the ATT or ATC averages; it is empty for other estimands. */
    default Optional<Arm> focalArm() {
        return switch (settings().estimand()) {
            case ATT -> Optional.of(treatment().treated());
            case ATC -> Optional.of(treatment().control());
            default -> Optional.empty();
        };
    }
}
