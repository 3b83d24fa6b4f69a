package org.counterweight.readers.stata;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.counterweight.cells.TextDecoder;

/** A Stata file read from start to end. No length in the file is believed beyond the bytes that are left. */
final class DtaInput implements Closeable {
    private final BufferedInputStream in;
    private long left;
    private ByteOrder order = ByteOrder.LITTLE_ENDIAN;
    private final TextDecoder decoder;

    DtaInput(Path file, TextDecoder decoder) throws IOException {
        this.decoder = decoder;
        left = Files.size(file);
        in = new BufferedInputStream(Files.newInputStream(file), 1 << 16);
    }

    void use(boolean bigEndian) {
        order = bigEndian ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
    }

    boolean isBigEndian() {
        return order.equals(ByteOrder.BIG_ENDIAN);
    }

    long left() {
        return left;
    }

    void require(long count) throws IOException {
        if (count < 0 || count > left) {
            throw new EOFException("it is shorter than its own header says");
        }
    }

    ByteBuffer bytes(long count) throws IOException {
        require(count);
        if (count > 1 << 28) {
            throw new IOException("one of its parts is implausibly large");
        }
        left -= count;
        return ByteBuffer.wrap(in.readNBytes((int) count)).order(order);
    }

    void skip(long count) throws IOException {
        require(count);
        left -= count;
        in.skipNBytes(count);
    }

    long unsigned(int width) throws IOException {
        return unsigned(bytes(width), 0, width);
    }

    static long unsigned(ByteBuffer bytes, int from, int width) {
        long value = 0;
        for (int i = 0; i < width; i++) {
            value = (value << 8)
                    | (bytes.get(from + (bytes.order() == ByteOrder.BIG_ENDIAN ? i : width - 1 - i)) & 0xFF);
        }
        return value;
    }

    String text(long width) throws IOException {
        return decoder.decode(terminated(bytes(width), 0, (int) width));
    }

    /** Returns the bytes up to the first zero. */
    static byte[] terminated(ByteBuffer bytes, int from, int width) {
        int length = 0;
        while (length < width && bytes.get(from + length) != 0) {
            length++;
        }
        byte[] text = new byte[length];
        bytes.get(from, text);
        return text;
    }

    TextDecoder decoder() {
        return decoder;
    }

    /** Reads a tag if it comes next. */
    boolean accept(String tag) throws IOException {
        in.mark(tag.length());
        boolean found = tag.equals(new String(in.readNBytes(tag.length()), StandardCharsets.ISO_8859_1));
        in.reset();
        skip(found ? tag.length() : 0);
        return found;
    }

    void expect(String tag) throws IOException {
        if (!accept(tag)) {
            throw new IOException("it lacks Stata's tag " + tag);
        }
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
