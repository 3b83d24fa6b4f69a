package org.counterweight.engine;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.counterweight.core.plugin.Provider;
import org.counterweight.engine.install.PluginJars;
import org.counterweight.engine.install.Wiring;
import org.counterweight.engine.plan.Wording;

/** Where an engine's providers come from. It is immutable. */
public final class Installation {
    private final List<Path> folders;
    private final List<Provider> extras;
    private final Syntax syntax;

    private Installation(List<Path> folders, List<Provider> extras, Syntax syntax) {
        this.syntax = syntax;
        this.folders = folders;
        this.extras = extras;
    }

    /** Returns the providers on the module path or class path. */
    public static Installation standard() {
        return new Installation(List.of(), List.of(), Methods::name);
    }

    /** Adds the providers in a folder's jars. They run with the host's rights, so load only jars that you trust. */
    public Installation withPlugins(Path folder) {
        return new Installation(
                Stream.concat(folders.stream(), Stream.of(folder)).distinct().toList(), extras, syntax);
    }

    /** Adds a provider that the host made itself. It replaces an installed one of the same class. */
    public Installation with(Provider provider) {
        return new Installation(
                folders, Stream.concat(extras.stream(), Stream.of(provider)).toList(), syntax);
    }

    /** Has errors and warnings name the command line's flags, such as {@code --where}, in place of this library's methods. */
    public Installation withFlagNames() {
        return new Installation(folders, extras, Syntax.FLAGS);
    }

    /** Has them name flags as another front end does. */
    public Installation withSyntax(Syntax other) {
        return new Installation(folders, extras, other);
    }

    /**
     * Loads the providers, and returns a module for the host's own Guice injector. It binds {@link Counterweight}, and
     * providers may inject what the host binds.
     *
     * @throws org.counterweight.core.InputException naming a jar that cannot be loaded
     */
    public com.google.inject.Module module() {
        return new Wiring(
                new PluginJars(folders),
                extras,
                (binder, services) -> binder.bind(Counterweight.class)
                        .toInstance(new Counterweight(services, new Wording(syntax::translate, syntax::write))));
    }
}
