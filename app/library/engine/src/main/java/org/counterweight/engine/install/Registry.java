package org.counterweight.engine.install;

import java.security.CodeSource;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Provider;
import org.counterweight.core.plugin.Providers;
import org.counterweight.core.spi.Diagnostic;
import org.counterweight.core.spi.DualObjective;
import org.counterweight.core.spi.Learner;
import org.counterweight.core.spi.MomentModel;
import org.counterweight.core.spi.Procedure;
import org.counterweight.core.spi.SieveBasis;
import org.counterweight.core.spi.Stage;
import org.counterweight.core.spi.TableReader;
import org.counterweight.core.spi.VarianceStrategy;

/** The installed providers, by service and id. */
public final class Registry implements Providers {
    private final Map<Class<? extends Provider>, String> nouns = new LinkedHashMap<>();
    private final Map<Class<?>, Map<String, Provider>> providers = new HashMap<>();
    private final Map<List<Object>, String> unusable = new HashMap<>();
    private final List<String> notices = new ArrayList<>();

    /** The services are core's own, and any other whose providers an installed provider's option names. */
    Registry(Function<Class<? extends Provider>, List<? extends Provider>> discovery) {
        nouns.put(MomentModel.class, "estimator");
        nouns.put(SieveBasis.class, "basis");
        nouns.put(DualObjective.class, "objective");
        nouns.put(VarianceStrategy.class, "variance");
        nouns.put(Learner.class, "learner");
        nouns.put(TableReader.class, "reader");
        nouns.put(Stage.class, "stage");
        nouns.put(Procedure.class, "procedure");
        nouns.put(Diagnostic.class, "diagnostic");
        for (Deque<Class<? extends Provider>> waiting = new ArrayDeque<>(nouns.keySet()); !waiting.isEmpty(); ) {
            Class<? extends Provider> service = waiting.pop();
            providers.put(service, byId(service, discovery.apply(service)));
            all(service).stream()
                    .flatMap(provider -> provider.options().stream())
                    .filter(option -> option.kind() == Option.Kind.PROVIDER || option.kind() == Option.Kind.PROVIDERS)
                    .forEach(option -> {
                        if (nouns.putIfAbsent(option.type().asSubclass(Provider.class), option.name()) == null) {
                            waiting.add(option.type().asSubclass(Provider.class));
                        }
                    });
        }
    }

    private Map<String, Provider> byId(Class<?> service, List<? extends Provider> found) {
        Map<String, Provider> byId = new TreeMap<>();
        for (Provider provider : found) {
            if (!provider.id().matches("[a-z0-9]+(-[a-z0-9]+)*")) {
                throw new InputException("The id " + Phrases.quote(provider.id()) + " of " + origin(provider)
                        + " is not lower-case words joined by hyphens. Change it.");
            }
            String name = "The " + nouns.get(service) + " " + Phrases.quote(provider.id());
            if (Injection.isShutOut(provider.getClass())) {
                String reason = name + " cannot be used, as Guice may not fill the @Inject members of "
                        + origin(provider) + ". Add 'opens "
                        + provider.getClass().getPackageName() + " to com.google.guice' to its module.";
                unusable.put(List.of(service, provider.id()), reason);
                notices.add(reason);
                continue;
            }
            byId.merge(provider.id(), provider, (first, second) -> {
                if (isBuiltIn(first) == isBuiltIn(second)) {
                    throw new InputException("The " + nouns.get(service) + " id " + Phrases.quote(provider.id())
                            + " is claimed by both " + origin(first) + " and " + origin(second)
                            + ". Remove one of them, or change its id.");
                }
                // A plugin keeps working when a later release takes its id.
                Provider plugin = isBuiltIn(first) ? second : first;
                notices.add(name + " is that of " + origin(plugin) + ", which hides the built-in one.");
                return plugin;
            });
        }
        return byId;
    }

    public static boolean isBuiltIn(Provider provider) {
        return provider.getClass().getName().startsWith("org.counterweight.");
    }

    /** Names a provider's class and the jar that it came from. */
    private static String origin(Provider provider) {
        CodeSource source = provider.getClass().getProtectionDomain().getCodeSource();
        String place = source == null || source.getLocation() == null
                ? ""
                : source.getLocation().getPath();
        return provider.getClass().getName()
                + (place.endsWith(".jar") ? " in " + place.substring(place.lastIndexOf('/') + 1) : "");
    }

    public Map<Class<? extends Provider>, String> services() {
        return Collections.unmodifiableMap(nouns);
    }

    public List<String> notices() {
        return Collections.unmodifiableList(notices);
    }

    public <P extends Provider> List<P> all(Class<P> service) {
        return providers.getOrDefault(service, Map.of()).values().stream()
                .map(service::cast)
                .toList();
    }

    public List<Provider> all() {
        return nouns.keySet().stream()
                .<Provider>flatMap(service -> all(service).stream())
                .toList();
    }

    @Override
    public <P extends Provider> P get(Class<P> service, String id) {
        Map<String, Provider> byId = providers.getOrDefault(service, Map.of());
        Provider provider = byId.get(id);
        if (provider == null) {
            throw new InputException(unusable.getOrDefault(
                    List.of(service, id),
                    "No " + nouns.getOrDefault(service, "provider") + " " + Phrases.quote(id) + " is installed. "
                            + Phrases.suggestion(id, byId.keySet())));
        }
        return service.cast(provider);
    }
}
