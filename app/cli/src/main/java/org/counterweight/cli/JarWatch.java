package org.counterweight.cli;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Notices that jars were added, removed or rebuilt since this process first looked at their folder. */
final class JarWatch {
    private final Map<Path, List<Object>> seen = new HashMap<>();

    /** Looks at the module path, and at some folders of plugins. */
    boolean haveChanged(List<Path> plugins) {
        Stream<Path> own = Stream.ofNullable(System.getProperty("jdk.module.path"))
                .flatMap(paths -> Arrays.stream(paths.split(File.pathSeparator, -1)))
                .map(Path::of);
        return Stream.concat(own, plugins.stream()).anyMatch(place -> {
            List<Object> now = stamp(place);
            return !seen.computeIfAbsent(place, first -> now).equals(now);
        });
    }

    /** A reproducible build may give a new jar the old one's size and date, but not its inode's time of change. */
    private static List<Object> stamp(Path place) {
        String attributes = place.getFileSystem().supportedFileAttributeViews().contains("unix")
                ? "unix:size,ctime,ino"
                : "size,lastModifiedTime";
        try (Stream<Path> files = Files.isDirectory(place) ? Files.list(place) : Stream.of(place)) {
            List<Object> stamp = new ArrayList<>();
            for (Path jar : files.filter(
                            file -> file.toString().toLowerCase(Locale.ROOT).endsWith(".jar"))
                    .sorted()
                    .toList()) {
                stamp.addAll(List.of(jar, Files.readAttributes(jar, attributes)));
            }
            return stamp;
        } catch (IOException absent) {
            return List.of();
        }
    }
}
