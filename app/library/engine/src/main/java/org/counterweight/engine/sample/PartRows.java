package org.counterweight.engine.sample;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.rows.Pass;
import org.counterweight.passes.Rows;
import org.counterweight.passes.Together;
import org.counterweight.tables.parts.Change;
import org.counterweight.tables.parts.Job;
import org.counterweight.tables.parts.Part;
import org.counterweight.tables.parts.Parts;

/**
 * Runs passes on parts that are kept elsewhere. Starting a job costs more there than a small pass does, so the passes
 * that other threads ask for while one job runs, as bootstrap replicates do, share the next.
 */
final class PartRows implements Rows, AutoCloseable {
    /** A thinned sample of up to this many values, or 8 MB, comes to this process. */
    private static final long FETCHED = 1 << 20;

    /** The rows that are fetched are one in so many, or in a multiple of it, and serve all thinner samples too. */
    private static final int THINNING = 16;

    private final Parts parts;
    private final long count;
    private final Map<Integer, PartRows> thinned = new ConcurrentHashMap<>();
    private final Map<Integer, Part> fetched = new ConcurrentHashMap<>();

    /** Guarded by this, like {@link #running}. */
    private final List<Request<?>> waiting = new ArrayList<>();

    private boolean running;

    private record Request<T>(Pass<T> pass, CompletableFuture<Object> result) {}

    /** A sum, and the number of rows behind it. */
    private record Counted(List<Object> sums, long rows) implements Serializable {}

    PartRows(Parts parts, long count) {
        this.parts = parts;
        this.count = count;
    }

    @Override
    public long count() {
        return count;
    }

    @Override
    @SuppressWarnings("unchecked") // Each result comes from its own request's pass.
    public <T> T run(Pass<T> pass) {
        Request<T> own = new Request<>(pass, new CompletableFuture<>());
        List<Request<?>> requests = awaitTurn(own);
        if (!requests.isEmpty()) {
            serve(requests);
        }
        try {
            return (T) own.result.join();
        } catch (CompletionException failure) {
            throw failure.getCause() instanceof RuntimeException cause ? cause : failure;
        }
    }

    /** Returns the requests that this thread must serve, or none if another has served its own. */
    private synchronized List<Request<?>> awaitTurn(Request<?> own) {
        waiting.add(own);
        try {
            while (running && !own.result.isDone()) {
                wait();
            }
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw new CancellationException("The estimate was interrupted");
        }
        if (own.result.isDone()) {
            return List.of();
        }
        running = true;
        List<Request<?>> requests = List.copyOf(waiting);
        waiting.clear();
        return requests;
    }

    private void serve(List<Request<?>> requests) {
        try {
            Counted total = parts.reduce(job(
                    Together.of(requests.stream().<Pass<?>>map(Request::pass).toList())));
            if (total.rows != count) {
                throw new InputException(
                        "The table had " + Phrases.count(count, "usable row") + ", and has " + Phrases.count(total.rows)
                                + " now that some were read again. Save it first, so that it cannot change during the estimate.");
            }
            for (int position = 0; position < requests.size(); position++) {
                requests.get(position).result.complete(total.sums.get(position));
            }
        } catch (RuntimeException | Error failure) {
            requests.forEach(request -> request.result.completeExceptionally(failure));
        } finally {
            synchronized (this) {
                running = false;
                notifyAll();
            }
        }
    }

    private static Job<Counted> job(Pass<List<Object>> pass) {
        return new Job<>(
                part -> new Counted(
                        part.rows().length == 0
                                ? List.of()
                                : part.inMemory(null).forgetful().run(pass),
                        part.rows().length),
                (earlier, later) -> new Counted(pass.merge(earlier.sums, later.sums), earlier.rows + later.rows));
    }

    @Override
    public boolean isRemote() {
        return true;
    }

    /** A thinned sample is fetched if it is small, and its passes then need no jobs. Otherwise it is kept as a copy. */
    @Override
    public Rows thinned(int factor) {
        long cells = count * (parts.shape().names().size() + 1);
        int step = Math.min(factor, THINNING);
        while (cells / step > FETCHED && 2L * step <= factor) {
            step *= 2;
        }
        if (cells / step <= FETCHED) {
            return everyNth(factor / step)
                    .apply(fetched.computeIfAbsent(step, key -> fetch(everyNth(key))))
                    .inMemory(null);
        }
        return thinned.computeIfAbsent(factor, key -> {
            Parts few = parts.map(everyNth(factor)).kept();
            return new PartRows(few, few.count());
        });
    }

    @Override
    public Rows subset(Expr condition) {
        return fetch(Storage.meeting(condition)).inMemory(null);
    }

    private Part fetch(Change choice) {
        return Part.joined(parts.map(choice)
                .reduce(new Job<List<Part>>(
                        part -> List.of(part.compacted()),
                        (earlier, later) ->
                                Stream.concat(earlier.stream(), later.stream()).toList())));
    }

    private static Change everyNth(int factor) {
        return part -> part.withRows(IntStream.iterate(0, i -> i < part.rows().length, i -> i + factor)
                .map(i -> part.rows()[i])
                .toArray());
    }

    @Override
    public void close() {
        thinned.values().forEach(PartRows::close);
        parts.close();
    }
}
