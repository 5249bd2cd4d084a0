package dev.starlane.protocol.internal;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdCompressCtx;
import com.github.luben.zstd.ZstdException;
import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.Failures;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;

/** Zstandard frames with a checksum, which also show that a body arrived whole. */
public final class Compression {
    /** Higher levels cost the server more time than the bytes they save take on most links. */
    private static final int LEVEL = 3;

    private Compression() {}

    public static byte[] compress(byte[] bytes, int length) {
        try (var zstd = new ZstdCompressCtx()) {
            byte[] frame = new byte[(int) Zstd.compressBound(length)];
            return Arrays.copyOf(
                    frame,
                    zstd.setLevel(LEVEL).setChecksum(true).compressByteArray(frame, 0, frame.length, bytes, 0, length));
        }
    }

    /** Unpacks at most {@code maxBytes}; {@code name} is for messages. */
    public static byte[] decompress(String name, byte[] frame, int maxBytes) {
        if (frame.length < 9) throw Failures.damaged(name, "it is cut short");
        try {
            long declared = Zstd.getFrameContentSize(frame);
            if (declared > maxBytes) throw tooLarge(name, maxBytes);
            if (declared >= 0) return Zstd.decompress(frame, (int) declared);
            try (var in = new ZstdInputStreamNoFinalizer(new ByteArrayInputStream(frame))) {
                return readAtMost(name, in, maxBytes);
            }
        } catch (IOException | ZstdException e) {
            throw Failures.damaged(name, Failures.reason(e));
        }
    }

    /** Reads a stream to its end, failing once it passes {@code maxBytes}. */
    public static byte[] readAtMost(String name, InputStream in, int maxBytes) throws IOException {
        byte[] bytes = in.readNBytes(maxBytes);
        if (in.read() >= 0) throw tooLarge(name, maxBytes);
        return bytes;
    }

    public static StarlaneException tooLarge(String name, long maxBytes) {
        return new StarlaneException(
                StarlaneException.Kind.LIMIT, name + " is larger than the limit of " + maxBytes + " bytes");
    }
}
