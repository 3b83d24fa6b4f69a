package org.counterweight.estimators.learners;

/** A network for the outcome and another for the treatment. */
public final class DoubleNetworkLearner extends NetworkLearner {
    public DoubleNetworkLearner() {
        super("double-network", "Predicts both by two separate neural networks.", false);
    }
}
