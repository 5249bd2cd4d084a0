package dev.starlane.experiments.internal.run;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.commons.io.IOUtils;

/** Keeps a server busy with ready-made requests and throws the answers away, at almost no cost to the harness. */
public final class Hammer implements AutoCloseable {
    /** For an answer of any length. */
    public static final long ANY_LENGTH = -1;

    private final AtomicLong next = new AtomicLong();
    private final AtomicLong good = new AtomicLong();
    private final AtomicLong bad = new AtomicLong();
    private final List<Thread> threads = new ArrayList<>();
    private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
    private volatile boolean closed;

    /** An HTTP request as it is sent, and the length of a good answer's body. */
    public record Shot(byte[] request, long bodyBytes) {}

    /** Starts sending the requests in rotation, each connection as fast as it is answered. */
    public Hammer(int port, List<Shot> shots, int connections) {
        for (int i = 0; i < connections; i++) threads.add(new Thread(() -> send(port, shots), "bench-hammer"));
        threads.forEach(Thread::start);
    }

    /** The answers so far with status 200 and the right length. */
    public long good() {
        return good.get();
    }

    /** The other answers, and the connections that failed. */
    public long bad() {
        return bad.get();
    }

    private void send(int port, List<Shot> shots) {
        while (!closed) {
            var socket = new Socket();
            sockets.add(socket);
            try (socket) {
                socket.setTcpNoDelay(true);
                socket.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
                var in = new BufferedInputStream(socket.getInputStream(), 1 << 16);
                while (!closed) {
                    Shot shot = shots.get((int) (next.getAndIncrement() % shots.size()));
                    socket.getOutputStream().write(shot.request);
                    boolean succeeded = line(in).startsWith("http/1.1 200");
                    long length = skipMessage(in);
                    (succeeded && (shot.bodyBytes == ANY_LENGTH || shot.bodyBytes == length) ? good : bad)
                            .incrementAndGet();
                }
            } catch (IOException e) {
                if (!closed) bad.incrementAndGet();
            } finally {
                sockets.remove(socket);
            }
        }
    }

    private static long skipMessage(InputStream in) throws IOException {
        long length = 0;
        boolean chunked = false;
        for (String header = line(in); !header.isEmpty(); header = line(in)) {
            if (header.startsWith("content-length:")) {
                length =
                        Long.parseLong(header.substring(header.indexOf(':') + 1).strip());
            }
            chunked |= header.startsWith("transfer-encoding:");
        }
        IOUtils.skipFully(in, length);
        while (chunked) {
            long size = Long.parseLong(line(in), 16);
            IOUtils.skipFully(in, size + "\r\n".length());
            length += size;
            chunked = size > 0;
        }
        return length;
    }

    private static String line(InputStream in) throws IOException {
        var line = new StringBuilder();
        for (int c = in.read(); c != '\n'; c = in.read()) {
            if (c < 0) throw new EOFException();
            if (c != '\r') line.append(Character.toLowerCase((char) c));
        }
        return line.toString();
    }

    @Override
    public void close() throws IOException {
        closed = true;
        for (Socket socket : sockets) socket.close();
        Fleet.join(threads);
    }
}
