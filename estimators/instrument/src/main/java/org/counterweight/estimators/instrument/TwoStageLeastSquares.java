package org.counterweight.estimators.instrument;

import java.util.List;
import org.counterweight.core.Assumption;
import org.counterweight.core.Estimand;
import org.counterweight.core.Input;
import org.counterweight.core.Remedy;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.spi.Declaration;
import org.counterweight.core.spi.Estimator;
import org.counterweight.core.spi.StandardOptions;

/** The treatment's coefficient b in {@code sum[(Y - a.u - b D) (u, Z)] = 0}. */
public final class TwoStageLeastSquares extends Estimator {
    static final Remedy INSTEAD =
            Remedy.of("estimator", "2sls", "needs only the instrument's average strength if the effect is constant");

    @Override
    public List<Remedy> remedies(String code, Settings settings) {
        return code.equals("poor-overlap")
                ? List.of(
                        Remedy.of("estimator", id(), "adjusts for the covariates by regression, and needs no overlap"))
                : List.of();
    }

    public TwoStageLeastSquares() {
        super(Declaration.of(
                        "2sls",
                        "Two-stage least squares; it is the ATE and the LATE if the effect is constant.",
                        Assumption.INSTRUMENT)
                .estimating(Estimand.ATE, Estimand.LATE)
                .from(
                        Input.OUTCOME,
                        Exposure.INPUT,
                        Input.COVARIATES,
                        Input.INSTRUMENT.orElse(Input.Coding.TERMS),
                        Variables.ENDOGENOUS)
                .taking(StandardOptions.TERMS));
    }

    @Override
    public boolean sweeps() {
        return true;
    }

    @Override
    public Fit fit(Task task) {
        return new TwoStages(task).fit();
    }

    @Override
    public List<String> assumes(Settings settings) {
        return List.of("that the effect is the same for everyone");
    }
}
