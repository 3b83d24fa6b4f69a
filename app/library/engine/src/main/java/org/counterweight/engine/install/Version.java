package org.counterweight.engine.install;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Objects;

/** The release that this is. */
public final class Version {
    public static final String TEXT = readVersion();

    private Version() {}

    private static String readVersion() {
        try (InputStream in =
                Objects.requireNonNull(Version.class.getResourceAsStream("/org/counterweight/engine/version.txt"))) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8).strip();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
