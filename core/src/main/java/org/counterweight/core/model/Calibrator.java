package org.counterweight.core.model;

import java.util.Optional;

/** Finds weights that balance arms exactly. Moment models get it by injection. */
public interface Calibrator {
    /**
     * Calibrates arms on the covariates with the basis, size and objective that the task's settings ask for. The model
     * must declare the standard options for basis, automatic degree, interactions, objective and selection.
     *
     * @param focal the arm that the others must match; if empty, every arm must match the whole sample
     * @param remedy the sentences to show if no weights can do that
     * @throws org.counterweight.core.NoSolutionException naming the arm and the terms at fault
     */
    Calibration calibrate(Task task, Arms arms, Optional<Arm> focal, String remedy);
}
