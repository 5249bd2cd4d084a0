package dev.starlane.protocol.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.Failures;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;

/** Reads what {@link WireWriter} wrote, trusting none of it: every count is checked before anything is allocated. */
final class WireReader {
    private final String name;
    private final byte[] bytes;
    private int position;

    WireReader(String name, byte[] bytes) {
        this.name = name;
        this.bytes = bytes;
    }

    /** Starts on a message that has been decompressed. */
    static WireReader message(String name, byte[] message) {
        var in = new WireReader(name, message);
        long protocol = in.number();
        if (protocol != Descriptor.PROTOCOL) {
            throw Failures.badInput(name + " is in protocol " + protocol + ", which this Starlane does not speak");
        }
        return in;
    }

    long number() {
        long value = 0;
        for (int shift = 0; shift < 63; shift += 7) {
            byte next = bytes[skip(1)];
            value |= (long) (next & 0x7F) << shift;
            if (next >= 0) return value;
        }
        throw damaged("a number does not end");
    }

    int number(long max) {
        long value = number();
        require(value <= max, "a number is out of range");
        return (int) value;
    }

    /** A count of items that each take at least a byte of what is left. */
    int count() {
        return number(bytes.length - position);
    }

    /** A count that the operator limits; {@code what} names the items. */
    int count(int limit, String what) {
        long value = number();
        if (value > limit) {
            throw new StarlaneException(
                    StarlaneException.Kind.LIMIT, name + " has " + value + " " + what + "; the limit is " + limit);
        }
        return (int) value;
    }

    boolean flag() {
        return number(1) == 1;
    }

    double real() {
        float value = Float.intBitsToFloat(number(0xFFFF_FFFFL));
        require(value >= 0 && Float.isFinite(value), "an estimate is out of range");
        return value;
    }

    byte[] bytes() {
        int length = count();
        int start = skip(length);
        return Arrays.copyOfRange(bytes, start, start + length);
    }

    String text() {
        return new String(bytes(), UTF_8);
    }

    <T> T choice(List<T> options) {
        return options.get(number(options.size() - 1));
    }

    <T> List<T> list(Supplier<T> item) {
        return list(count(), item);
    }

    <T> List<T> list(int count, Supplier<T> item) {
        List<T> items = new ArrayList<>();
        for (int i = 0; i < count; i++) items.add(item.get());
        return items;
    }

    /** Passes over some bytes and returns where they start in {@link #array()}. */
    int skip(long length) {
        require(length <= bytes.length - position, "it is cut short");
        position += (int) length;
        return position - (int) length;
    }

    byte[] array() {
        return bytes;
    }

    void require(boolean condition, String symptom) {
        if (!condition) throw damaged(symptom);
    }

    StarlaneException damaged(String symptom) {
        return Failures.damaged(name, symptom);
    }
}
