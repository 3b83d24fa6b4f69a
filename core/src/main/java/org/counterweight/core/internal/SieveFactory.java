package org.counterweight.core.internal;

import java.util.List;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Sieve;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.spi.SieveBasis;

/** Builds the {@link Sieve} of a sample. The engine finds one with {@link java.util.ServiceLoader}. */
public interface SieveFactory {
    Sieve sieve(Sample sample, List<Covariate> covariates, SieveBasis basis, Settings settings);
}
