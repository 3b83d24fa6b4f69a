package org.counterweight.acceptance;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import jakarta.inject.Inject;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.lang.module.ModuleDescriptor;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.counterweight.core.plugin.Provider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The layout's rules. ArchUnit fails a rule that matches no class, so none of them can pass by scanning nothing. */
class ArchitectureTest {
    private static final String BASE = "org.counterweight.";
    private static final Path ROOT = Path.of("../../..");
    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("org.counterweight");

    @ParameterizedTest
    @ValueSource(
            strings = {
                "core",
                "passes",
                "bases",
                "solvers",
                "variance",
                "estimators.unconfounded",
                "estimators.instrument",
                "estimators.proximal",
                "estimators.learners",
                "estimators.stages",
                "estimators.dose",
                "estimators.survival",
                "estimators.quantiles",
                "estimators.panel",
                "estimators.mediation",
                "estimators.strategies",
                "estimators.procedures"
            })
    void librariesDependOnCoreAlone(String part) {
        classes()
                .that()
                .resideInAPackage(BASE + part + "..")
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage(
                        BASE + part + "..",
                        BASE + "core..",
                        BASE + "algebra..",
                        "java..",
                        "jakarta.inject..",
                        "org.jspecify..",
                        "org.slf4j..",
                        "org.apache.commons.math3..")
                .check(PRODUCT);
    }

    @ParameterizedTest
    @CsvSource({"com.google..,engine", "ch.qos.logback..,cli", "picocli..,cli"})
    void aFrameworkAppearsInOnePart(String library, String part) {
        noClasses()
                .that()
                .resideOutsideOfPackage(BASE + part + "..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage(library)
                .check(PRODUCT);
    }

    @Test
    void nothingOutsideItsOwnModulesNeedsSpark() throws IOException {
        assertThat(files(ROOT, "pom.xml").stream()
                        .filter(pom -> !pom.toString().contains("target"))
                        .map(Path::getParent)
                        .filter(module -> !module.startsWith(ROOT.resolve("app/spark"))))
                .hasSizeGreaterThan(20)
                .allSatisfy(module -> assertThat(Files.readString(module.resolve("pom.xml")))
                        .doesNotContain("org.apache.spark", "counterweight-spark"));
    }

    @Test
    void nothingDependsOnAProvider() {
        for (String part : List.of("bases", "solvers", "variance", "estimators", "readers", "saved")) {
            classes()
                    .that()
                    .resideInAPackage(BASE + part + "..")
                    .should()
                    .onlyHaveDependentClassesThat()
                    .resideInAPackage(BASE + part + "..")
                    .check(PRODUCT);
        }
    }

    @Test
    void theEnginesPackagesFollowTheDataAndStaySmall() throws IOException {
        List<String> order = List.of(
                "parts", "install", "plan", "source", "sample", "narrow", "balance", "diagnose", "infer", "run");
        for (int position = 0; position < order.size(); position++) {
            noClasses()
                    .that()
                    .resideInAPackage(BASE + "engine." + order.get(position))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(Stream.concat(
                                    Stream.of(""),
                                    order.stream().skip(position + 1L).map(later -> "." + later))
                            .map(name -> BASE + "engine" + name)
                            .toArray(String[]::new))
                    .check(PRODUCT);
        }
        assertThat(files(ROOT.resolve("app/library/engine/src/main"), ".java").stream()
                        .collect(Collectors.groupingBy(Path::getParent, Collectors.counting())))
                .allSatisfy(
                        (folder, count) -> assertThat(count).as("%s", folder).isLessThanOrEqualTo(15));
    }

    @Test
    void everyModuleHasTestsAndEveryExportedPackageItsDescription() throws IOException {
        for (Path descriptor : files(ROOT, "src/main/java/module-info.java")) {
            Path sources = descriptor.getParent();
            if (!sources.startsWith(ROOT.resolve("examples"))) {
                assertThat(sources.resolve("../../test/java")).isDirectory();
                Pattern.compile("exports ([\\w.]+)")
                        .matcher(Files.readString(descriptor))
                        .results()
                        .forEach(exported -> assertThat(
                                        sources.resolve(exported.group(1).replace('.', '/') + "/package-info.java"))
                                .exists());
            }
        }
    }

    @Test
    void algebraKnowsNothingOfTheRest() {
        noClasses()
                .that()
                .resideInAPackage(BASE + "algebra")
                .should()
                .dependOnClassesThat()
                .resideInAPackage(BASE + "core..")
                .check(PRODUCT);
    }

    @Test
    void theManualListsEveryTypeThatCoreExports() throws IOException {
        String manual = Files.readString(ROOT.resolve("docs/core.md"));
        List<String> exported = PRODUCT.stream()
                .filter(type -> type.getPackageName().startsWith(BASE + "core")
                        && !type.getPackageName().endsWith("internal"))
                .filter(type -> type.isTopLevelClass() && type.getModifiers().contains(JavaModifier.PUBLIC))
                .map(type -> "`" + type.getSimpleName() + "`")
                .toList();
        assertThat(exported).hasSizeBetween(65, 85);
        assertThat(manual).contains(exported);
    }

    @Test
    void packagesHaveNoCycles() {
        // Core's internal package holds the hidden parts of several of its others, so it is no layer of its own.
        slices().matching(BASE + "(**)")
                .should()
                .beFreeOfCycles()
                .ignoreDependency(resideInAPackage(BASE + "core.."), resideInAPackage(BASE + "core.internal"))
                .check(PRODUCT);
    }

    @Test
    void providersKeepNoStateButTheirCollaborators() {
        fields().that()
                .areDeclaredInClassesThat()
                .implement(Provider.class)
                .and()
                .areNotFinal()
                .should()
                .beAnnotatedWith(Inject.class)
                .check(PRODUCT);
    }

    @Test
    void modulesDeclareTheSameProvidersForTheClassPathAndProvidersExportNothing() throws IOException {
        List<Path> descriptors = files(ROOT, "target/classes/module-info.class").stream()
                .filter(file -> !file.startsWith(ROOT.resolve("examples")))
                .toList();
        assertThat(descriptors).hasSizeGreaterThan(10);
        for (Path file : descriptors) {
            ModuleDescriptor module = ModuleDescriptor.read(new ByteArrayInputStream(Files.readAllBytes(file)));
            for (ModuleDescriptor.Provides provides : module.provides()) {
                assertThat(Files.readAllLines(file.resolveSibling("META-INF/services/" + provides.service())))
                        .isEqualTo(provides.providers());
                assertThat(module.exports()).as(module.name()).isEmpty();
            }
        }
    }

    private static List<Path> files(Path folder, String ending) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            return files.filter(file -> file.toString().replace('\\', '/').endsWith(ending))
                    .toList();
        }
    }
}
