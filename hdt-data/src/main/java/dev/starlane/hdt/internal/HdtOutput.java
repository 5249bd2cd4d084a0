package dev.starlane.hdt.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.starlane.sort.internal.Spool;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.zip.CRC32C;
import java.util.zip.CheckedOutputStream;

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

    /** Uses up the builder, as the methods for bitmaps and sections do. */
    void sequence(SequenceBuilder values) throws IOException {
        preamble.write(HdtFormat.LOG_SEQUENCE);
        preamble.write(values.width());
        number(values.size());
        endPreamble();
        checkedData(values.finish());
    }

    void bitmap(SequenceBuilder bits) throws IOException {
        preamble.write(HdtFormat.PLAIN_BITMAP);
        number(bits.size());
        endPreamble();
        checkedData(bits.finish());
    }

    void section(SectionBuilder section) throws IOException {
        preamble.write(HdtFormat.FRONT_CODED);
        number(section.size());
        number(section.text().size());
        number(SectionBuilder.BLOCK_SIZE);
        endPreamble();
        sequence(section.blocks());
        checkedData(section.text());
    }

    private void checkedData(Spool data) throws IOException {
        var crc = new CRC32C();
        data.drain().transferTo(new CheckedOutputStream(out, crc));
        littleEndian((int) crc.getValue(), Integer.BYTES);
    }

    private void number(long value) {
        long rest = value;
        for (; rest > 0x7F; rest >>>= 7) preamble.write((int) rest & 0x7F);
        preamble.write((int) rest | 0x80);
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
