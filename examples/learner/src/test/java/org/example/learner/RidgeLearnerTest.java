package org.example.learner;

import org.counterweight.testkit.Contract;
import org.junit.jupiter.api.Test;

class RidgeLearnerTest {
    @Test
    void keepsItsContract() {
        Contract.of(new RidgeLearner()).verify();
    }
}
