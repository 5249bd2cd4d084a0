package dev.starlane.cli;

import dev.starlane.family.internal.Json;
import dev.starlane.hdt.internal.Digests;
import dev.starlane.protocol.internal.Compression;
import dev.starlane.protocol.internal.Descriptor;

/**
 * Sets up Jackson and Zstandard on a second core while the main thread reads the arguments and sets up Jena. It touches
 * nothing of Jena, whose classes can deadlock when two threads initialise them.
 */
final class Preloader implements Runnable {
    private Preloader() {}

    static void start() {
        var thread = new Thread(new Preloader(), "starlane-preload");
        thread.setDaemon(true);
        // Whatever fails here fails again, and is reported, where it is needed.
        thread.setUncaughtExceptionHandler((failed, cause) -> {});
        thread.start();
    }

    @Override
    public void run() {
        Json.prepareToRead(Descriptor.class);
        Compression.compress(new byte[0], 0);
        Digests.of("");
    }
}
