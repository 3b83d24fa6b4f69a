package org.counterweight.engine.install;

import com.google.inject.Guice;
import java.io.IOException;
import java.lang.module.Configuration;
import java.lang.module.FindException;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.lang.module.ModuleReference;
import java.lang.module.ResolutionException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.jspecify.annotations.Nullable;

/** The jars in plugin folders, loaded in a child module layer, or a child class loader if the engine is on the class path. */
public final class PluginJars {
    private final Map<Path, ModuleDescriptor> jars = new LinkedHashMap<>();

    private final ClassLoader loader;

    public PluginJars(List<Path> folders) {
        @Nullable ModuleLayer host = PluginJars.class.getModule().getLayer();
        for (Path folder : folders) {
            List<Path> found = jarsIn(folder);
            found.forEach(jar -> add(jar, host));
            if (found.stream()
                    .map(jars::get)
                    .filter(Objects::nonNull)
                    .flatMap(module -> module.provides().stream())
                    .noneMatch(PluginJars::isOurs)) {
                throw new InputException("No jar in '" + folder + "' declares a provider"
                        + (found.isEmpty() ? "" : ", among " + names(found))
                        + ". A plugin declares each with 'provides' in its module-info.java.");
            }
        }
        loader = jars.isEmpty() ? PluginJars.class.getClassLoader() : host == null ? classLoader() : layer(host);
    }

    private static boolean isOurs(ModuleDescriptor.Provides provides) {
        return provides.service().startsWith("org.counterweight.");
    }

    private static List<Path> jarsIn(Path folder) {
        try (Stream<Path> files = Files.list(folder)) {
            return files.filter(file ->
                            file.toString().endsWith(".jar") && !file.toString().matches(".*-(sources|javadoc)\\.jar"))
                    .sorted()
                    .toList();
        } catch (IOException unreadable) {
            throw new InputException(
                    "'" + folder + "' is not a folder that can be read. Give --plugins the folder that holds the jars.",
                    unreadable);
        }
    }

    /** A module that the host has already, such as a copy of core, is left to the host. */
    private void add(Path jar, @Nullable ModuleLayer host) {
        ModuleDescriptor module;
        try {
            module = ModuleFinder.of(jar).findAll().stream()
                    .map(ModuleReference::descriptor)
                    .findFirst()
                    .orElseThrow();
        } catch (FindException broken) {
            throw unloadable(List.of(jar), Objects.requireNonNullElse(broken.getCause(), broken));
        }
        jars.forEach((other, known) -> {
            if (known.name().equals(module.name())) {
                throw new InputException(
                        names(List.of(other, jar)) + " are both the module " + module.name() + ". Remove one of them.");
            }
        });
        if (host == null || host.findModule(module.name()).isEmpty()) {
            jars.put(jar, module);
        }
    }

    private ClassLoader layer(ModuleLayer host) {
        List<String> roots = jars.values().stream().map(ModuleDescriptor::name).toList();
        jars.forEach((jar, module) -> module.requires().stream()
                .filter(needed -> !needed.modifiers().contains(ModuleDescriptor.Requires.Modifier.STATIC))
                .filter(needed -> !roots.contains(needed.name())
                        && host.findModule(needed.name()).isEmpty())
                .findFirst()
                .ifPresent(needed -> {
                    throw new InputException("The plugin " + names(List.of(jar)) + " needs the module " + needed.name()
                            + ", which is missing. "
                            + (needed.name().matches("(java|jdk)\\..*")
                                    ? "Add it with COUNTERWEIGHT_OPTS=--add-modules=" + needed.name()
                                            + ", or build a runtime with --plugins."
                                    : "Put its jar in the same folder."));
                }));
        try {
            Configuration resolved = host.configuration()
                    .resolve(ModuleFinder.of(jars.keySet().toArray(Path[]::new)), ModuleFinder.of(), roots);
            ModuleLayer.Controller layer =
                    ModuleLayer.defineModulesWithOneLoader(resolved, List.of(host), PluginJars.class.getClassLoader());
            for (Module module : layer.layer().modules()) {
                for (String name : module.getPackages()) {
                    layer.addOpens(module, name, PluginJars.class.getModule());
                    layer.addOpens(module, name, Guice.class.getModule());
                }
            }
            return layer.layer().findLoader(roots.get(0));
        } catch (FindException | ResolutionException | LayerInstantiationException conflict) {
            List<Path> named = jars.keySet().stream()
                    .filter(jar -> String.valueOf(conflict.getMessage())
                            .contains(Objects.requireNonNull(jars.get(jar)).name()))
                    .toList();
            throw unloadable(named.isEmpty() ? jars.keySet() : named, conflict);
        }
    }

    private ClassLoader classLoader() {
        List<URL> urls = new ArrayList<>();
        for (Path jar : jars.keySet()) {
            try {
                urls.add(jar.toUri().toURL());
            } catch (IOException unreadable) {
                throw unloadable(List.of(jar), unreadable);
            }
        }
        return new URLClassLoader(urls.toArray(URL[]::new), PluginJars.class.getClassLoader());
    }

    List<Path> files() {
        return List.copyOf(jars.keySet());
    }

    /** Makes the providers that the jars declare. Reading each jar's own list is what lets an error name the jar. */
    <S> List<S> providers(Class<S> service) {
        List<S> providers = new ArrayList<>();
        jars.forEach((jar, module) -> module.provides().stream()
                .filter(provides -> provides.service().equals(service.getName()))
                .flatMap(provides -> provides.providers().stream())
                .forEach(name -> {
                    try {
                        providers.add(Class.forName(name, true, loader)
                                .asSubclass(service)
                                .getConstructor()
                                .newInstance());
                    } catch (ReflectiveOperationException | LinkageError | ClassCastException broken) {
                        throw unloadable(List.of(jar), Objects.requireNonNullElse(broken.getCause(), broken));
                    }
                }));
        return providers;
    }

    private static InputException unloadable(Collection<Path> jars, Throwable cause) {
        return new InputException(
                "The plugin " + names(jars) + " cannot be loaded ("
                        + Objects.requireNonNullElse(cause.getMessage(), "it failed to start")
                        + "). Build it again against this version of Counterweight, or remove it.",
                cause);
    }

    private static String names(Collection<Path> jars) {
        return Phrases.list(
                jars.stream().map(jar -> "'" + jar.getFileName() + "'").toList());
    }
}
