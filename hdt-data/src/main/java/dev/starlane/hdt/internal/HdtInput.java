package dev.starlane.hdt.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.starlane.StarlaneException;
import dev.starlane.files.internal.Mappings;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;

/**
 * Reads the building blocks of an HDT or index file in order, checking every length and checksum before the data is
 * used. HDT-Java's mapping skips the large checksums and never returns from a truncated file.
 *
 * <p>Mappings are left to the garbage collector, so none can vanish under a reader.
 */
final class HdtInput {
    record Control(String format, Map<String, String> properties) {}

    private final String name;
    private final Bytes.Source region;
    private final long size;
    private final int segmentBits;
    private final boolean checksData;
    private final ByteArrayOutputStream preamble = new ByteArrayOutputStream();
    private ByteBuffer ahead = ByteBuffer.allocate(0);
    private long aheadStart;
    private long position;

    private HdtInput(String name, Bytes.Source region, long size, int segmentBits, boolean checksData) {
        this.name = name;
        this.region = region;
        this.size = size;
        this.segmentBits = segmentBits;
        this.checksData = checksData;
    }

    static HdtInput of(String name, ByteBuffer bytes) {
        return of(name, bytes, Bytes.SEGMENT_BITS);
    }

    static HdtInput of(String name, ByteBuffer bytes, int segmentBits) {
        return new HdtInput(name, slicesOf(bytes), bytes.limit(), segmentBits, true);
    }

    private static Bytes.Source slicesOf(ByteBuffer bytes) {
        return (offset, length) -> bytes.slice((int) offset, length);
    }

    /**
     * Maps a file.
     *
     * @param checksData false if the whole file has just passed a checksum, which spares a second reading
     */
    static <T> T read(Path file, String name, boolean checksData, Function<HdtInput, T> reader) {
        try (var channel = FileChannel.open(file)) {
            long size = channel.size();
            Bytes.Source region = size >= Mappings.SMALLEST_BYTES && Mappings.areAllowedFor(file)
                    ? (offset, length) -> channel.map(FileChannel.MapMode.READ_ONLY, offset, length)
                    : (offset, length) -> copy(channel, offset, length);
            // One mapping serves all parts of a file that a buffer can address.
            if (size <= HdtFormat.MOST_ITEMS) region = slicesOf(region.slice(0, (int) size));
            return reader.apply(new HdtInput(name, region, size, Bytes.SEGMENT_BITS, checksData));
        } catch (IOException e) {
            throw Failures.io("read " + file, e);
        }
    }

