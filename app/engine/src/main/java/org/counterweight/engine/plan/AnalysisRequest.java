package org.counterweight.engine.plan;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.spi.MomentModel;
import org.jspecify.annotations.Nullable;

/** An analysis as the engine reads it. Its fields change only while a copy is made, and a final field then publishes it. */
public final class AnalysisRequest {
    /** What is done with a missing value. */
    public enum Gaps {
        DROP,
        INDICATOR,
        FAIL
    }

    /** Hears how long work is going. */
    public interface Listener {
        void update(String what, int done, int total);
    }

    /** The columns of each input, by its id. */
    public final Map<String, List<String>> inputs = new LinkedHashMap<>();

    public final Map<String, String> options = new LinkedHashMap<>();
    public @Nullable String estimator;
    public @Nullable String estimand;
    public @Nullable String treated;
    public @Nullable String reference;
    public @Nullable String where;
    public @Nullable String weights;
    public @Nullable String cluster;
    public boolean rowDetails;
    public Gaps missing = Gaps.DROP;
    public double level = 0.95;
    public long seed;
    public int threads;
    public Listener progress = (what, done, total) -> {};

    public static void requireLevel(double level) {
        if (!(level > 0 && level < 1)) {
            throw new InputException("The confidence level cannot be " + Phrases.number(level)
                    + ". Give a number between 0 and 1, such as 0.95.");
        }
    }

    public int threadCount() {
        return threads > 0 ? threads : Runtime.getRuntime().availableProcessors();
    }

    public List<String> columns(Input input) {
        return inputs.getOrDefault(input.id(), List.of());
    }

    public AnalysisRequest withInput(String id, List<String> columns) {
        List<String> distinct = columns.stream().distinct().toList();
        return changed(copy -> copy.inputs.compute(id, (key, old) -> distinct.isEmpty() ? null : distinct));
    }

    /** Returns the request with each option that is really one of some estimators' inputs made one, since a flag may be either. */
    public AnalysisRequest withInputsOf(List<MomentModel> models) {
        AnalysisRequest request = this;
        for (Input input :
                models.stream().flatMap(model -> model.inputs().stream()).toList()) {
            String text = request.options.get(input.id());
            if (text != null) {
                request = request.changed(copy -> copy.options.remove(input.id()))
                        .withInput(input.id(), input.isMany() ? Option.split(text) : List.of(text));
            } else if (input.equals(Input.INSTRUMENT) && input.isMany()) {
                request = request.withInput(
                        input.id(),
                        request.columns(input).stream()
                                .flatMap(list -> Option.split(list).stream())
                                .toList());
            }
        }
        return request;
    }

    /** Returns the request with only the inputs that some of these estimators take. */
    AnalysisRequest keepingInputsOf(List<MomentModel> models) {
        return changed(copy ->
                copy.inputs.keySet().removeIf(id -> models.stream().noneMatch(model -> Plan.takes(model, id))));
    }

    public AnalysisRequest changed(Consumer<AnalysisRequest> change) {
        AnalysisRequest copy = new AnalysisRequest();
        copy.inputs.putAll(inputs);
        copy.options.putAll(options);
        copy.estimator = estimator;
        copy.estimand = estimand;
        copy.treated = treated;
        copy.reference = reference;
        copy.where = where;
        copy.rowDetails = rowDetails;
        copy.progress = progress;
        copy.weights = weights;
        copy.cluster = cluster;
        copy.missing = missing;
        copy.level = level;
        copy.seed = seed;
        copy.threads = threads;
        change.accept(copy);
        return copy;
    }
}
