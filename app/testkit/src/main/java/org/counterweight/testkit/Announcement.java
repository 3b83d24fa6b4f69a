package org.counterweight.testkit;

import java.lang.annotation.Annotation;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.lang.module.ModuleReference;
import java.lang.reflect.AnnotatedElement;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.CodeSource;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** Checks a provider against the descriptor of the jar or folder that it was compiled into, whichever path the tests run on. */
final class Announcement {
    private Announcement() {}

    static void check(Class<?> provider) {
        descriptor(provider).ifPresent(module -> {
            if (module.provides().stream()
                    .noneMatch(provides -> provides.providers().contains(provider.getName()))) {
                throw new AssertionError("the module " + module.name() + " has no 'provides' for " + provider.getName()
                        + ", so it will not be found");
            }
            boolean opened = module.isOpen()
                    || module.opens().stream()
                            .anyMatch(opens -> opens.source().equals(provider.getPackageName())
                                    && (!opens.isQualified() || opens.targets().contains("com.google.guice")));
            if (!opened && injects(provider)) {
                throw new AssertionError("the module " + module.name() + " needs 'opens " + provider.getPackageName()
                        + " to com.google.guice' for its @Inject members");
            }
        });
    }

    private static boolean injects(Class<?> provider) {
        return Stream.<Class<?>>iterate(provider, Objects::nonNull, Class::getSuperclass)
                .<AnnotatedElement>flatMap(type ->
                        Stream.concat(Stream.of(type.getDeclaredFields()), Stream.of(type.getDeclaredMethods())))
                .flatMap(member -> Stream.of(member.getAnnotations()))
                .map(Annotation::annotationType)
                .anyMatch(mark -> mark.getSimpleName().equals("Inject"));
    }

    /** A provider among a test's own classes, or in a jar for the class path alone, has none. */
    private static Optional<ModuleDescriptor> descriptor(Class<?> provider) {
        CodeSource source = provider.getProtectionDomain().getCodeSource();
        if (source == null
                || source.getLocation() == null
                || !source.getLocation().getProtocol().equals("file")) {
            return Optional.empty();
        }
        try {
            Path place = Path.of(source.getLocation().toURI());
            return Files.isDirectory(place) && !Files.exists(place.resolve("module-info.class"))
                    ? Optional.empty()
                    : ModuleFinder.of(place).findAll().stream()
                            .map(ModuleReference::descriptor)
                            .filter(module -> !module.isAutomatic())
                            .findFirst();
        } catch (URISyntaxException unusual) {
            throw new AssertionError("its classes cannot be found at " + source.getLocation(), unusual);
        }
    }
}
