package org.counterweight.cells;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.Map;
import java.util.Set;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.spi.TableReader;

/** Turns bytes into text where the file does not state, or does not keep, an encoding. Distinct bytes never give the same text. */
public final class TextDecoder {
    /** Every reader of such a format offers this. */
    public static final Option<Charset> ENCODING =
            Option.of("encoding", "NAME", "The text's encoding, if it is not Unicode.", Charset.class, name -> {
                if (!name.matches("\\w[\\w.:+-]*") || !Charset.isSupported(name)) {
                    throw new IllegalArgumentException("Give a name such as UTF-8 or windows-1251.");
                }
                return Charset.forName(name);
            });

    private static final Charset WESTERN = Charset.forName("windows-1252");

    private final CharsetDecoder first;
    private final Map<ByteBuffer, String> decoded = new HashMap<>();
    private final Set<String> taken = new HashSet<>();
    private boolean guessed;

    /** Text that is not valid in the first choice is read as windows-1252. */
    public TextDecoder(Charset firstChoice) {
        first = firstChoice.newDecoder();
    }

    /** Returns the request's encoding, or else UTF-8. */
    public static Charset firstChoice(TableReader.Request request) {
        return request.find(ENCODING).orElse(StandardCharsets.UTF_8);
    }

    public String decode(byte[] bytes) {
        boolean ascii = true;
        for (byte b : bytes) {
            ascii &= b >= 0;
        }
        return ascii
                ? new String(bytes, StandardCharsets.US_ASCII)
                : decoded.computeIfAbsent(ByteBuffer.wrap(bytes), key -> distinct(bytes));
    }

    private String distinct(byte[] bytes) {
        String text;
        try {
            text = first.decode(ByteBuffer.wrap(bytes)).toString();
        } catch (CharacterCodingException notThatEncoding) {
            guessed = true;
            text = western(bytes);
        }
        if (!taken.add(text)) {
            text += " (" + HexFormat.of().formatHex(bytes) + ")";
        }
        return text;
    }

    /** The five bytes that the code page leaves undefined stand for themselves. */
    private static String western(byte[] bytes) {
        char[] text = new String(bytes, WESTERN).toCharArray();
        for (int i = 0; i < text.length; i++) {
            text[i] = text[i] == '\uFFFD' ? (char) (bytes[i] & 0xFF) : text[i];
        }
        return new String(text);
    }

    boolean hasGuessed() {
        return guessed;
    }
}
