package org.counterweight.cli;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.counterweight.core.spi.MomentModel;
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

    private static final List<List<String>> GROUPS = Stream.of(
                    "The question:outcome treatment covariates instrument treatment-proxies outcome-proxies estimand scale treated reference by",
                    "A censored time:event horizon summary",
                    "Another population:trim target-means target target-weights",
                    "The method:estimator estimators basis degree interactions dose-degree no-terms-check",
                    "The rows:where weights cluster strata missing",
                    "Reading the file:na decimal delimiter encoding sheet",
                    "Uncertainty:variance level replicates sensitivity",
                    "Output:format report weights-out id timing",
                    "Running:config seed threads spark plugins verbose help version")
            .map(group -> List.of(group.split(":", -1)))
            .toList();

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
        for (List<String> group : GROUPS) {
            List<OptionSpec> flags = Stream.of(group.get(1).split(" ", -1))
                    .flatMap(name -> Stream.ofNullable(help.commandSpec().findOption("--" + name)))
                    .distinct()
                    .toList();
            if (flags.isEmpty()) {
                continue;
            }
            text.append("\n")
                    .append(group.get(0))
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
                                "An estimator, basis, objective or variance may have options of its own, which 'counterweight plugins ID' describes. The estimators are "
                                        + catalog.all(MomentModel.class).stream()
                                                .map(MomentModel::id)
                                                .collect(Collectors.joining(", "))
                                        + ".");
    }
}
