package dev.starlane.client.internal.star;

import dev.starlane.client.internal.http.Requests;
import dev.starlane.engine.internal.Deadline;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Downloads that queries share. One goes on for as long as any query that wants it is still running. */
final class Downloads {
    private final Map<String, Download> running = new HashMap<>();

    private static final class Download {
        final Deadline lifetime = new Deadline(null);
        final CompletableFuture<byte[]> result = new CompletableFuture<>();
        int queries;
    }

    synchronized boolean isRunning(String name) {
        return running.containsKey(name);
    }

    /** Joins the download of a file, starting {@code work} if there is none. */
    CompletableFuture<byte[]> join(String name, Requests requests, Function<Requests, byte[]> work) {
        Download download = enter(name, requests, work);
        CompletableFuture<byte[]> interest = download.result.copy();
        var unused = requests.deadline().owns(interest).whenComplete((bytes, failure) -> leave(name, download));
        return interest;
    }

    private synchronized Download enter(String name, Requests requests, Function<Requests, byte[]> work) {
        Download download = running.get(name);
        if (download == null || download.result.isCompletedExceptionally()) {
            var started = new Download();
            var unused = requests.inBackground(() -> work.apply(requests.until(started.lifetime)))
                    .whenComplete((bytes, failure) -> {
                        if (failure == null) {
                            started.result.complete(bytes);
                        } else {
                            started.result.completeExceptionally(failure);
                        }
                    });
            running.put(name, started);
            download = started;
        }
        download.queries++;
        return download;
    }

    private synchronized void leave(String name, Download download) {
        if (--download.queries > 0) return;
        running.remove(name, download);
        download.lifetime.cancel();
    }
}
