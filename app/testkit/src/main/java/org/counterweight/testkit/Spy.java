package org.counterweight.testkit;

import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import org.counterweight.core.Table;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.result.Inference;
import org.counterweight.core.spi.VarianceStrategy;
import org.counterweight.engine.Analysis;
import org.counterweight.engine.Counterweight;

/** A variance strategy that hands the fit to a check while the sample is still there. */
final class Spy extends NamedProvider implements VarianceStrategy {
    private final AtomicReference<BiConsumer<Fit, Task>> check = new AtomicReference<>((fit, task) -> {});

    void inspect(Counterweight engine, Table table, Analysis analysis, BiConsumer<Fit, Task> inspection) {
        check.set(inspection);
        engine.estimate(table, analysis.withVariance(id()).withThreads(1));
    }

    Spy() {
        super("test-kit-spy", "Inspects the fit.");
    }

    @Override
    public Inference infer(Fit fit, Task task) {
        Objects.requireNonNull(check.get()).accept(fit, task);
        return Inference.normal(fit.estimate(), 1);
    }

    @Override
    public boolean allows(Complication complication) {
        return true;
    }
}
