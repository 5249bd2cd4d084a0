package dev.starlane.store.internal;

import dev.starlane.hdt.internal.Failures;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.zip.CRC32;

/** CRC-32 checksums, as eight hex digits. */
final class Checksums {
    private Checksums() {}

    static String of(byte[] bytes, int length) {
        var crc = new CRC32();
        crc.update(bytes, 0, length);
        return hex(crc);
    }

    static String of(Path file) {
        try (var channel = FileChannel.open(file)) {
            return of(channel);
        } catch (IOException e) {
            throw Failures.io("read " + file, e);
        }
    }

    /** Reads the whole file without moving the channel's position. */
    static String of(FileChannel channel) throws IOException {
        var crc = new CRC32();
        ByteBuffer buffer = ByteBuffer.allocate((int) Math.min(65_536, channel.size() + 1));
        for (long at = 0; channel.read(buffer.clear(), at) >= 0; at += buffer.limit()) crc.update(buffer.flip());
        return hex(crc);
    }

    static String hex(CRC32 crc) {
        return HexFormat.of().toHexDigits((int) crc.getValue());
    }
}
