package org.counterweight.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Java silently ignores a hint to its compiler that names nothing, as after a class has moved. */
class JavaOptionsTest {
    @Test
    void everyHintNamesCodeThatExists() throws IOException {
        List<Path> sources;
        try (Stream<Path> all =
                Files.find(Path.of("../.."), 20, (path, any) -> path.toString().matches(".*src.main.java.*[.]java"))) {
            sources = all.toList();
        }
        List<MatchResult> hints = Pattern.compile("(org\\.counterweight[\\w.*]+)::(\\w*)")
                .matcher(Files.readString(Path.of("src/main/launch/java.options")))
                .results()
                .toList();
        assertThat(hints)
                .isNotEmpty()
                .allSatisfy(hint -> assertThat(sources.stream()
                                .filter(path -> path.toString()
                                        .matches(".*java." + hint.group(1).replace("*", ".*") + "[.]java")))
                        .as(hint.group())
                        .anySatisfy(path -> assertThat(path).content().contains(" " + hint.group(2))));
    }
}
