package org.counterweight.readers.sas;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Enumeration;

/**
 * A SAS file's bytes with one length mended. ReadStat, and so R's haven, understates the length of the text that holds
 * the columns' names, and the parser would lose the last ones. Its subheader's own length is right in every file.
 */
@SuppressWarnings("JdkObsolete") // SequenceInputStream takes nothing else.
final class MendedPages implements Enumeration<InputStream> {
    private static final int FIXED_HEADER = 288;
    private static final int COLUMN_TEXT = 0xFFFFFFFD;

    private final InputStream in;
    private final boolean wide;
    private final ByteOrder order;
    private final int pageSize;
    private byte[] next;

    private MendedPages(InputStream in, long size) throws IOException {
        this.in = in;
        in.mark(FIXED_HEADER);
        ByteBuffer header = ByteBuffer.wrap(in.readNBytes(FIXED_HEADER));
        in.reset();
        wide = header.get(32) == 0x33;
        order = header.get(37) == 1 ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN;
        int sizes = header.get(35) == 0x33 ? 200 : 196;
        int headerSize = header.order(order).getInt(sizes);
        pageSize = header.getInt(sizes + 4);
        if (headerSize < FIXED_HEADER || pageSize < FIXED_HEADER || (long) headerSize + pageSize > size) {
            throw new IOException("its pages do not fit in it");
        }
        next = in.readNBytes(headerSize);
    }

    /** The stream must support marks. */
    static InputStream of(InputStream in, long size) throws IOException {
        return new BufferedInputStream(new SequenceInputStream(new MendedPages(in, size)));
    }

    @Override
    public boolean hasMoreElements() {
        return next.length > 0;
    }

    @Override
    public InputStream nextElement() {
        InputStream current = new ByteArrayInputStream(next);
        try {
            next = in.readNBytes(pageSize);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        if (next.length == pageSize && order.equals(ByteOrder.LITTLE_ENDIAN)) {
            mend(ByteBuffer.wrap(next).order(order));
        }
        return current;
    }

    private void mend(ByteBuffer page) {
        int word = wide ? 8 : 4;
        boolean describes = page.getShort(4 * word) == 0 || page.getShort(4 * word) == 512;
        for (int k = 0; describes && k < page.getShort(4 * word + 4); k++) {
            int pointer = 4 * word + 8 + 3 * word * k;
            int offset = page.getInt(pointer);
            int length = page.getInt(pointer + word);
            if (length > word + 2 && page.get(pointer + 2 * word) == 0 && page.getInt(offset) == COLUMN_TEXT) {
                page.putShort(offset + word, (short) Math.min(Short.MAX_VALUE, length - word));
            }
        }
    }
}
