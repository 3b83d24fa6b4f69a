package org.counterweight.core.plugin;

import java.util.List;

/** The way to write a provider of any service: give its id, its summary and its options to the constructor. */
public abstract class NamedProvider implements Provider {
    private final String id;
    private final String summary;
    private final List<Option<?>> options;

    protected NamedProvider(String id, String summary, Option<?>... options) {
        this(id, summary, List.of(options));
    }

    protected NamedProvider(String id, String summary, List<Option<?>> options) {
        this.id = id;
        this.summary = summary;
        this.options = List.copyOf(options);
    }

    @Override
    public final String id() {
        return id;
    }

    @Override
    public final String summary() {
        return summary;
    }

    @Override
    public List<Option<?>> options() {
        return options;
    }
}
