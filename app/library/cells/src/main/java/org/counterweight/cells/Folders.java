package org.counterweight.cells;

import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/** A table that is a folder of parts. */
public final class Folders {
    private Folders() {}

    /** Returns the files in and below a folder, in the order of their names. Names that start with _ or a dot mark other things. */
    public static List<Path> parts(Path folder) throws IOException {
        try (Stream<Path> files = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
            return files.filter(Files::isRegularFile)
                    .filter(file -> StreamSupport.stream(folder.relativize(file).spliterator(), false)
                            .noneMatch(name -> name.toString().matches("(_[^=]*|\\..*)")))
                    .sorted(Comparator.comparing(file ->
                            file.toString().replaceAll("[0-9]+", "0000000000$0").replaceAll("0*([0-9]{10,})", "$1")))
                    .toList();
        }
    }
}
