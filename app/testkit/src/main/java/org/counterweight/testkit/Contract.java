package org.counterweight.testkit;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.counterweight.core.Role;
import org.counterweight.core.plugin.Provider;
import org.counterweight.core.spi.Bridge;
import org.counterweight.core.spi.DualObjective;
import org.counterweight.core.spi.Learner;
import org.counterweight.core.spi.MomentModel;
import org.counterweight.core.spi.SieveBasis;
import org.counterweight.core.spi.TableReader;
import org.counterweight.engine.Analysis;
import org.counterweight.engine.Counterweight;
import org.counterweight.engine.Installation;

/**
 * Verifies a provider on a simulated table. Failures are {@link AssertionError}s that name the check.
 *
 * <pre>{@code
 * Contract.of(new OverlapWeighting()).verify();
 * }</pre>
 *
 * <p>An estimator runs as it is. Any other provider runs inside a small estimator of the kit's, or the one that
 * {@link #with} names, and a basis or objective also has its own definition checked.
 */
public final class Contract {
    private final Provider provider;
    private final UnaryOperator<Analysis> change;
    private final Set<Check> checks;

    private Contract(Provider provider, UnaryOperator<Analysis> change, Set<Check> checks) {
        this.provider = provider;
        this.change = change;
        this.checks = checks;
    }

    public static Contract of(Provider provider) {
        return new Contract(provider, analysis -> analysis, EnumSet.allOf(Check.class));
    }

    /**
     * Changes the analysis, to set an option, an estimand or the estimator. The table has the outcome y, between 0 and 1,
     * the treatment t, the covariates a, b and c, the instrument z, the treatment proxy v and the outcome proxy w.
     */
    public Contract with(UnaryOperator<Analysis> more) {
        return new Contract(provider, analysis -> more.apply(change.apply(analysis)), checks);
    }

    /** Leaves out checks that the provider is not meant to pass. */
    public Contract except(Check... exempt) {
        Set<Check> kept = EnumSet.noneOf(Check.class);
        kept.addAll(checks);
        List.of(exempt).forEach(kept::remove);
        return new Contract(provider, change, kept);
    }

    /** Runs every check, and throws one error that lists all that fail. */
    public void verify() {
        Spy spy = new Spy();
        Counterweight engine = Counterweight.create(
                Installation.standard().with(provider).with(spy).with(new Host(provider instanceof Learner)));
        Checks runner = new Checks(engine, change.apply(analysis()), spy, provider);
        List<String> failures = new ArrayList<>();
        for (Check check : checks) {
            try {
                runner.run(check);
            } catch (AssertionError failure) {
                failures.add(check + ": " + failure.getMessage());
            }
        }
        if (!failures.isEmpty()) {
            throw new AssertionError(provider.id() + " breaks its contract.\n" + String.join("\n", failures));
        }
    }

    private Analysis analysis() {
        Analysis analysis = Analysis.of("y", "t").withWeights("s");
        if (provider instanceof MomentModel model) {
            analysis = analysis.withEstimator(model.id());
            Set<Role> roles = model.requiredRoles();
            analysis = roles.contains(Role.COVARIATES) || model.optionalRoles().contains(Role.COVARIATES)
                    ? analysis.withCovariates("a", "b", "c")
                    : analysis;
            analysis = roles.contains(Role.INSTRUMENT) ? analysis.withInstrument("z") : analysis;
            return roles.contains(Role.OUTCOME_PROXIES)
                    ? analysis.withTreatmentProxies("v").withOutcomeProxies("w")
                    : analysis;
        }
        analysis = analysis.withCovariates("a", "b", "c").withEstimator(Host.ID);
        if (provider instanceof Bridge) {
            return analysis.withEstimator("proximal-2sls")
                    .withTreatmentProxies("v")
                    .withOutcomeProxies("w")
                    .withOption("bridge", provider.id());
        }
        if (provider instanceof SieveBasis) {
            return analysis.withOption("basis", provider.id()).withDegree(3);
        }
        if (provider instanceof TableReader) {
            throw new IllegalArgumentException("The kit has no contract for a table reader");
        }
        return analysis.withOption(
                provider instanceof DualObjective ? "objective" : provider instanceof Learner ? "learners" : "variance",
                provider.id());
    }
}
