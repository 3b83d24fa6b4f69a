package org.counterweight.cli;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Provider;
import org.counterweight.core.spi.MomentModel;
import org.counterweight.core.spi.VarianceStrategy;
import org.counterweight.engine.Catalog;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Makes a flag for each option that a provider declares. The engine parses the values and decides what applies. */
final class ProviderFlags {
    /** Places these flags after a command's own in its help, and tells them apart. */
    private static final int ORDER = 500;

    private ProviderFlags() {}

    static void add(CommandSpec command, Catalog catalog) {
        add(
                command,
                Stream.concat(catalog.all().stream(), catalog.engineOptions().stream())
                        .toList(),
                catalog);
    }

    static void add(CommandSpec command, List<? extends Provider> providers, Catalog catalog) {
        Function<Option<?>, Optional<String>> defaults = catalog::defaultOf;
        Function<Option<?>, List<String>> candidates = option -> Provider.class.isAssignableFrom(option.type())
                ? ids(catalog, option.type().asSubclass(Provider.class))
                : Arrays.stream(option.label().split("\\|", -1))
                        .filter(word -> word.matches("[a-z].*"))
                        .toList();
        Map<String, Map<String, Option<?>>> declared = new LinkedHashMap<>();
        for (Provider provider : providers) {
            provider.options()
                    .forEach(option -> declared.computeIfAbsent(option.name(), name -> new LinkedHashMap<>())
                            .putIfAbsent(provider.id(), option));
        }
        Map.of("--estimator", MomentModel.class, "--variance", VarianceStrategy.class)
                .forEach((name, service) -> {
                    OptionSpec own = command.findOption(name);
                    if (own != null) {
                        command.remove(own);
                        command.addOption(own.toBuilder()
                                .completionCandidates(ids(catalog, service))
                                .build());
                    }
                });
        declared.forEach((name, owners) -> {
            if (command.findOption("--" + name) != null) {
                throw new InputException(Phrases.list(owners.keySet()) + " declares --" + name
                        + ", which the command already has. Rename that option.");
            }
            String labels =
                    owners.values().stream().map(Option::label).distinct().collect(Collectors.joining("|"));
            // Where providers differ in what they accept, the longest label is the widest.
            Option<?> option = Collections.max(
                    owners.values(),
                    Comparator.comparingInt(candidate -> candidate.label().length()));
            boolean flag = option.label().isEmpty();
            command.addOption(OptionSpec.builder("--" + name)
                    .type(flag ? boolean.class : String.class)
                    .paramLabel(flag ? "FLAG" : labels.contains("N|") ? option.label() : labels)
                    .completionCandidates(candidates.apply(option))
                    .order(ORDER)
                    .description((option.help() + " " + owners(owners, flag ? unused -> Optional.empty() : defaults))
                            .replace("%", "%%"))
                    .build());
        });
    }

    private static List<String> ids(Catalog catalog, Class<? extends Provider> service) {
        return catalog.all(service).stream().map(Provider::id).toList();
    }

    /** Says who takes an option, and with which default. */
    private static String owners(Map<String, Option<?>> owners, Function<Option<?>, Optional<String>> defaults) {
        Map<Optional<String>, List<String>> byDefault = new LinkedHashMap<>();
        owners.forEach((id, option) -> byDefault
                .computeIfAbsent(defaults.apply(option), text -> new ArrayList<>())
                .add(id));
        return byDefault.entrySet().stream()
                .map(entry ->
                        entry.getKey().map(text -> "Default " + text + " for ").orElse("For ")
                                + Phrases.list(entry.getValue()) + ".")
                .collect(Collectors.joining(" "));
    }

    /** Returns the providers' options that were given, as text. */
    static Map<String, String> given(CommandSpec command) {
        Map<String, String> given = new LinkedHashMap<>();
        for (OptionSpec option : command.commandLine().getParseResult().matchedOptions()) {
            if (option.order() == ORDER) {
                given.put(option.longestName().substring(2), String.valueOf(option.<Object>getValue()));
            }
        }
        return given;
    }
}
