package org.parapet.certificate;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;

/** Reads the certificate format's primitives, and rejects what is cut short or too large. */
public final class Source {
    static final int MINUS_INFINITY = 9;
    static final int PLUS_INFINITY = 10;

    private final InputStream in;
    private final byte[] buffer = new byte[1 << 14];
    private int position;
    private int limit;

    public Source(InputStream in) {
        this.in = in;
    }

    public boolean atEnd() {
        if (position == limit) {
            try {
                limit = Math.max(0, in.read(buffer));
                position = 0;
            } catch (IOException e) {
                throw new Rejection("the file is damaged: " + e.getMessage());
            }
        }
        return position == limit;
    }

    public int octet() {
        if (atEnd()) {
            throw new Rejection("the proof ends too early");
        }
        return buffer[position++] & 0xFF;
    }

    /** A count from 0 to {@code most}. */
    public int count(int most, String what) {
        long value = 0;
        for (int shift = 0; shift < Integer.SIZE; shift += 7) {
            int octet = octet();
            value |= (octet & 0x7FL) << shift;
            if (octet < 0x80 && value <= most) {
                return (int) value;
            }
            if (octet < 0x80) {
                break;
            }
        }
        throw new Rejection(what + " is " + value + ", but can be at most " + most);
    }

    /** Never NaN. */
    public double number() {
        int length = count(PLUS_INFINITY, "a number's length");
        if (length > Long.BYTES) {
            return length == MINUS_INFINITY ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
        }
        long bits = 0;
        for (int i = 1; i <= length; i++) {
            bits |= (long) octet() << (Long.SIZE - Byte.SIZE * i);
        }
        double value = Double.longBitsToDouble(bits);
        if (Double.isNaN(value)) {
            throw new Rejection("a number is NaN");
        }
        return value;
    }

    public double[] numbers(int most, String what) {
        double[] values = new double[count(most, what)];
        for (int i = 0; i < values.length; i++) {
            values[i] = number();
        }
        return values;
    }

    public byte[] block(int most, String what) {
        byte[] bytes = new byte[count(most, what)];
        for (int i = 0; i < bytes.length; i++) {
            bytes[i] = (byte) octet();
        }
        return bytes;
    }

    public String text(int mostBytes, String what) {
        return new String(block(mostBytes, what), StandardCharsets.UTF_8);
    }
}
