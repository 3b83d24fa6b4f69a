package org.counterweight.engine;

import java.security.CodeSource;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Provider;
import org.counterweight.core.plugin.Providers;
import org.counterweight.core.spi.Bridge;
import org.counterweight.core.spi.Diagnostic;
import org.counterweight.core.spi.DualObjective;
import org.counterweight.core.spi.Learner;
import org.counterweight.core.spi.MomentModel;
import org.counterweight.core.spi.SieveBasis;
import org.counterweight.core.spi.TableReader;
import org.counterweight.core.spi.VarianceStrategy;

/** The installed providers, by service and id. */
public final class Catalog implements Providers {
    private static final Map<Class<? extends Provider>, String> NOUNS = new LinkedHashMap<>();

    static {
        NOUNS.put(MomentModel.class, "estimator");
        NOUNS.put(SieveBasis.class, "basis");
        NOUNS.put(DualObjective.class, "objective");
        NOUNS.put(VarianceStrategy.class, "variance");
        NOUNS.put(Bridge.class, "bridge");
        NOUNS.put(Learner.class, "learner");
        NOUNS.put(TableReader.class, "reader");
        NOUNS.put(Diagnostic.class, "diagnostic");
    }

    private final Map<Class<?>, Map<String, Provider>> providers = new HashMap<>();

    Catalog(Function<Class<? extends Provider>, List<? extends Provider>> discovery) {
        NOUNS.forEach((service, noun) -> {
            Map<String, Provider> byId = new TreeMap<>();
            for (Provider provider : discovery.apply(service)) {
                if (!provider.id().matches("[a-z0-9]+(-[a-z0-9]+)*")) {
                    throw new InputException("The id " + Phrases.quote(provider.id()) + " of " + origin(provider)
                            + " is not lower-case words joined by hyphens. Change it.");
                }
                Provider other = byId.put(provider.id(), provider);
                if (other != null) {
                    throw new InputException(
                            "The " + noun + " id " + Phrases.quote(provider.id()) + " is claimed by both "
                                    + origin(other) + " and " + origin(provider)
                                    + ". Remove one of them, or change its id.");
                }
            }
            providers.put(service, byId);
        });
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

    /** Returns the service interfaces, each with the word that users know it by. */
    public Map<Class<? extends Provider>, String> services() {
        return Collections.unmodifiableMap(NOUNS);
    }

    /** Returns the providers of a service, in the order of their ids. */
    public <P extends Provider> List<P> all(Class<P> service) {
        return providers.getOrDefault(service, Map.of()).values().stream()
                .map(service::cast)
                .toList();
    }

    /** Returns the providers of every service. */
    public List<Provider> all() {
        return NOUNS.keySet().stream()
                .<Provider>flatMap(service -> all(service).stream())
                .toList();
    }

    @Override
    public <P extends Provider> P get(Class<P> service, String id) {
        Map<String, Provider> byId = providers.getOrDefault(service, Map.of());
        Provider provider = byId.get(id);
        if (provider == null) {
            throw new InputException("No " + NOUNS.getOrDefault(service, "provider") + " " + Phrases.quote(id)
                    + " is installed. " + Phrases.suggestion(id, byId.keySet()));
        }
        return service.cast(provider);
    }

    /** Returns the options that the engine itself adds to estimators, as if a provider declared them. */
    public List<Provider> engineOptions() {
        return List.of(SensitivityAnalysis.DECLARATION);
    }

    /** Returns the value that an option has when it is not given, as it is written on the command line. */
    public Optional<String> defaultOf(Option<?> option) {
        return Defaults.of(option);
    }
}
