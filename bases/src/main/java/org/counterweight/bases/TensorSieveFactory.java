package org.counterweight.bases;

import java.util.List;
import org.counterweight.core.internal.SieveFactory;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Sieve;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.spi.SieveBasis;

/** Builds sieves from each covariate's own terms and their products. */
public final class TensorSieveFactory implements SieveFactory {
    @Override
    public Sieve sieve(Sample sample, List<Covariate> covariates, SieveBasis basis, Settings settings) {
        return new TensorSieve(sample, new Expansion(sample, covariates, basis, settings));
    }
}
