package org.counterweight.core.plugin;

import java.util.List;
import org.counterweight.core.Remedy;

/**
 * What every plugin has in common. {@link NamedProvider} implements it.
 *
 * <p>A provider is a public class with a public constructor without arguments, declared with {@code provides} in its
 * module and, for the class path, under {@code META-INF/services}. One instance serves all threads, so it keeps no
 * state but its collaborators. Those arrive in fields marked {@link jakarta.inject.Inject}. On the module path, that needs the package
 * to be opened to {@code com.google.guice}.
 */
public interface Provider {
    /** Returns the name that users choose it by: lower-case words joined by hyphens, unique within its service. */
    String id();

    /** Returns one line for lists and help. */
    String summary();

    /** Returns the options that it reads. Flags, help and the refusal of other options are derived from them. */
    default List<Option<?>> options() {
        return List.of();
    }

    /**
     * Returns how it could cure a warning with this code, or a failure that is its extreme, in a call with these settings. Every installed
     * provider is asked, so whoever raises a warning need not know them.
     */
    default List<Remedy> remedies(String code, Settings settings) {
        return List.of();
    }

    /** Returns what an estimator or a stage assumes beyond the estimator's declared assumption. Each completes "It assumes". */
    default List<String> assumes(Settings settings) {
        return List.of();
    }
}
