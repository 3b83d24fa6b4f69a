package org.counterweight.cli;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Provider;
import org.counterweight.core.spi.Diagnostic;
import org.counterweight.core.spi.MomentModel;
import org.counterweight.core.spi.Stage;
import org.counterweight.core.spi.TableReader;
import org.counterweight.core.spi.VarianceStrategy;
import org.counterweight.engine.Catalog;
import org.counterweight.report.TextPage;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.UsageMessageSpec;

/** The help of a command that estimates: examples, then the flags by purpose. An estimator's own options are left to {@code plugins}. */
final class GroupedHelp {
    private static final String EXAMPLES = """
            Examples:
              An offer of training as an instrument for taking it
                counterweight COMMAND jobs.csv --outcome pay --treatment trained --instrument offer --covariates age,sex
              No unmeasured confounding; the effect on the treated, in a survey
                counterweight COMMAND poll.dta --outcome bmi --treatment quit --covariates 'age,factor(region)' \\
                  --estimand att --weights w --cluster site
              Part of a workbook, with a page of plots
                counterweight COMMAND trial.xlsx --outcome y --treatment t --where 'day>=2020-02-01' --report trial.html
            """;

    /** The flags under one heading: some that every command has, and then those of a service's providers. */
    private record Group(String heading, String flags, List<Class<? extends Provider>> services) {}

    private static final List<Group> GROUPS = List.of(
            new Group(
                    "The question",
                    "outcome treatment covariates instrument treatment-proxies outcome-proxies estimand treated reference by imputation",
                    List.of()),
            new Group("Further questions", "rank", List.of(Stage.class)),
            new Group("The method", "estimator estimators basis degree interactions", List.of(Diagnostic.class)),
            new Group("The rows", "where weights cluster strata missing", List.of()),
            new Group("Reading the file", "na", List.of(TableReader.class)),
            new Group("Uncertainty", "variance level sensitivity", List.of(VarianceStrategy.class)),
            new Group("Output", "format report weights-out table-out save id timing", List.of()),
            new Group("Running", "config seed threads spark plugins verbose help version", List.of()));

    private GroupedHelp() {}

    static void apply(CommandLine command, Catalog catalog) {
        command.getHelpSectionMap()
                .put(
                        UsageMessageSpec.SECTION_KEY_PARAMETER_LIST_HEADING,
                        help -> "\n" + EXAMPLES.replace("COMMAND", command.getCommandName()) + "\n");
        command.getHelpSectionMap().put(UsageMessageSpec.SECTION_KEY_OPTION_LIST, help -> flags(help, catalog));
    }

    private static String flags(CommandLine.Help help, Catalog catalog) {
        StringBuilder text = new StringBuilder();
        for (Group group : GROUPS) {
            List<OptionSpec> flags = Stream.concat(
                            Stream.of(group.flags.split(" ", -1)),
                            group.services.stream()
                                    .flatMap(service -> catalog.all(service).stream())
                                    .flatMap(provider -> ProviderFlags.flags(provider).stream())
                                    .map(Option::name))
                    .flatMap(name -> Stream.ofNullable(help.commandSpec().findOption("--" + name)))
                    .distinct()
                    .toList();
            if (flags.isEmpty()) {
                continue;
            }
            text.append("\n")
                    .append(group.heading)
                    .append(":\n")
                    .append(help.optionListExcludingGroups(
                            flags,
                            help.createDefaultLayout(flags, List.of(), help.colorScheme()),
                            null,
                            help.parameterLabelRenderer()));
        }
        return text + "\n"
                + TextPage.blank()
                        .paragraph(
                                "",
                                "An estimator, basis, objective or learner may have options of its own, which 'counterweight plugins ID' describes. The estimators are "
                                        + catalog.all(MomentModel.class).stream()
                                                .map(MomentModel::id)
                                                .collect(Collectors.joining(", "))
                                        + ".");
    }
}
