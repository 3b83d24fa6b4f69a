package org.counterweight.engine;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.counterweight.core.Estimand;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Provider;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.spi.MomentModel;

/** The options of an estimator and of the providers that they name, parsed, with every other option refused. */
final class ResolvedSettings implements Settings {
    private final Catalog catalog;
    private final Estimand estimand;
    private final long seed;
    private final Map<String, String> given;
    private final Map<String, String> texts = new LinkedHashMap<>();
    private final Map<String, Object> values = new HashMap<>();
    private final List<String> chosen = new ArrayList<>();

    ResolvedSettings(Catalog catalog, MomentModel model, Estimand estimand, long seed, Map<String, String> given) {
        this.catalog = catalog;
        this.estimand = estimand;
        this.seed = seed;
        this.given = given;
        model.options().forEach(this::resolve);
        resolve(Plan.VARIANCE);
        for (String name : given.keySet()) {
            if (!texts.containsKey(name)) {
                throw inapplicable(name, model);
            }
        }
    }

    private void resolve(Option<?> option) {
        String name = option.name();
        Optional<String> condition = option.unmetCondition(this);
        if (condition.isPresent() && given.containsKey(name)) {
            throw new InputException("--" + name + " applies only " + condition.get() + ". Leave it out.");
        }
        String text = Optional.ofNullable(given.get(name))
                .or(() -> Defaults.of(option))
                .orElse(null);
        if (condition.isPresent() || text == null || texts.containsKey(name)) {
            return;
        }
        texts.put(name, text);
        if (Provider.class.isAssignableFrom(option.type())) {
            Provider provider = catalog.get(option.type().asSubclass(Provider.class), text);
            values.put(name, provider);
            chosen.add(provider.id());
            provider.options().forEach(this::resolve);
        } else {
            values.put(name, option.parse(text));
        }
    }

    private InputException inapplicable(String name, MomentModel model) {
        Map<String, List<String>> owners = new TreeMap<>();
        catalog.services()
                .forEach((service, noun) -> catalog.all(service)
                        .forEach(provider -> provider.options()
                                .forEach(option -> owners.computeIfAbsent(option.name(), key -> new ArrayList<>())
                                        .add(
                                                service.equals(MomentModel.class)
                                                        ? provider.id()
                                                        : "--" + noun + " " + provider.id()))));
        List<String> users = owners.get(name);
        if (users == null) {
            return new InputException(
                    "There is no option " + Phrases.quote(name) + ". " + Phrases.suggestion(name, owners.keySet()));
        }
        return new InputException("--" + name + " does not apply to " + model.id() + " with " + Phrases.list(chosen)
                + ". Leave it out; it belongs to " + Phrases.list(users) + ".");
    }

    /** Returns each option that applies, as it is written on the command line. */
    Map<String, String> texts() {
        return texts;
    }

    @Override
    public Estimand estimand() {
        return estimand;
    }

    @Override
    public long seed() {
        return seed;
    }

    @Override
    public <T> Optional<T> find(Option<T> option) {
        return Optional.ofNullable(values.get(option.name())).map(option.type()::cast);
    }
}
