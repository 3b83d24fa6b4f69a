package org.counterweight.runtime;

import java.io.IOException;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.lang.module.ModuleReference;
import java.lang.module.ResolvedModule;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.plugin.Option;

/** The running program's modules, and which of them an image takes. */
final class ModuleChoice {
    private static final String PREFIX = "org.counterweight.";
    /** No command works without these, though none is required by name. */
    private static final Set<String> ESSENTIAL =
            Set.of("cli", "bases", "solvers", "variance", "stages", "procedures", "saved", "csv");

    private final Map<String, ModuleReference> installed = new TreeMap<>();

    ModuleChoice() {
        for (ResolvedModule module : ModuleLayer.boot().configuration().modules()) {
            if (module.reference()
                    .location()
                    .filter(place -> place.getScheme().equals("file"))
                    .isPresent()) {
                installed.put(module.name(), module.reference());
            }
        }
        if (!installed.containsKey(PREFIX + "cli")) {
            throw new InputException(
                    "Building a runtime needs Counterweight's jars on the module path. Run it from the archive or a clone.");
        }
    }

    Collection<ModuleReference> installed() {
        return installed.values();
    }

    /** Returns the essential modules and the wanted ones, which go by the last word of their names. None means all. */
    List<String> roots(List<String> wanted) {
        Map<String, String> providers = new TreeMap<>();
        installed.forEach((name, module) -> {
            if (name.startsWith(PREFIX) && !module.descriptor().provides().isEmpty()) {
                providers.put(name.substring(name.lastIndexOf('.') + 1), name);
            }
        });

        List<String> optional = providers.keySet().stream()
                .filter(word -> !ESSENTIAL.contains(word))
                .toList();
        List<String> words = wanted.stream()
                .map(name -> name.substring(name.lastIndexOf('.') + 1))
                .toList();
        for (String word : words) {
            if (!providers.containsKey(word)) {
                throw new InputException(
                        "There is no module " + Phrases.quote(word) + ". " + Phrases.suggestion(word, optional));
            }
        }
        providers.keySet().removeIf(word -> !words.isEmpty() && !words.contains(word) && !ESSENTIAL.contains(word));
        // The vector kernel does without its incubating module, so nothing else would bring that.
        Stream<String> incubating = Stream.of("jdk.incubator.vector")
                .filter(name -> providers.containsKey("vector")
                        && ModuleFinder.ofSystem().find(name).isPresent());
        return Stream.concat(providers.values().stream(), incubating).toList();
    }

    /** Returns the modules that plugin jars need from the image. An automatic module does not say, so jdeps is asked. */
    Set<String> neededBy(List<Path> plugins, JdkTools tools) throws IOException {
        Set<String> needed = new TreeSet<>();
        for (Path jar : plugins) {
            ModuleDescriptor module =
                    ModuleFinder.of(jar).findAll().iterator().next().descriptor();
            module.requires().forEach(requirement -> needed.add(requirement.name()));
            if (module.isAutomatic()) {
                needed.addAll(Option.split(tools.run(
                        "jdeps",
                        "--multi-release",
                        Runtime.version().feature(),
                        "--ignore-missing-deps",
                        "--print-module-deps",
                        jar)));
            }
        }
        needed.removeIf(name -> !installed.containsKey(name)
                && ModuleFinder.ofSystem().find(name).isEmpty());
        return needed;
    }
}
