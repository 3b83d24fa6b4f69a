package org.counterweight.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.inject.Guice;
import jakarta.inject.Inject;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.counterweight.core.Table;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.Inference;
import org.counterweight.core.spi.VarianceStrategy;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Test;

/** The engine inside a host program. */
class EmbeddingTest {
    private static final Analysis ANALYSIS = Data.analysis("--covariates a,b,c");

    @Test
    void oneEngineServesManyThreads() {
        List<Table> tables = IntStream.range(0, 8)
                .mapToObj(seed -> Data.confounded(3000, seed).table())
                .toList();
        List<Double> alone = tables.stream()
                .map(table -> Data.estimate(table, ANALYSIS).standardError())
                .toList();
        List<CompletableFuture<Double>> together = tables.stream()
                .map(table -> CompletableFuture.supplyAsync(
                        () -> Data.estimate(table, ANALYSIS).standardError(), job -> new Thread(job).start()))
                .toList();
        assertThat(together.stream().map(CompletableFuture::join)).isEqualTo(alone);
    }

    @Test
    void anInterruptCancels() throws Exception {
        AtomicInteger calls = new AtomicInteger();
        CountDownLatch started = new CountDownLatch(1);
        CompletableFuture<Estimate> result = new CompletableFuture<>();
        Analysis endless = ANALYSIS.withVariance("bootstrap")
                .withOption("replicates", "50000")
                .withThreads(2)
                .withProgress((what, done, total) -> {
                    started.countDown();
                    calls.incrementAndGet();
                });
        Thread caller = new Thread(() -> {
            try {
                result.complete(Data.confounded(3000, 1).estimate(endless));
            } catch (RuntimeException failure) {
                result.completeExceptionally(failure);
            }
        });
        caller.start();
        started.await();
        caller.interrupt();
        assertThatThrownBy(result::join).isInstanceOf(CancellationException.class);
        assertThat(calls.get()).isLessThan(25_000);
    }

    /** A provider that needs something of the host's. */
    static final class Scaled implements VarianceStrategy {
        @Inject
        Double factor;

        @Override
        public String id() {
            return "scaled";
        }

        @Override
        public String summary() {
            return "The host's number.";
        }

        @Override
        public Inference infer(Fit fit, Task task) {
            return Inference.normal(fit.estimate(), factor);
        }
    }

    @Test
    void providersInjectWhatAHostsInjectorBinds() {
        Counterweight engine = Guice.createInjector(
                        Installation.standard().with(new Scaled()).module(),
                        binder -> binder.bind(Double.class).toInstance(7.0))
                .getInstance(Counterweight.class);
        assertThat(engine.estimate(Data.confounded(500, 1).table(), ANALYSIS.withVariance("scaled"))
                        .standardError())
                .isEqualTo(7);
    }
}
