package org.counterweight.readers.csv;

import java.io.BufferedReader;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import org.counterweight.cells.TextDecoder;
import org.counterweight.core.InputException;
import org.counterweight.core.spi.TableReader;

/**
 * The characters of a file that may be compressed, in the encoding that its first bytes show or that is given.
 *
 * @param raw whether each character stands for a byte, as the file is not in one encoding and each cell is decoded by itself
 */
record TextFile(Path file, Charset charset, boolean raw) {
    TextFile asBytes() {
        return new TextFile(file, StandardCharsets.ISO_8859_1, true);
    }

    /** Returns a field as the cell that it is. */
    Object cell(String field) {
        return raw ? field.getBytes(StandardCharsets.ISO_8859_1) : field;
    }

    List<String> names(List<String> fields) {
        TextDecoder decoder = new TextDecoder(StandardCharsets.UTF_8);
        return raw
                ? fields.stream()
                        .map(field -> decoder.decode(field.getBytes(StandardCharsets.ISO_8859_1)))
                        .toList()
                : fields;
    }

    static TextFile detect(Path file, Optional<Charset> given) throws IOException {
        String head;
        try (InputStream in = bytes(file)) {
            head = new String(in.readNBytes(512), StandardCharsets.ISO_8859_1);
        }
        long[] zeros = IntStream.range(0, 2)
                .mapToLong(side -> IntStream.range(0, head.length())
                        .filter(i -> i % 2 == side && head.charAt(i) == 0)
                        .count())
                .toArray();
        boolean wide =
                Math.max(zeros[0], zeros[1]) > head.length() / 4 && Math.min(zeros[0], zeros[1]) <= head.length() / 50;
        Charset seen = head.startsWith("\u00FF\u00FE\0\0") || head.startsWith("\0\0\u00FE\u00FF")
                ? Charset.forName("UTF-32")
                : head.startsWith("\u00FF\u00FE") || head.startsWith("\u00FE\u00FF")
                        ? StandardCharsets.UTF_16
                        : wide
                                ? zeros[0] > zeros[1] ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE
                                : StandardCharsets.UTF_8;
        if (given.isEmpty() && seen.equals(StandardCharsets.UTF_8) && zeros[0] + zeros[1] > 0) {
            throw new InputException(
                    "The file is not text, and no installed reader knows its format. Save it as CSV; 'plugins' lists the readers.");
        }
        return new TextFile(file, given.orElse(seen), false);
    }

    BufferedReader open() throws IOException {
        BufferedReader text = new BufferedReader(new InputStreamReader(bytes(file), charset.newDecoder()), 1 << 16);
        try {
            text.mark(3);
            if (!(raw ? text.read() == 0xEF && text.read() == 0xBB && text.read() == 0xBF : text.read() == 0xFEFF)) {
                text.reset();
            }
            return text;
        } catch (IOException | InputException failure) {
            text.close();
            throw failure;
        }
    }

    static boolean isCompressed(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return in.read() == 0x1F && in.read() == 0x8B;
        }
    }

    private static InputStream bytes(Path file) throws IOException {
        if (!isCompressed(file)) {
            return Files.newInputStream(file);
        }
        long limit = (16L << 20) + TableReader.Request.MAX_EXPANSION * Files.size(file);
        return new FilterInputStream(new GZIPInputStream(Files.newInputStream(file), 1 << 16)) {
            private long total;

            @Override
            public int read(byte[] into, int from, int length) throws IOException {
                int count = super.read(into, from, length);
                total += count;
                if (total > limit) {
                    throw new InputException("The file decompresses to more than " + TableReader.Request.MAX_EXPANSION
                            + " times its size, which is the limit. Decompress it yourself if it is sound.");
                }
                return count;
            }
        };
    }
}
