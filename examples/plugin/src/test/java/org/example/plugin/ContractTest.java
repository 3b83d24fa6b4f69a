package org.example.plugin;

import org.counterweight.testkit.Contract;
import org.junit.jupiter.api.Test;

class ContractTest {
    @Test
    void everyProviderKeepsItsContract() {
        Contract.of(new OverlapWeighting()).verify();
        Contract.of(new OverlapWeighting())
                .with(analysis -> analysis.withOption("tilt", "0.5"))
                .verify();
        Contract.of(new ChebyshevBasis()).verify();
        Contract.of(new CappedObjective()).verify();
        Contract.of(new SmallSampleSandwich()).verify();
    }
}
