package org.counterweight.core.spi;

import java.util.Map;
import java.util.Optional;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Calibration;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;

/** Finds weights that balance arms exactly. Moment models get it by injection. */
public interface Calibrator {
    /**
     * Calibrates arms on the covariates with the basis, size and objective that the task's settings ask for. The model
     * must declare {@link StandardOptions#CALIBRATION}.
     *
     * @param focal the arm that the others must match; if empty, every arm must match the whole sample
     * @param remedy the sentences to show if no weights can do that
     * @throws org.counterweight.core.NoSolutionException naming the arm and the terms at fault
     */
    Calibration calibrate(Task task, Arms arms, Optional<Arm> focal, String remedy);

    /**
     * Calibrates arms on terms that the model chose, which start with the constant. Where the data choose the terms, an arm that cannot match them all
     * falls back as it would on its own search's. The model must declare a degree and an objective.
     */
    Calibration calibrate(Task task, Arms arms, Optional<Arm> focal, Terms terms, String remedy);

    /** Calibrates each arm to the whole sample on terms of its own, which start with the constant. Only the ridge option applies. */
    Calibration calibrate(Task task, Arms arms, Map<Arm, Terms> terms, DualObjective objective, String remedy);
}
