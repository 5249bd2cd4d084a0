package dev.starlane.hdt.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.zip.CRC32C;

/** Writes the building blocks that {@link HdtInput} reads. */
final class HdtOutput {
    private final OutputStream out;
    private final ByteArrayOutputStream preamble = new ByteArrayOutputStream();

    HdtOutput(OutputStream out) {
        this.out = out;
    }

    void control(int type, String format, String properties) throws IOException {
        byte[] block = (HdtFormat.COOKIE + (char) type + format + '\0' + properties + '\0').getBytes(US_ASCII);
        out.write(block);
        littleEndian(HdtFormat.crc16(block), 2);
    }

    void sequence(PackedInts values) throws IOException {
        preamble.write(HdtFormat.LOG_SEQUENCE);
        preamble.write(values.width());
        number(values.size());
        endPreamble();
        checkedData(List.of(values.bytes()));
    }

    void bitmap(PackedInts bits) throws IOException {
        preamble.write(HdtFormat.PLAIN_BITMAP);
        number(bits.size());
        endPreamble();
        checkedData(List.of(bits.bytes()));
    }

    void section(SectionBuilder section) throws IOException {
        preamble.write(HdtFormat.FRONT_CODED);
        number(section.size());
        number(section.textLength());
        number(SectionBuilder.BLOCK_SIZE);
        endPreamble();
        sequence(section.blocks());
        checkedData(section.text());
    }

    private void checkedData(List<ByteBuffer> heapChunks) throws IOException {
        var crc = new CRC32C();
        for (ByteBuffer chunk : heapChunks) {
            // In slices, because a channel copies each write to a native buffer of the same size.
            for (int at = 0; at < chunk.limit(); at += 65_536) {
                out.write(chunk.array(), chunk.arrayOffset() + at, Math.min(65_536, chunk.limit() - at));
            }
            crc.update(chunk);
        }
        littleEndian((int) crc.getValue(), Integer.BYTES);
    }

    private void number(int value) {
        int rest = value;
        for (; rest > 0x7F; rest >>>= 7) preamble.write(rest & 0x7F);
        preamble.write(rest | 0x80);
    }

    private void endPreamble() throws IOException {
        preamble.writeTo(out);
        out.write(HdtFormat.crc8(preamble.toByteArray()));
        preamble.reset();
    }

    private void littleEndian(int value, int length) throws IOException {
        for (int i = 0; i < length; i++) out.write(value >>> (Byte.SIZE * i));
    }
}
