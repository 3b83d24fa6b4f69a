package org.counterweight.variance;

import java.util.Optional;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Weighting;

/** The weights of a fit that reweights the treatment's arms. */
final class TreatmentWeights {
    private TreatmentWeights() {}

    static Weighting require(String id, Fit fit, Task task) {
        return fit.weighting()
                .filter(weighting -> task.arms(Input.TREATMENT).equals(Optional.of(weighting.arms())))
                .orElseThrow(() -> refusal(id));
    }

    static InputException refusal(String id) {
        return new InputException("--variance " + id
                + " applies only to estimators that weight two treatment arms by their covariates. Leave it out.");
    }
}
