package org.counterweight.cli;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;

/**
 * Expands {@code --config FILE}. A line is {@code name = value}, a name alone for a switch, or flags as on the command
 * line. A comment is a line that starts with #, or follows an unquoted # between spaces, and the name {@code file} gives the table.
 */
final class ConfigFile {
    private static final Pattern SETTING = Pattern.compile("([a-z][a-z0-9-]*)\\s*(?:[=:\\s]\\s*(.*))?");
    private static final Pattern WORD = Pattern.compile("(?:[^\\s\"']++|\"[^\"]*+\"|'[^']*+')++");
    private static final Pattern QUOTED = Pattern.compile("\"([^\"]*)\"|'([^']*)'");
    private static final Pattern COMMENT = Pattern.compile("\"[^\"]*+\"|'[^']*+'|`[^`]*+`|(\\s#\\s)");
    private static final int MAX_BYTES = 1 << 20;

    private final List<String> arguments;
    private final int given;
    private final Path file;

    private ConfigFile(List<String> arguments, int given, Path file) {
        this.arguments = arguments;
        this.given = given;
        this.file = file;
    }

    /** Returns the command line's arguments, and then the file's. */
    String[] arguments() {
        return arguments.toArray(String[]::new);
    }

    /** Returns them with each table that the file gives to one of these flags sought beside it, and only then in the working folder. */
    String[] arguments(Set<String> tableFlags) {
        String[] all = arguments();
        for (int i = given; i < all.length; i++) {
            boolean joined = all[i].contains("=");
            if (tableFlags.contains(name(all[i])) && (joined || i + 1 < all.length)) {
                String lead = joined ? name(all[i]) + "=" : "";
                int value = joined ? i : i + 1;
                Path beside = file.resolveSibling(all[value].substring(lead.length()));
                all[value] = Files.exists(beside) ? lead + beside : all[value];
            }
        }
        return all;
    }

    static ConfigFile expand(String[] arguments) {
        List<String> given = Arrays.stream(arguments)
                .flatMap(word -> word.startsWith("--config=") ? Arrays.stream(word.split("=", 2)) : Stream.of(word))
                .toList();
        int at = given.indexOf("--config");
        if (at < 0 || at + 1 == given.size()) {
            return new ConfigFile(List.of(arguments), arguments.length, Path.of(""));
        }
        Set<String> overridden = given.stream()
                .filter(word -> word.startsWith("--"))
                .map(ConfigFile::name)
                .collect(Collectors.toSet());
        List<String> all = new ArrayList<>(given);
        for (List<String> flag : read(Path.of(given.get(at + 1)))) {
            if (!overridden.contains(name(flag.get(0)))) {
                all.addAll(flag);
            }
        }
        return new ConfigFile(all, given.size(), Path.of(given.get(at + 1)));
    }

    private static String name(String flag) {
        return flag.split("=", 2)[0];
    }

    /** Returns each flag with its value. */
    private static List<List<String>> read(Path file) {
        List<String> lines;
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(MAX_BYTES + 1);
            if (bytes.length > MAX_BYTES) {
                throw new InputException("--config '" + file
                        + "' is larger than 1 MB, which is the limit. Name the file with the flags.");
            }
            boolean wide = bytes.length > 0 && (bytes[0] & 0xFE) == 0xFE;
            lines = new String(bytes, wide ? StandardCharsets.UTF_16 : StandardCharsets.UTF_8)
                    .replace("\uFEFF", "")
                    .replace('\u00A0', ' ')
                    .lines()
                    .map(String::strip)
                    .toList();
        } catch (IOException unreadable) {
            throw new InputException(
                    "--config '" + file + "' cannot be read. Check the name and the folder.", unreadable);
        }
        List<List<String>> flags = new ArrayList<>();
        for (int number = 1; number <= lines.size(); number++) {
            String line = withoutComment(lines.get(number - 1)).replaceFirst("\\s\\\\$", "");
            Matcher setting = SETTING.matcher(line);
            if (line.startsWith("--")) {
                WORD.matcher(line).results().map(word -> unquoted(word.group())).forEach(word -> {
                    if (word.startsWith("--")) {
                        flags.add(new ArrayList<>());
                    }
                    flags.get(flags.size() - 1).add(word);
                });
            } else if (setting.matches()) {
                String value = setting.group(2) == null
                        ? "true"
                        : QUOTED.matcher(setting.group(2)).matches() ? unquoted(setting.group(2)) : setting.group(2);
                flags.add(List.of(
                        setting.group(1).equals("file")
                                ? file.resolveSibling(value).toString()
                                : "--" + setting.group(1) + "=" + value));
            } else if (!line.isEmpty() && !line.startsWith("#")) {
                throw new InputException("Line " + number + " of '" + file + "', " + Phrases.quote(line)
                        + ", is not a setting. Write it as name = value.");
            }
        }
        return flags;
    }

    private static String withoutComment(String line) {
        return COMMENT.matcher(line)
                .results()
                .filter(match -> match.group(1) != null)
                .findFirst()
                .map(comment -> line.substring(0, comment.start()).strip())
                .orElse(line);
    }

    private static String unquoted(String word) {
        return QUOTED.matcher(word)
                .replaceAll(quoted ->
                        Matcher.quoteReplacement(Objects.requireNonNullElse(quoted.group(1), quoted.group(2))));
    }
}
