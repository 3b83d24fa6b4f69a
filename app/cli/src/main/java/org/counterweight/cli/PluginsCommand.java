package org.counterweight.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Quantity;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Provider;
import org.counterweight.core.spi.MomentModel;
import org.counterweight.engine.Catalog;
import org.counterweight.report.Json;
import org.counterweight.report.TextPage;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code counterweight plugins}. */
@Command(
        name = "plugins",
        description = "List the installed estimators, bases, objectives, variances and readers, or describe one.")
final class PluginsCommand implements Runnable {
    private final Catalog catalog;

    @Spec
    CommandSpec command = CommandSpec.create();

    @picocli.CommandLine.Option(names = "--format", paramLabel = "text|json", description = "Default: text.")
    Format format = Format.TEXT;

    @Parameters(paramLabel = "ID", arity = "0..1", description = "Describe this one, with its options.")
    @Nullable
    String id;

    PluginsCommand(Catalog catalog) {
        this.catalog = catalog;
    }

    @Override
    public void run() {
        if (catalog.all().stream().noneMatch(this::isWanted)) {
            throw new InputException("Nothing called " + Phrases.quote(String.valueOf(id)) + " is installed. "
                    + Phrases.suggestion(
                            String.valueOf(id),
                            catalog.all().stream().map(Provider::id).toList()));
        }
        command.commandLine().getOut().print(format == Format.JSON ? json() : text());
    }

    private boolean isWanted(Provider provider) {
        return id == null || id.equals(provider.id());
    }

    private List<? extends Provider> wanted(Class<? extends Provider> service) {
        return catalog.all(service).stream().filter(this::isWanted).toList();
    }

    private TextPage text() {
        TextPage page = TextPage.blank();
        catalog.services().forEach((service, noun) -> {
            if (!wanted(service).isEmpty()) {
                page.gap().line(Phrases.sentence(noun));
            }
            for (Provider provider : wanted(service)) {
                String lead = String.format(Locale.ROOT, "  %-21s ", provider.id());
                String indent = " ".repeat(lead.length());
                page.paragraph(lead, provider.summary());
                if (provider instanceof MomentModel model) {
                    page.paragraph(
                            indent,
                            "Estimands: " + String.join(", ", estimands(model)) + "."
                                    + (ids(model, true).isEmpty()
                                            ? ""
                                            : " Needs --" + String.join(", --", ids(model, true)) + "."));
                }
                if (id != null) {
                    page.gap();
                    ProviderFlags.flags(provider)
                            .forEach(option -> page.line(("  --" + option.name() + " " + option.label()))
                                    .paragraph(
                                            "      ",
                                            option.help()
                                                    + catalog.defaultOf(option)
                                                            .filter(text -> !option.label()
                                                                    .isEmpty())
                                                            .map(text -> " Default: " + text + ".")
                                                            .orElse("")));
                } else if (provider.options().stream().anyMatch(Option::isListed)) {
                    page.paragraph(
                            indent + "Options: ",
                            provider.options().stream()
                                    .filter(Option::isListed)
                                    .map(option -> "--" + option.name())
                                    .distinct()
                                    .collect(Collectors.joining(" ")));
                }
            }
        });
        return page;
    }

    private Json json() {
        List<Json> plugins = new ArrayList<>();
        catalog.services()
                .forEach((service, noun) -> wanted(service).forEach(provider -> {
                    Json plugin = Json.object()
                            .put("service", noun)
                            .put("id", provider.id())
                            .put("summary", provider.summary());
                    if (provider instanceof MomentModel model) {
                        plugin.put("estimands", estimands(model))
                                .put("requiredRoles", ids(model, true))
                                .put("optionalRoles", ids(model, false));
                    }
                    plugins.add(plugin.put(
                            "options",
                            provider.options().stream()
                                    .filter(Option::isListed)
                                    .map(option -> Json.object()
                                            .put("name", option.name())
                                            .put("help", option.help())
                                            .put("default", catalog.defaultOf(option)))
                                    .toList()));
                }));
        return Json.document().put("plugins", plugins);
    }

    private static List<String> estimands(MomentModel model) {
        return model.quantities().stream().map(Quantity::id).toList();
    }

    /** Returns the inputs beyond the outcome and the treatment. */
    private static List<String> ids(MomentModel model, boolean required) {
        return model.inputs().stream()
                .filter(input -> input.isRequired() == required
                        && !List.of(Input.OUTCOME, Input.TREATMENT).contains(input))
                .map(Input::id)
                .toList();
    }
}
