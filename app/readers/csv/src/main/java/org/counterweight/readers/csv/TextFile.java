package org.counterweight.readers.csv;

import java.io.BufferedReader;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.nio.charset.CodingErrorAction;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import org.counterweight.core.InputException;
import org.counterweight.core.spi.TableReader;

/** The characters of a file that may be compressed, in the encoding that its first bytes show or that is given. */
record TextFile(Path file, Charset charset, boolean strict) {
    /** The Western code page. It gives every byte a character, so any single-byte text keeps its levels apart. */
    static final Charset LEGACY = Charset.forName("windows-1252");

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
        return new TextFile(file, given.orElse(seen), true);
    }

    BufferedReader open() throws IOException {
        CodingErrorAction action = strict ? CodingErrorAction.REPORT : CodingErrorAction.REPLACE;
        BufferedReader text = new BufferedReader(
                new InputStreamReader(
                        bytes(file),
                        charset.newDecoder().onMalformedInput(action).onUnmappableCharacter(action)),
                1 << 16);
        try {
            text.mark(1);
            if (text.read() != 0xFEFF) {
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
