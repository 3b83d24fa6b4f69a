package org.example.stage;

import org.counterweight.testkit.Contract;
import org.junit.jupiter.api.Test;

class ResemblanceTest {
    @Test
    void keepsItsContract() {
        Contract.of(new Resemblance())
                .with(analysis -> analysis.withInput("like", "z"))
                .verify();
    }
}
