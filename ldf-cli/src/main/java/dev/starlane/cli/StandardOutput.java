package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.ByteBuffer;
import java.nio.channels.Pipe;
import org.jspecify.annotations.Nullable;

/** The process's standard output. Unlike a plain {@link PrintStream}, it can tell a closed pipe from a full disk. */
final class StandardOutput extends PrintStream {
    private final Descriptor descriptor;

    private StandardOutput(Descriptor descriptor) {
        super(descriptor, false, UTF_8);
        this.descriptor = descriptor;
    }

    static StandardOutput open() {
        return new StandardOutput(new Descriptor());
    }

    boolean readerLeft() {
        String complaint = descriptor.complaint;
        // Windows says "The pipe is being closed" or "The pipe has been ended".
        return complaint != null && (complaint.contains("pipe") || complaint.equals(brokenPipeInThisLocale()));
    }

    /** Java gives no error number, only the system's translated words, so this breaks a pipe to learn them. */
    private static String brokenPipeInThisLocale() {
        try {
            Pipe pipe = Pipe.open();
            pipe.source().close();
            try (Pipe.SinkChannel sink = pipe.sink()) {
                sink.write(ByteBuffer.allocate(1));
            }
            return "";
        } catch (IOException e) {
            return String.valueOf(e.getMessage());
        }
    }

    private static final class Descriptor extends OutputStream {
        private final OutputStream out = new FileOutputStream(FileDescriptor.out);
        private volatile @Nullable String complaint;

        @Override
        public void write(int value) throws IOException {
            write(new byte[] {(byte) value}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            try {
                out.write(bytes, offset, length);
            } catch (IOException e) {
                complaint = e.getMessage();
                throw e;
            }
        }
    }
}
