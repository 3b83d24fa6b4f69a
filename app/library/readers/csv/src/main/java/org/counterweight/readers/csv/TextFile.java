package org.counterweight.readers.csv;

import java.io.BufferedReader;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.zip.GZIPInputStream;
import org.counterweight.cells.Encoding;
import org.counterweight.core.InputException;
import org.counterweight.core.spi.TableReader;

/** The characters of a file that may be compressed. */
record TextFile(Path file, Encoding encoding) {
    /** The encoding is judged from so many of the first bytes. */
    private static final int JUDGED = 4 << 20;

    static TextFile of(Path file, Optional<Charset> given) throws IOException {
        try (InputStream in = bytes(file)) {
            byte[] start = in.readNBytes(JUDGED);
            return new TextFile(
                    file, given.map(Encoding::stated).orElseGet(() -> Encoding.of(start, start.length < JUDGED)));
        }
    }

    Charset charset() {
        return encoding.charset();
    }

    BufferedReader open() throws IOException {
        BufferedReader text =
                new BufferedReader(new InputStreamReader(bytes(file), charset().newDecoder()), 1 << 16);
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
