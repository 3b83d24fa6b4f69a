package org.counterweight.engine.plan;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.counterweight.core.Assumption;
import org.counterweight.core.Estimand;
import org.counterweight.core.Quantity;
import org.counterweight.core.Quantity.Measure;
import org.counterweight.core.result.Provenance;

/** A call with its defaults filled in. */
record Recorded(
        String version,
        String estimator,
        Optional<String> variant,
        Quantity quantity,
        Assumption assumption,
        List<String> assumes,
        Optional<Measure> measure,
        String outcome,
        Map<String, List<String>> columns,
        Map<String, String> options)
        implements Provenance {
    @Override
    public Estimand estimand() {
        return ResolvedSettings.usual(quantity);
    }
}
