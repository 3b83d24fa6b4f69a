package org.counterweight.estimators.learners;

/** One network whose hidden layers serve both heads. */
public final class JointNetworkLearner extends NetworkLearner {
    public JointNetworkLearner() {
        super("joint-network", "Predicts both by one neural network with two heads.", true);
    }
}
