package org.counterweight.cli;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.counterweight.report.Json;

/** Lines of CSV as bytes. Millions of numbers are written several times as fast as through strings. */
final class Lines {
    private static final int DIGITS = 16;
    private static final double[] POWERS =
            DoubleStream.iterate(1, power -> 10 * power).limit(23).toArray();
    private static final byte[] FOURS = IntStream.range(10_000, 20_000)
            .mapToObj(number -> String.valueOf(number).substring(1))
            .collect(Collectors.joining())
            .getBytes(StandardCharsets.US_ASCII);

    private static final VarHandle FOUR_BYTES =
            MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.nativeOrder());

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
        byte[] encoded = (plain ? text : '"' + text.replace("\"", "\"\"") + '"').getBytes(StandardCharsets.UTF_8);
        room(encoded.length);
        System.arraycopy(encoded, 0, bytes, size, encoded.length);
        size += encoded.length;
        return this;
    }

    Lines count(long count) {
        int length = 1;
        while (count >= POWERS[length]) {
            length++;
        }
        return digits(count, length);
    }

    /** Writes 16 digits, of which the last may be off by two, or nothing for what is not finite. */
    Lines number(double value) {
        double magnitude = Math.abs(value);
        if (!(magnitude >= 1e-5 && magnitude < 1e15)) {
            return Double.isFinite(value) ? cell(Json.digits(value)) : this;
        }
        int decimals = DIGITS;
        while (magnitude * POWERS[decimals] >= POWERS[DIGITS]) {
            decimals--;
        }
        while (magnitude * POWERS[decimals + 1] < POWERS[DIGITS]) {
            decimals++;
        }
        long whole = (long) magnitude;
        long fraction = (long) ((magnitude - (double) whole) * POWERS[decimals]);
        return (value < 0 ? sign('-') : this).count(whole).sign('.').digits(fraction, decimals);
    }

    private Lines digits(long number, int length) {
        room(length);
        int at = size + length;
        long left = number;
        for (; at - size >= 4; left /= 10_000) {
            at -= 4;
            FOUR_BYTES.set(bytes, at, (int) FOUR_BYTES.get(FOURS, 4 * (int) (left % 10_000)));
        }
        for (; at > size; left /= 10) {
            bytes[--at] = (byte) ('0' + left % 10);
        }
        size += length;
        return this;
    }

    byte[] bytes() {
        return bytes;
    }

    int size() {
        return size;
    }
}
