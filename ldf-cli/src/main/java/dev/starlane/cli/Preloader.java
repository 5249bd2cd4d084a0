package dev.starlane.cli;

import dev.starlane.family.internal.Json;
import dev.starlane.hdt.internal.Digests;
import dev.starlane.protocol.internal.Compression;
import dev.starlane.protocol.internal.Descriptor;
import java.util.concurrent.CompletableFuture;
import org.apache.jena.sys.JenaSystem;

/**
 * Sets up Jena, and then Jackson and Zstandard, on a second core while the main thread reads the arguments. Jena's
 * classes can deadlock when two threads initialise them, so nothing else may use one before {@link #awaitJena}.
 */
final class Preloader implements Runnable {
    private final CompletableFuture<Boolean> jena = new CompletableFuture<>();

    private Preloader() {}

    static Preloader start() {
        var preloader = new Preloader();
        var thread = new Thread(preloader, "starlane-preload");
        thread.setDaemon(true);
        // Whatever fails here fails again, and is reported, where it is needed.
        thread.setUncaughtExceptionHandler((failed, cause) -> preloader.jena.complete(false));
        thread.start();
        return preloader;
    }

    void awaitJena() {
        jena.join();
    }

    @Override
    public void run() {
        JenaSystem.init();
        jena.complete(true);
        Json.prepareToRead(Descriptor.class);
        Compression.compress(new byte[0], 0);
        Digests.of("");
    }
}
