package org.counterweight.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.properties.CanBeAnnotated;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.counterweight.core.Input;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Provider;
import org.counterweight.core.spi.Diagnostic;
import org.counterweight.core.spi.Estimator;
import org.counterweight.core.spi.MomentModel;
import org.counterweight.core.spi.Procedure;
import org.counterweight.core.spi.Stage;
import org.counterweight.core.spi.StandardOptions;
import org.counterweight.core.spi.TableReader;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** General code knows no provider, and built-in providers take no old way. Each rule is shown to catch a planted case. */
class OneWayTest {
    private static final Path ROOT = Path.of("../../..");
    private static final List<Provider> PROVIDERS = Data.ENGINE.catalog().all();

    /** What core declares for any provider to share. */
    private static final Set<String> SHARED = Stream.of(
                    StandardOptions.CALIBRATION.stream().map(Option::name),
                    Stream.of(StandardOptions.PROPENSITY_COLUMNS, StandardOptions.LEARNERS, StandardOptions.FOLDS)
                            .map(Option::name),
                    Stream.of(
                                    Input.OUTCOME,
                                    Input.TREATMENT,
                                    Input.COVARIATES,
                                    Input.INSTRUMENT,
                                    Input.TREATMENT_PROXIES,
                                    Input.OUTCOME_PROXIES,
                                    Input.UNIT,
                                    Input.TIME)
                            .map(Input::id))
            .flatMap(names -> names)
            .collect(Collectors.toSet());

    /** Words that general code uses in their everyday sense, or as the name of a part of its output, each in one file. */
    private static final Set<String> EVERYDAY = Set.of(
            "ArmMeans regression",
            "Calibration regression",
            "FewEvents event",
            "JsonReport interval",
            "JsonReport scale",
            "JsonReport found",
            "Solution found",
            "Plots scale",
            "PluginsCommand summary");

    /** Returns the providers' ids that stand as words in some code's strings, and their own flags that stand there whole, after two hyphens, or with one inside. */
    private static List<String> named(String code) {
        return named(code, provider -> !(provider instanceof Procedure));
    }

    private static List<String> named(String code, Predicate<Provider> among) {
        String strings = Pattern.compile("(?s)/\\*.*?\\*/|//[^\\n]*|'\\\\?.'|\"\"\".*?\"\"\"|\"(?:\\\\.|[^\"\\\\])*+\"")
                .matcher(code)
                .results()
                .map(token -> token.group())
                .filter(token -> token.startsWith("\""))
                .collect(Collectors.joining("\n"));
        Stream<String> ids = PROVIDERS.stream()
                .filter(among)
                .filter(provider -> !(provider instanceof Diagnostic || provider instanceof TableReader))
                .map(Provider::id)
                .filter(id -> Pattern.compile("(?<![\\w-])" + id + "(?![\\w-])")
                        .matcher(strings)
                        .find());
        Stream<String> flags = PROVIDERS.stream()
                .filter(among)
                .filter(provider -> !(provider instanceof TableReader))
                .flatMap(provider -> Stream.concat(
                        provider.options().stream().map(Option::name),
                        (provider instanceof Stage stage
                                        ? stage.inputs()
                                        : provider instanceof MomentModel model ? model.inputs() : List.<Input>of())
                                .stream().map(Input::id)))
                .filter(flag -> !SHARED.contains(flag)
                        && Pattern.compile((flag.contains("-") ? "(?<![\\w])" : "--") + flag + "(?![\\w-])|\"" + flag
                                        + "\"")
                                .matcher(strings)
                                .find());
        return Stream.concat(ids, flags).distinct().toList();
    }

    @Test
    void onlyTheTableOfDefaultsNamesAProviderOrItsFlag() throws IOException {
        Set<String> found = new TreeSet<>();
        for (String part : List.of(
                "core", "app/library/engine", "app/library/report", "app/cli", "app/spark/api", "app/spark/cli")) {
            try (Stream<Path> files = Files.walk(ROOT.resolve(part + "/src/main/java"))) {
                for (Path file : files.filter(Files::isRegularFile)
                        .filter(path -> !path.endsWith("Defaults.java"))
                        .toList()) {
                    named(Files.readString(file))
                            .forEach(word ->
                                    found.add(file.getFileName().toString().replace(".java", " ") + word));
                }
            }
        }
        assertThat(found).containsExactlyInAnyOrderElementsOf(EVERYDAY);
    }

    /** The embedding API's own package spells the options that its methods set. */
    @Test
    void coreAndTheEngineNameNoProcedure() throws IOException {
        assertThat(Data.ENGINE.catalog().all(Procedure.class)).hasSize(8);
        assertThat(named("if (has(\"imputation\")) say(\"Use --rank\")", Procedure.class::isInstance))
                .containsExactlyInAnyOrder("imputation", "rank");
        Set<String> found = new TreeSet<>();
        for (String part : List.of("core", "app/library/engine", "app/library/tables")) {
            try (Stream<Path> files = Files.walk(ROOT.resolve(part + "/src/main/java"))) {
                for (Path file : files.filter(Files::isRegularFile)
                        .filter(path -> !path.getParent().endsWith("counterweight/engine"))
                        .toList()) {
                    named(Files.readString(file), Procedure.class::isInstance)
                            .forEach(word -> found.add(file.getFileName() + " " + word));
                }
            }
        }
        assertThat(found).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "warn(\"Try 2sls instead.\")",
                "x = \"http://a \" + \"or give --trim auto\"",
                "options.get(\"target\")",
                "c = '\"'; say(\"Use --quantiles\")",
                "\"--event\"",
                "\"basis dose-degree\""
            })
    void aPlantedNameIsCaught(String code) {
        assertThat(named(code)).hasSize(1);
        assertThat(named("// " + code)).isEmpty();
    }

    @Test
    void nothingIsKeptOnlyForOldPrograms() {
        JavaClasses product = new ClassFileImporter()
                .withImportOption(new ImportOption.DoNotIncludeTests())
                .importPackages("org.counterweight");
        assertThat(product.stream().filter(type -> type.isAssignableTo(Estimator.class)))
                .hasSizeGreaterThan(20);
        assertThat(product.stream()
                        .<CanBeAnnotated>flatMap(type -> Stream.concat(Stream.of(type), type.getMembers().stream())))
                .noneMatch(part -> part.isAnnotatedWith(Deprecated.class));
    }
}
