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
import java.util.List;

/**
 * A SAS file's bytes with two fields mended for the parser. ReadStat, and so R's haven, understates the length of the text
 * that holds the columns' names, and the parser would lose the last ones; its subheader's own length is right in every
 * file. And the parser looks for the number of deleted rows one word after the place where it is.
 */
@SuppressWarnings("JdkObsolete") // SequenceInputStream takes nothing else.
final class MendedPages implements Enumeration<InputStream> {
    private static final int FIXED_HEADER = 288;
    private static final int COLUMN_TEXT = 0xFFFFFFFD;
    private static final int ROW_SIZE = 0xF7F7F7F7;
    private static final int DELETED_ROWS = 7;
    private static final int META_WITH_DELETED = 128;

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
        if (next.length == pageSize) {
            mend(ByteBuffer.wrap(next).order(order));
        }
        return current;
    }

    private void mend(ByteBuffer page) {
        int word = wide ? 8 : 4;
        int low = wide && order.equals(ByteOrder.BIG_ENDIAN) ? 4 : 0;
        boolean describes = List.of(0, META_WITH_DELETED, 512, 640).contains((int) page.getShort(4 * word));
        for (int k = 0; describes && k < page.getShort(4 * word + 4); k++) {
            int pointer = 4 * word + 8 + 3 * word * k;
            int offset = page.getInt(pointer + low);
            int length = page.getInt(pointer + word + low);
            if (length <= word + 2 || page.get(pointer + 2 * word) != 0) {
                continue;
            }
            if (page.getInt(offset + low) == COLUMN_TEXT && order.equals(ByteOrder.LITTLE_ENDIAN)) {
                page.putShort(offset + word, (short) Math.min(Short.MAX_VALUE, length - word));
            } else if (page.getInt(offset + low) == ROW_SIZE || page.getInt(offset) == ROW_SIZE) {
                page.put(offset + (DELETED_ROWS + 1) * word, page, offset + DELETED_ROWS * word, word);
            }
        }
    }
}
