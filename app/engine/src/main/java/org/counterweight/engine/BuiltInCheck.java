package org.counterweight.engine;

import java.util.List;
import java.util.Optional;
import org.counterweight.core.Warning;
import org.counterweight.core.spi.Diagnostic;

/** A diagnostic that applies to every estimator. These are part of the engine, so that no installation can lack them. */
abstract class BuiltInCheck implements Diagnostic {
    private final String id;
    private final String summary;

    BuiltInCheck(String id, String summary) {
        this.id = id;
        this.summary = summary;
    }

    static List<Diagnostic> all() {
        return List.of(
                new OutOfRange(),
                new DependsOnZero(),
                new FewEvents(),
                new SmallArm(),
                new WeightsCheck(),
                new ManyTerms(),
                new InfluentialRow(),
                new AliasedTerms());
    }

    @Override
    public final String id() {
        return id;
    }

    @Override
    public final String summary() {
        return summary;
    }

    /** Returns this check's warning, if there is a message. */
    final List<Warning> warn(Optional<String> message) {
        return message.map(text -> new Warning(id, text)).stream().toList();
    }
}
