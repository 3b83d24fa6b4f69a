package org.counterweight.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import org.counterweight.core.Estimand;
import org.counterweight.core.Phrases;
import org.counterweight.core.Role;
import org.counterweight.core.plugin.Provider;
import org.counterweight.core.spi.MomentModel;
import org.counterweight.engine.Catalog;
import org.counterweight.report.Json;
import org.counterweight.report.TextPage;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code counterweight plugins}. */
@Command(name = "plugins", description = "List the installed estimators, bases, objectives, variances and readers.")
final class PluginsCommand implements Runnable {
    private final Catalog catalog;

    @Spec
    CommandSpec command = CommandSpec.create();

    @picocli.CommandLine.Option(names = "--format", paramLabel = "text|json", description = "Default: text.")
    Format format = Format.TEXT;

    PluginsCommand(Catalog catalog) {
        this.catalog = catalog;
    }

    @Override
    public void run() {
        command.commandLine().getOut().print(format == Format.JSON ? json() : text());
    }

    private TextPage text() {
        TextPage page = TextPage.blank();
        catalog.services().forEach((service, noun) -> {
            if (!catalog.all(service).isEmpty()) {
                page.gap().line(Phrases.sentence(noun));
            }
            for (Provider provider : catalog.all(service)) {
                String lead = String.format(Locale.ROOT, "  %-21s ", provider.id());
                String indent = " ".repeat(lead.length());
                page.paragraph(lead, provider.summary());
                if (provider instanceof MomentModel model) {
                    page.paragraph(
                            indent,
                            "Estimands: " + String.join(", ", estimands(model)) + "."
                                    + (model.requiredRoles().isEmpty()
                                            ? ""
                                            : " Needs --" + String.join(", --", ids(model.requiredRoles())) + "."));
                }
                if (!provider.options().isEmpty()) {
                    page.paragraph(
                            indent + "Options: ",
                            provider.options().stream()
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
                .forEach((service, noun) -> catalog.all(service).forEach(provider -> {
                    Json plugin = Json.object()
                            .put("service", noun)
                            .put("id", provider.id())
                            .put("summary", provider.summary());
                    if (provider instanceof MomentModel model) {
                        plugin.put("estimands", estimands(model))
                                .put("requiredRoles", ids(model.requiredRoles()))
                                .put("optionalRoles", ids(model.optionalRoles()));
                    }
                    plugins.add(plugin.put(
                            "options",
                            provider.options().stream()
                                    .map(option -> Json.object()
                                            .put("name", option.name())
                                            .put("help", option.help())
                                            .put("default", catalog.defaultOf(option)))
                                    .toList()));
                }));
        return Json.document().put("plugins", plugins);
    }

    private static List<String> estimands(MomentModel model) {
        return model.estimands().stream().map(Estimand::id).toList();
    }

    private static List<String> ids(Set<Role> roles) {
        return roles.stream().sorted().map(Role::id).toList();
    }
}
