package dev.starlane.protocol.internal;

import dev.starlane.files.internal.SafeWrites;
import dev.starlane.rdf.internal.Compressor;
import dev.starlane.rdf.internal.RdfWriter;
import dev.starlane.store.internal.Store;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import org.apache.commons.io.output.ProxyOutputStream;

/** The file that the front page of a static export offers for download: all statements, one a line, in gzip. */
final class StaticDump {
    static final String NAMES = "dump\\.n[tq]\\.gz";

    /** No statement packs into less, so a large store is known not to fit without a try. */
    private static final int LEAST_BYTES_PER_STATEMENT = 2;

    private static final class TooLarge extends IOException {
        private static final long serialVersionUID = 1;
    }

    private StaticDump() {}

    static String nameFor(Store store) {
        return store.graphCount() > 1 ? "dump.nq.gz" : "dump.nt.gz";
    }

    /** Returns false, and may leave a part of the file, if it would be larger than {@code mostBytes}. */
    static boolean write(Store store, Path file, long mostBytes) throws IOException {
        if (mostBytes == 0 || LEAST_BYTES_PER_STATEMENT * store.statementCount() > mostBytes) return false;
        try (OutputStream whole = SafeWrites.create(file)) {
            var bounded = new ProxyOutputStream(whole) {
                private long written;

                @Override
                protected void beforeWrite(int bytes) throws TooLarge {
                    written += bytes;
                    if (written > mostBytes) throw new TooLarge();
                }
            };
            Compressor.forName(nameFor(store), out -> {
                        var lines = new RdfWriter(out);
                        for (int number = 0; number < store.graphCount(); number++) {
                            lines.writeLines(store.inputGraph(number), store.graphName(number));
                        }
                    })
                    .writeTo(bounded);
            return true;
        } catch (TooLarge e) {
            return false;
        }
    }
}
