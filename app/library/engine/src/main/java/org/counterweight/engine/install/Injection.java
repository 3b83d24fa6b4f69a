package org.counterweight.engine.install;

import com.google.inject.Guice;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Member;
import java.lang.reflect.Modifier;
import java.util.stream.Stream;

/** Tells beforehand whether Guice can reach a provider, since one that it cannot would stop the whole injector. */
final class Injection {
    private Injection() {}

    static boolean isShutOut(Class<?> provider) {
        Module guice = Guice.class.getModule();
        for (Class<?> type = provider; type != null && !type.equals(Object.class); type = type.getSuperclass()) {
            boolean exported =
                    Modifier.isPublic(type.getModifiers()) && type.getModule().isExported(type.getPackageName(), guice);
            if (!type.getModule().isOpen(type.getPackageName(), guice)
                    && Stream.<AccessibleObject>concat(
                                    Stream.of(type.getDeclaredFields()), Stream.of(type.getDeclaredMethods()))
                            .filter(member -> Stream.of(member.getAnnotations())
                                    .anyMatch(mark -> mark.annotationType()
                                            .getSimpleName()
                                            .equals("Inject")))
                            .anyMatch(member -> !(exported && Modifier.isPublic(((Member) member).getModifiers())))) {
                return true;
            }
        }
        return false;
    }
}
