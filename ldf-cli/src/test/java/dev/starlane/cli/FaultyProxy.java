package dev.starlane.cli;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A relay on loopback that spoils the responses that it is told to. Each connection carries one exchange. */
final class FaultyProxy implements AutoCloseable {
    enum Fault {
        NONE,
        RESET,
        TRUNCATE,
        FLIP,
        STALL,
        TOO_MANY_REQUESTS,
        BAD_GATEWAY,
        UNAVAILABLE,
        /** Whole, but with its end marked only by the closing of the connection. */
        UNFRAMED,
        /** The same, without its last line. */
        UNFRAMED_AND_SHORT
    }

    private static final Pattern LENGTH = Pattern.compile("(?im)^Content-Length: *(\\d+)\r\n");

    /** The first line of each request. */
    final List<String> requests = new CopyOnWriteArrayList<>();
    /** A permit for each stalled connection that the client has closed. */
    final Semaphore abandoned = new Semaphore(0);

    private final ServerSocket listener = new ServerSocket(0, 200, InetAddress.getByName("127.0.0.1"));
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final URI target;
    private final Random random;
    private volatile Supplier<Fault> faults = () -> Fault.NONE;
    private volatile int retryAfterSeconds;

    FaultyProxy(URI target, long seed) throws IOException {
        this.random = new Random(seed);
        this.target = target;
        threads.submit(() -> {
            while (true) {
                Socket client = listener.accept();
                threads.submit(() -> relay(client));
            }
        });
    }

    /** Sets what decides the fault of each request. */
    void inject(Supplier<Fault> decision) {
        faults = decision;
    }

    void retryAfter(int seconds) {
        retryAfterSeconds = seconds;
    }

    URI uri(String path) {
        return URI.create("http://127.0.0.1:" + listener.getLocalPort() + path);
    }

    private Void relay(Socket client) throws IOException {
        try (client) {
            client.setTcpNoDelay(true);
            var in = new BufferedInputStream(client.getInputStream());
            String head = head(in);
            Matcher length = LENGTH.matcher(head);
            byte[] body = in.readNBytes(length.find() ? Integer.parseInt(length.group(1)) : 0);
            requests.add(head.lines().findFirst().orElseThrow());
            Fault fault = faults.get();
            int status = Map.of(Fault.TOO_MANY_REQUESTS, 429, Fault.BAD_GATEWAY, 502, Fault.UNAVAILABLE, 503)
                    .getOrDefault(fault, 0);
            if (status != 0) {
                client.getOutputStream()
                        .write(latin("HTTP/1.1 " + status + " No\r\nRetry-After: " + retryAfterSeconds
                                + "\r\nContent-Length: 0\r\nConnection: close\r\n\r\n"));
                return null;
            }
            try (var server = new Socket(target.getHost(), target.getPort())) {
                server.setTcpNoDelay(true);
                server.getOutputStream().write(latin(closing(head)));
                server.getOutputStream().write(body);
                var answer = new BufferedInputStream(server.getInputStream());
                respond(client, fault, closing(head(answer)), answer.readAllBytes());
            }
            return null;
        }
    }

    private void respond(Socket client, Fault fault, String head, byte[] body) throws IOException {
        boolean unframed = fault == Fault.UNFRAMED || fault == Fault.UNFRAMED_AND_SHORT;
        byte[] start = latin(unframed ? LENGTH.matcher(head).replaceAll("") : head);
        byte[] whole = Arrays.copyOf(start, start.length + body.length);
        System.arraycopy(body, 0, whole, start.length, body.length);
        int anywhere = random.nextInt(whole.length);
        int inBody = body.length == 0 ? anywhere : start.length + random.nextInt(body.length);
        if (fault == Fault.FLIP) whole[inBody] ^= (byte) (1 << random.nextInt(8));
        int end = switch (fault) {
            case RESET, STALL, TRUNCATE -> random.nextInt(4) == 0 ? anywhere : inBody;
            case UNFRAMED_AND_SHORT ->
                new String(whole, StandardCharsets.ISO_8859_1).lastIndexOf('\n', whole.length - 2) + 1;
            default -> whole.length;
        };
        client.getOutputStream().write(whole, 0, end);
        if (fault == Fault.RESET) client.setSoLinger(true, 0);
        if (fault == Fault.STALL) {
            try {
                client.getInputStream().readAllBytes();
            } finally {
                abandoned.release();
            }
        }
    }

    private static String head(InputStream in) throws IOException {
        var head = new StringBuilder();
        while (head.length() < 4 || head.indexOf("\r\n\r\n", head.length() - 4) < 0) {
            int next = in.read();
            if (next < 0) throw new EOFException();
            head.append((char) next);
        }
        return head.toString();
    }

    private static String closing(String head) {
        return head.replaceFirst("\r\n", "\r\nConnection: close\r\n");
    }

    private static byte[] latin(String text) {
        return text.getBytes(StandardCharsets.ISO_8859_1);
    }

    @Override
    public void close() throws IOException {
        listener.close();
        threads.shutdownNow();
    }
}
