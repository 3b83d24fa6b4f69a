package org.counterweight.cells;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.counterweight.core.Table;
import org.counterweight.core.Warning;
import org.counterweight.core.plugin.Option;
import org.mozilla.universalchardet.UniversalDetector;

/**
 * A file's encoding.
 *
 * @param assumed whether a library judged it from the bytes
 */
public record Encoding(Charset charset, boolean assumed) {
    /** Every reader of a format that holds text as bytes offers this. */
    public static final Option<Charset> OPTION = Option.of(
            "encoding",
            "NAME",
            "The text's encoding, such as latin-1 or cp932. Default: judged from the file.",
            Charset.class,
            Encoding::named);

    /** Java gives some of Windows' numbers to IBM's code pages. And what is called by a standard's name is mostly Windows' extension of it. */
    private static final Map<String, String> MEANT = Map.of(
            "cp932",
            "ms932",
            "shiftjis",
            "ms932",
            "cp949",
            "ms949",
            "euckr",
            "ms949",
            "cp950",
            "ms950",
            "cp874",
            "ms874",
            "usascii",
            "utf8",
            "ucs2le",
            "utf16le",
            "ucs2be",
            "utf16be",
            "macintosh",
            "macroman");

    public static Encoding stated(Charset charset) {
        return new Encoding(charset, false);
    }

    /**
     * Judges some bytes. Valid UTF-8 is not put to the library, which takes a lone accent in it for Thai. What it cannot place is Latin-1, in which every byte is a character.
     *
     * @param whole whether they are all, so that no character can be cut short
     */
    public static Encoding of(byte[] bytes, boolean whole) {
        if (!StandardCharsets.UTF_8
                .newDecoder()
                .decode(ByteBuffer.wrap(bytes), CharBuffer.allocate(bytes.length), whole)
                .isError()) {
            return new Encoding(StandardCharsets.UTF_8, true);
        }
        UniversalDetector detector = new UniversalDetector();
        detector.handleData(bytes);
        detector.dataEnd();
        return new Encoding(named(Objects.requireNonNullElse(detector.getDetectedCharset(), "ISO-8859-1")), true);
    }

    /** Takes a name as Java, Python or R spells it. A byte order mark is always skipped, so a name need not mention it. */
    private static Charset named(String name) {
        String plain = folded(name).replaceFirst("(sig|bom)$", "");
        String meant = MEANT.getOrDefault(plain, plain);
        return meant.matches("[a-z0-9]+") && Charset.isSupported(meant)
                ? Charset.forName(meant)
                : Charset.availableCharsets().values().stream()
                        .filter(known -> Stream.concat(Stream.of(known.name()), known.aliases().stream())
                                .map(Encoding::folded)
                                .anyMatch(meant::equals))
                        .findFirst()
                        .orElseThrow(
                                () -> new IllegalArgumentException("Give a name such as UTF-8, latin-1 or cp1251."));
    }

    private static String folded(String name) {
        return name.toLowerCase(Locale.ROOT).replaceAll("^x-|[-_ ]", "");
    }

    /** Returns a table that says what was assumed, unless that was Unicode. */
    public Table noteIn(Table table) {
        return !assumed || charset.name().startsWith("UTF-")
                ? table
                : table.withWarning(new Warning(
                        "assumed-encoding",
                        "The file does not state its encoding, and its text was taken to be " + charset
                                + ". If names or labels look wrong, give the right one with --encoding."));
    }
}
