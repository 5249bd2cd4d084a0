package dev.starlane.cli;

import dev.starlane.family.internal.Json;
import dev.starlane.hdt.internal.Digests;
import dev.starlane.protocol.internal.Compression;
import dev.starlane.protocol.internal.Descriptor;
import org.apache.jena.sys.JenaSystem;
import picocli.CommandLine;

/**
 * Sets up picocli, Jackson and Zstandard on a second core while the main thread sets up Jena. It touches
 * nothing of Jena, whose classes can deadlock when two threads initialise them.
 */
final class Preloader implements Runnable {
    private final StandardStreams streams;

    private Preloader(StandardStreams streams) {
        this.streams = streams;
    }

    /** Returns once Jena is ready. */
    static void forQuery(StandardStreams streams) {
        var thread = new Thread(new Preloader(streams), "starlane-preload");
        thread.setDaemon(true);
        // Whatever fails here fails again, and is reported, where it is needed.
        thread.setUncaughtExceptionHandler((failed, cause) -> {});
        thread.start();
        JenaSystem.init();
    }

    @Override
    public void run() {
        var unused = new CommandLine(new QueryCommand(streams));
        Json.prepareToRead(Descriptor.class);
        Compression.compress(new byte[0], 0);
        Digests.of("");
    }
}
