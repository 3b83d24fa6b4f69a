package org.counterweight.cli;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.counterweight.core.Column;

/** The binary form in which tables pass to and from a client. Its layout is in the manual's page on Python and R. */
final class Frames {
    static final String MAGIC = "counterweight frame 1";
    private static final int NUMBERS = 0;
    private static final int CATEGORIES = 2;

    private static final List<FrameColumn.Kind> KINDS = List.of(FrameColumn.Kind.values());

    private Frames() {}

    /** Reads a file's parts in order. */
    static final class Input implements AutoCloseable {
        private final DataInputStream in;
        private final long size;

        Input(Path file) throws IOException {
            size = Files.size(file);
            in = new DataInputStream(new BufferedInputStream(Files.newInputStream(file), 1 << 16));
        }

        /** Reads the number of things that follow, each of at least so many bytes. */
        private int count(int bytes) throws IOException {
            int count = Integer.reverseBytes(in.readInt());
            if (count < 0 || (long) count * bytes > size) {
                throw new EOFException();
            }
            return count;
        }

        String text() throws IOException {
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            for (int next = in.readUnsignedByte(); next != 0; next = in.readUnsignedByte()) {
                bytes.write(next);
            }
            return bytes.toString(StandardCharsets.UTF_8);
        }

        List<String> texts() throws IOException {
            List<String> texts = new ArrayList<>();
            for (int left = count(1); left > 0; left--) {
                texts.add(text());
            }
            return texts;
        }

        FrameColumn column() throws IOException {
            int kind = count(0);
            if (kind >= KINDS.size()) {
                throw new IOException("a column is of an unknown kind");
            }
            List<String> levels = texts();
            double[] values = new double[count(Double.BYTES)];
            byte[] bytes = new byte[1 << 16];
            for (int done = 0; done < values.length; done += bytes.length / Double.BYTES) {
                int part = Math.min(bytes.length / Double.BYTES, values.length - done);
                in.readFully(bytes, 0, part * Double.BYTES);
                ByteBuffer.wrap(bytes)
                        .order(ByteOrder.LITTLE_ENDIAN)
                        .asDoubleBuffer()
                        .get(values, done, part);
            }
            return new FrameColumn(KINDS.get(kind), levels, values);
        }

        @Override
        public void close() throws IOException {
            in.close();
        }
    }

    /** Writes the names and then the columns, which hold no dates. */
    static void write(Map<String, Column> columns, Path file) throws IOException {
        try (DataOutputStream out = new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(file)))) {
            out.writeBytes(MAGIC + '\0');
            write(columns.keySet(), out);
            for (Column column : columns.values()) {
                out.writeInt(Integer.reverseBytes(column instanceof Column.Text ? CATEGORIES : NUMBERS));
                write(column instanceof Column.Text text ? text.levels() : List.of(), out);
                out.writeInt(Integer.reverseBytes(column.size()));
                ByteBuffer bytes = ByteBuffer.allocate(1 << 16).order(ByteOrder.LITTLE_ENDIAN);
                for (int row = 0; row < column.size(); row++) {
                    if (!bytes.putDouble(column.value(row)).hasRemaining() || row == column.size() - 1) {
                        out.write(bytes.array(), 0, bytes.position());
                        bytes.clear();
                    }
                }
            }
        }
    }

    private static void write(Collection<String> texts, DataOutputStream out) throws IOException {
        out.writeInt(Integer.reverseBytes(texts.size()));
        for (String text : texts) {
            out.write((text.replace('\0', '\uFFFD') + '\0').getBytes(StandardCharsets.UTF_8));
        }
    }
}
