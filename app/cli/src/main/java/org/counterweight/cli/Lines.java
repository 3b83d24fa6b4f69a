package org.counterweight.cli;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.counterweight.report.Json;

/** Lines of CSV as bytes. */
final class Lines {
    private byte[] bytes;
    private int size;

    Lines(int expected) {
        bytes = new byte[expected];
    }

    private void room(int more) {
        if (size + more > bytes.length) {
            bytes = Arrays.copyOf(bytes, 2 * (size + more));
        }
    }

    Lines sign(char ascii) {
        room(1);
        bytes[size++] = (byte) ascii;
        return this;
    }

    Lines cell(String text) {
        boolean plain = text.chars().noneMatch(sign -> ",\"\r\n".indexOf(sign) >= 0);
        return text(plain ? text : '"' + text.replace("\"", "\"\"") + '"');
    }

    private Lines text(String text) {
        byte[] encoded = text.getBytes(StandardCharsets.UTF_8);
        room(encoded.length);
        System.arraycopy(encoded, 0, bytes, size, encoded.length);
        size += encoded.length;
        return this;
    }

    Lines count(long count) {
        return text(Long.toString(count));
    }

    /** Writes the shortest digits that read back, or nothing for what is not finite. */
    Lines number(double value) {
        return Double.isFinite(value) ? text(Json.digits(value)) : this;
    }

    byte[] bytes() {
        return bytes;
    }

    int size() {
        return size;
    }
}
