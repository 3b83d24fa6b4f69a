package org.counterweight.core.rows;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Variable;

/** Rows on which a pass may be asked for ahead. It then runs with the next pass that the same thread starts, for whatever reason. */
final class SharedPasses implements Rows {
    private final Rows rows;
    private final Map<Thread, List<Request<?>>> waiting = new ConcurrentHashMap<>();

    SharedPasses(Rows rows) {
        this.rows = rows;
    }

    private final class Request<T> implements Supplier<T> {
        private final Pass<T> pass;

        /** Empty until the pass has run. A pass that only writes may return null. */
        private final List<T> sum = new ArrayList<>(1);

        private Request(Pass<T> pass) {
            this.pass = pass;
        }

        @Override
        public T get() {
            if (sum.isEmpty()) {
                List<Request<?>> requests =
                        Objects.requireNonNullElseGet(waiting.remove(Thread.currentThread()), ArrayList::new);
                if (!requests.contains(this)) {
                    requests.add(this);
                }
                List<Object> sums = rows.run(Pass.together(
                        requests.stream().<Pass<?>>map(request -> request.pass).toList()));
                for (int position = 0; position < requests.size(); position++) {
                    requests.get(position).complete(sums.get(position));
                }
            }
            return sum.get(0);
        }

        @SuppressWarnings("unchecked") // It comes from this request's pass.
        private void complete(Object result) {
            sum.add((T) result);
        }
    }

    <T> Supplier<T> ask(Pass<T> pass) {
        Request<T> request = new Request<>(pass);
        waiting.computeIfAbsent(Thread.currentThread(), thread -> new ArrayList<>())
                .add(request);
        return request;
    }

    @Override
    public <T> T run(Pass<T> pass) {
        return waiting.containsKey(Thread.currentThread()) ? ask(pass).get() : rows.run(pass);
    }

    @Override
    public long count() {
        return rows.count();
    }

    @Override
    public boolean isRemote() {
        return rows.isRemote();
    }

    @Override
    public SharedPasses thinned(int factor) {
        return new SharedPasses(rows.thinned(factor));
    }

    @Override
    public Optional<Summary> summary(Variable stored) {
        return rows.summary(stored);
    }

    @Override
    public SharedPasses subset(Expr condition) {
        return new SharedPasses(rows.subset(condition));
    }
}
