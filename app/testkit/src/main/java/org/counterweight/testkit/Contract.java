package org.counterweight.testkit;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.counterweight.core.Estimand;
import org.counterweight.core.Input;
import org.counterweight.core.Table;
import org.counterweight.core.plugin.Provider;
import org.counterweight.core.spi.Bridge;
import org.counterweight.core.spi.DualObjective;
import org.counterweight.core.spi.Learner;
import org.counterweight.core.spi.MomentModel;
import org.counterweight.core.spi.SieveBasis;
import org.counterweight.core.spi.Stage;
import org.counterweight.core.spi.VarianceStrategy;
import org.counterweight.engine.Analysis;
import org.counterweight.engine.Counterweight;
import org.counterweight.engine.Installation;
import org.jspecify.annotations.Nullable;

/**
 * Verifies a provider on a simulated table, or on the author's own. Failures are {@link AssertionError}s that name the check.
 *
 * <pre>{@code
 * Contract.of(new OverlapWeighting()).verify();
 * }</pre>
 *
 * <p>An estimator runs as it is. Any other provider runs inside a small estimator of the kit's, or the one that
 * {@link #with} names, and a basis or objective also has its own definition checked. A stage must be asked for in {@link #with}.
 */
public final class Contract {
    private final Provider provider;
    private final UnaryOperator<Analysis> change;
    private final Set<Check> checks;

    private final @Nullable Own own;
    private final OptionalDouble truth;

    private record Own(Table table, Analysis analysis) {}

    private Contract(
            Provider provider,
            UnaryOperator<Analysis> change,
            Set<Check> checks,
            @Nullable Own own,
            OptionalDouble truth) {
        this.own = own;
        this.truth = truth;
        this.provider = provider;
        this.change = change;
        this.checks = checks;
    }

    public static Contract of(Provider provider) {
        return new Contract(provider, analysis -> analysis, EnumSet.allOf(Check.class), null, OptionalDouble.empty());
    }

    /** Uses a table and roles of the author's own in place of the kit's. The provider is named in the analysis here. */
    public Contract on(Table table, Analysis roles) {
        return new Contract(provider, change, checks, new Own(table, roles), truth);
    }

    /** Gives the right answer. It is needed with a table of one's own, or for a quantity that is not a usual estimand. */
    public Contract recovering(double known) {
        return new Contract(provider, change, checks, own, OptionalDouble.of(known));
    }

    /**
     * Changes the analysis, to set an option, an estimand or the estimator. The table has the outcome y, between 0 and 1,
     * the treatment t, the covariates a, b and c, the instrument z, the treatment proxy v and the outcome proxy w.
     */
    public Contract with(UnaryOperator<Analysis> more) {
        return new Contract(provider, analysis -> more.apply(change.apply(analysis)), checks, own, truth);
    }

    /** Leaves out checks that the provider is not meant to pass. */
    public Contract except(Check... exempt) {
        Set<Check> kept = EnumSet.noneOf(Check.class);
        kept.addAll(checks);
        List.of(exempt).forEach(kept::remove);
        return new Contract(provider, change, kept, own, truth);
    }

    /** Runs every check, and throws one error that lists all that fail. */
    public void verify() {
        Spy spy = new Spy();
        Counterweight engine = Counterweight.create(
                Installation.standard().with(provider).with(spy).with(new Host(provider instanceof Learner)));
        Checks runner = new Checks(
                engine,
                own == null ? Fixture.standard() : own.table,
                change.apply(naming(own == null ? roles() : own.analysis)),
                quantity -> truth.isEmpty() && own == null && quantity instanceof Estimand
                        ? OptionalDouble.of(Fixture.EFFECT)
                        : truth,
                spy,
                provider);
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

    /** Returns the kit's own columns in each part that the estimator requires, and its covariates wherever they are taken. */
    private Analysis roles() {
        List<Input> inputs = provider instanceof MomentModel model
                ? model.inputs()
                : provider instanceof Bridge
                        ? List.of(Input.TREATMENT, Input.COVARIATES, Input.TREATMENT_PROXIES, Input.OUTCOME_PROXIES)
                        : List.of(Input.TREATMENT, Input.COVARIATES);
        Map<Input, String> columns = Map.of(
                Input.TREATMENT,
                "t",
                Input.COVARIATES,
                "a,b,c",
                Input.INSTRUMENT,
                "z",
                Input.TREATMENT_PROXIES,
                "v",
                Input.OUTCOME_PROXIES,
                "w");
        Analysis analysis = Analysis.of("y").withWeights("s");
        for (Input input : inputs) {
            String names = columns.get(input);
            if (names != null && (input.isRequired() || input.equals(Input.COVARIATES))) {
                analysis = analysis.withInput(input.id(), names.split(",", -1));
            }
        }
        return analysis;
    }

    private Analysis naming(Analysis roles) {
        if (provider instanceof MomentModel) {
            return roles.withEstimator(provider.id());
        }
        if (provider instanceof Bridge) {
            return roles.withEstimator("proximal-2sls").withOption("bridge", provider.id());
        }
        Analysis analysis = roles.withEstimator(Host.ID);
        if (provider instanceof Stage) {
            return analysis;
        }
        if (provider instanceof SieveBasis) {
            return analysis.withOption("basis", provider.id()).withDegree(3);
        }
        if (!(provider instanceof DualObjective
                || provider instanceof Learner
                || provider instanceof VarianceStrategy)) {
            throw new IllegalArgumentException(
                    "The kit has no contract for " + provider.id() + " itself. Verify an estimator that uses it.");
        }
        return analysis.withOption(
                provider instanceof DualObjective ? "objective" : provider instanceof Learner ? "learners" : "variance",
                provider.id());
    }
}