    private static ByteBuffer copy(FileChannel channel, long offset, int length) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(length);
        while (bytes.position() < length) {
            // The channel reads through a native buffer as large as the request.
            bytes.limit(bytes.position() + Math.min(Mappings.SMALLEST_BYTES, length - bytes.position()));
            if (channel.read(bytes, offset + bytes.position()) < 0) throw new EOFException("it is cut short");
        }
        return bytes.flip();
    }

    String name() {
        return name;
    }

    /** Whether a control block of a type comes next. */
    boolean isAtControl(int type) {
        byte[] start = (HdtFormat.COOKIE + (char) type).getBytes(US_ASCII);
        if (size - position < start.length) return false;
        ByteBuffer next = take(start.length);
        position -= start.length;
        return next.equals(ByteBuffer.wrap(start));
    }

    Control control(int type) {
        for (char expected : HdtFormat.COOKIE.toCharArray()) {
            if (nextByte() != expected) throw damaged("an HDT marker is missing at byte " + (position - 1));
        }
        int found = nextByte();
        String format = zeroTerminated();
        Map<String, String> properties = new HashMap<>();
        for (String property : zeroTerminated().split(";", -1)) {
            int equals = property.indexOf('=');
            if (equals > 0) properties.put(property.substring(0, equals), property.substring(equals + 1));
        }
        require(HdtFormat.crc16(takePreamble()) == (take(2).getShort() & 0xFFFF), "a checksum does not match");
        require(found == type, "its parts are out of order");
        return new Control(format, properties);
    }

    PackedInts sequence() {
        int type = nextByte();
        int width = nextByte();
        int count = count();
        endPreamble();
        require(type == HdtFormat.LOG_SEQUENCE && width <= Long.SIZE, "it holds an unknown kind of sequence");
        return new PackedInts(checkedData(PackedInts.byteCount(width, count)), width, count);
    }

    PackedInts bitmap() {
        int type = nextByte();
        int bits = count();
        endPreamble();
        require(type == HdtFormat.PLAIN_BITMAP, "it holds an unknown kind of bitmap");
        if (bits > 0) return new PackedInts(checkedData(PackedInts.byteCount(1, bits)), 1, bits);
        // An empty bitmap has no data in HDT-Java and one byte in hdt-cpp. The checksum of no data is zero.
        if (take(Integer.BYTES).getInt() != 0) take(1);
        return PackedInts.allocate(0, 1);
    }

    FrontCodedSection section() {
        int type = nextByte();
        int count = count();
        long textLength = number();
        int blockSize = count();
        endPreamble();
        require(type == HdtFormat.FRONT_CODED && blockSize > 0, "it holds an unknown kind of dictionary section");
        PackedInts blocks = sequence();
        require(
                count <= textLength && (long) blocks.size() * blockSize >= count,
                "a dictionary section is inconsistent");
        return new FrontCodedSection(count, blockSize, blocks, checkedData(textLength));
    }

    ByteBuffer take(int length) {
        return take(length, Bytes.SEGMENT_BITS).start();
    }

    private Bytes take(long length, int bitsOfSegment) {
        require(length >= 0 && length <= size - position, "it is cut short at byte " + size);
        try {
            Bytes bytes = Bytes.of(region, position, length, bitsOfSegment);
            position += length;
            return bytes;
        } catch (IOException e) {
            throw Failures.io("read " + name, e);
        }
    }

    void require(boolean condition, String symptom) {
        if (!condition) throw damaged(symptom);
    }

    private StarlaneException damaged(String symptom) {
        return Failures.damaged(name, symptom);
    }

    private Bytes checkedData(long length) {
        Bytes data = take(length, segmentBits);
        int checksum = take(Integer.BYTES).getInt();
        require(!checksData || data.crc32c() == checksum, "a checksum does not match");
        return data;
    }

    private int nextByte() {
        // Taking each byte alone would make a buffer, or a mapping, for it.
        if (position - aheadStart >= ahead.limit()) {
            aheadStart = position;
            ahead = take((int) Math.max(1, Math.min(4096, size - position)));
            position = aheadStart;
        }
        int value = ahead.get((int) (position++ - aheadStart)) & 0xFF;
        preamble.write(value);
        require(preamble.size() < 65_536, "a control block does not end");
        return value;
    }

    private int count() {
        return HdtFormat.count(number());
    }

    private long number() {
        long value = 0;
        for (int shift = 0; shift < 56; shift += 7) {
            int next = nextByte();
            value |= (long) (next & 0x7F) << shift;
            if (next >= 0x80) {
                // No part holds more items than the file has bits, so a larger figure is damage, not size.
                require(value <= size * Byte.SIZE + 65_536, "it is cut short at byte " + size);
                return value;
            }
        }
        throw damaged("a number does not end");
    }

    private String zeroTerminated() {
        var text = new StringBuilder();
        for (int next = nextByte(); next != 0; next = nextByte()) text.append((char) next);
        return text.toString();
    }

    private void endPreamble() {
        require(HdtFormat.crc8(takePreamble()) == (take(1).get() & 0xFF), "a checksum does not match");
    }

    private byte[] takePreamble() {
        byte[] bytes = preamble.toByteArray();
        preamble.reset();
        return bytes;
    }
}
