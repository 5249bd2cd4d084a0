package dev.starlane.server.internal;

import dev.starlane.hdt.internal.Failures;
import dev.starlane.protocol.internal.Compression;
import jakarta.ws.rs.container.ContainerRequestContext;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.Function;
import org.apache.commons.io.IOUtils;
import org.eclipse.jetty.server.Request;
import org.jspecify.annotations.Nullable;

/** What the {@link Gate} knows of one request, and what that request holds until its response has been sent. */
public final class Exchange {
    private static final String ATTRIBUTE = Exchange.class.getName();
    /** What any request may hold without asking, so that small ones go on while large ones have taken the memory. */
    private static final long FREE_BYTES = 64 << 10;

    private static final int CHUNK_BYTES = 16 << 10;

    private final Request request;
    private final String root;
    private final InFlight inFlight;
    private final ClientLink link;
    private final long declaredBodyBytes;
    private final boolean head;
    private volatile Metrics.Interface used = Metrics.Interface.OTHER;
    private volatile @Nullable Closeable source;
    private volatile @Nullable String tag;
    private volatile @Nullable Dataset admittedTo;
    private long heldBytes;

    Exchange(Request request, String root, InFlight inFlight) {
        this.request = request;
        this.root = root;
        this.inFlight = inFlight;
        this.link =
                new ClientLink(request.getConnectionMetaData().getConnection().getEndPoint());
        this.declaredBodyBytes = request.getLength();
        this.head = request.getMethod().equals("HEAD");
        request.setAttribute(ATTRIBUTE, this);
    }

    public static Exchange of(Request request) {
        return (Exchange) request.getAttribute(ATTRIBUTE);
    }

    public static Exchange of(ContainerRequestContext request) {
        return of(request::getProperty);
    }

    static Exchange of(Function<String, Object> attributes) {
        return (Exchange) attributes.apply(ATTRIBUTE);
    }

    Request request() {
        return request;
    }

    /** Notes that the client may know of a dataset, and has asked about it. */
    void admitTo(@Nullable Dataset dataset) {
        admittedTo = dataset;
    }

    @Nullable
    Dataset admittedTo() {
        return admittedTo;
    }

    /** The server's URL as the client sees it, ending in a slash. */
    public String root() {
        return root;
    }

    /** A dataset's URL as the client sees it. */
    public String urlOf(Dataset dataset) {
        return root + dataset.pathSegment();
    }

    /** Whether the response's body will be dropped. */
    boolean isHead() {
        return head;
    }

    public ClientLink link() {
        return link;
    }

    /** Says what the metrics count this request under. */
    public void uses(Metrics.Interface newUsed) {
        used = newUsed;
    }

    /** Notes the response's ETag, as it is before compression. */
    void tagged(String newTag) {
        tag = newTag;
    }

    @Nullable
    String tag() {
        return tag;
    }

    Metrics.Interface used() {
        return used;
    }

    /** Accounts for more memory, or fails with {@code UNAVAILABLE}. */
    public synchronized void hold(long bytes) {
        holdOnly(heldBytes + bytes);
    }

    /** As {@link #hold}, when all that was held before is garbage. */
    public synchronized void holdOnly(long bytes) {
        long charge = Math.max(0, bytes - FREE_BYTES);
        if (charge != chargedBytes()) inFlight.resize(chargedBytes(), charge);
        heldBytes = bytes;
    }

    synchronized long chargedBytes() {
        return Math.max(0, heldBytes - FREE_BYTES);
    }

    /** Closes what the response's body is made from at the end, also when it is never written. */
    public <T extends Closeable> T closing(T opened) {
        source = opened;
        return opened;
    }

    /** Reads the request's body, accounting for it as it arrives. */
    public byte[] body(InputStream in, int maxBytes) {
        if (declaredBodyBytes > maxBytes) throw Compression.tooLarge("The request", maxBytes);
        var body = new ByteArrayOutputStream();
        byte[] chunk =
                new byte[declaredBodyBytes < 0 ? CHUNK_BYTES : (int) Math.min(CHUNK_BYTES, declaredBodyBytes + 1)];
        for (int read = read(in, chunk); read >= 0; read = read(in, chunk)) {
            if (read > maxBytes - body.size()) throw Compression.tooLarge("The request", maxBytes);
            // The buffer doubles as it grows, and is copied at the end.
            hold(3L * read);
            body.write(chunk, 0, read);
        }
        return body.toByteArray();
    }

    private int read(InputStream in, byte[] chunk) {
        int read = 0;
        link.startWaiting();
        try {
            read = in.read(chunk);
            return read;
        } catch (IOException e) {
            throw Failures.badInput("The request did not arrive whole: " + Failures.reason(e));
        } finally {
            link.stopWaiting(Math.max(0, read));
        }
    }

    void end() {
        IOUtils.closeQuietly(source);
        holdOnly(0);
        link.end();
        inFlight.leave(this);
    }
}
