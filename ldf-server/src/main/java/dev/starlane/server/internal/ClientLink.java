package dev.starlane.server.internal;

import dev.starlane.StarlaneException;
import dev.starlane.engine.internal.Deadline;
import java.io.IOException;
import java.net.StandardSocketOptions;
import java.nio.channels.SocketChannel;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.util.BufferUtil;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** One request's connection: how long the client has kept it waiting, and whether the client is still there. */
public final class ClientLink {
    private final EndPoint endPoint;
    /** More than one when "100 Continue" is written in the middle of a read. */
    private int waits;

    private long waitingSince;
    private long waitedNanos;
    private long transferredBytes;
    private @Nullable Deadline watched;
    private boolean spoiled;
    private boolean ended;

    ClientLink(EndPoint endPoint) {
        this.endPoint = endPoint;
    }

    public boolean isOpen() {
        return endPoint.isOpen();
    }

    synchronized void startWaiting() {
        if (waits++ == 0) waitingSince = System.nanoTime();
    }

    synchronized void stopWaiting(long bytes) {
        if (--waits == 0) waitedNanos += System.nanoTime() - waitingSince;
        transferredBytes += bytes;
    }

    synchronized boolean isWaiting() {
        return waits > 0;
    }

    synchronized double waitedSeconds() {
        return (waitedNanos + (isWaiting() ? System.nanoTime() - waitingSince : 0)) / 1e9;
    }

    synchronized long transferredBytes() {
        return transferredBytes;
    }

    /**
     * Cancels the work if the client leaves; null ends the watch. Watching reads from the connection, so it must begin
     * after the request's body and end before the response's last byte.
     */
    public synchronized void watch(@Nullable Deadline work) {
        watched = work;
    }

    /** Jetty does not read while it answers, so it would notice a closed connection only on the next write. */
    void checkWatched() {
        if (mustStop()) abort();
    }

    private synchronized boolean mustStop() {
        if (watched == null) return false;
        try {
            // Work that is stuck in a write cannot see its own timeout.
            if (isWaiting()) watched.check();
            int read = endPoint.fill(BufferUtil.allocate(1));
            // A byte of a pipelined request is lost, so the connection must close; the client then sends that again.
            spoiled |= read > 0;
            return read < 0;
        } catch (IOException | StarlaneException e) {
            return true;
        }
    }

    /** Resets the connection, which no client can take for the end of a whole answer. */
    public void abort() {
        synchronized (this) {
            if (ended) return;
            if (watched != null) watched.cancel();
        }
        EndPoint network = endPoint;
        while (network instanceof EndPoint.Wrapper wrapper) network = wrapper.unwrap();
        try {
            if (network.getTransport() instanceof SocketChannel socket) {
                socket.setOption(StandardSocketOptions.SO_LINGER, 0);
            }
        } catch (IOException e) {
            LoggerFactory.getLogger(ClientLink.class).debug("The connection was closed already", e);
        }
        network.close();
    }

    /** After this the connection may belong to the next request. */
    void end() {
        boolean close;
        synchronized (this) {
            ended = true;
            watched = null;
            close = spoiled;
        }
        if (close) endPoint.close();
    }
}
