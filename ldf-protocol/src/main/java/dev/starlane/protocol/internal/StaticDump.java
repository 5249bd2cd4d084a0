package dev.starlane.protocol.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.files.internal.SafeWrites;
import dev.starlane.rdf.internal.RdfWriter;
import dev.starlane.store.internal.Store;
import it.unimi.dsi.fastutil.HashCommon;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * The download that the front page of a static export offers: all statements, one a line, in gzipped parts that make one
 * valid file when they are put end to end. A line's own hash says whether a part ends with it, so a change to the data
 * leaves the other parts as they are, and versions share them.
 */
final class StaticDump extends OutputStream {
    /** In a version's directory: the names of its parts, one a line. */
    static final String LIST = "dump.txt";

    static final String PART = StaticLayout.DIGEST + "\\.n[tq]\\.gz";

    /** A line packs less well than a triple in HDT, and all that a changed part holds is uploaded again. */
    private static final int PARTS_PER_SLICE = 4;

    /** Parts grow if there would be many more than this to list on the page. */
    private static final int MANY_PARTS = 64;

    /** No statement packs into less, so a large store is known not to fit without a try. */
    private static final int LEAST_BYTES_PER_STATEMENT = 2;

    private final StaticSharedFiles shared;
    private final String extension;
    private final long linesPerPart;
    private final int partBytes;
    private final long mostBytes;
    private final List<String> parts = new ArrayList<>();
    private final ByteArrayOutputStream part = new ByteArrayOutputStream();
    private @Nullable GZIPOutputStream gzip;
    private long lineHash;
    private long bytes;

    private static final class TooLarge extends IOException {
        private static final long serialVersionUID = 1;
    }

    private StaticDump(Store store, StaticSharedFiles shared, StaticExport.Limits limits, long mostBytes) {
        long least = Math.max(1, limits.sliceTriples() / PARTS_PER_SLICE);
        long statements = store.statementCount();
        this.shared = shared;
        this.extension = store.graphCount() > 1 ? ".nq.gz" : ".nt.gz";
        // A power of two, so that it seldom changes, and then keeps half of the boundaries.
        this.linesPerPart =
                statements <= least ? Long.MAX_VALUE : Long.highestOneBit(Math.max(least, statements / MANY_PARTS));
        this.partBytes = limits.fileBytes() / 2;
        this.mostBytes = mostBytes;
    }

    /** Null if it would be larger than {@code mostBytes}. Parts that were added before that was known are on no list. */
    static FrontPage.@Nullable Dump write(
            Store store, StaticSharedFiles shared, Path list, StaticExport.Limits limits, long mostBytes)
            throws IOException {
        if (store.statementCount() == 0 || LEAST_BYTES_PER_STATEMENT * store.statementCount() > mostBytes) return null;
        var dump = new StaticDump(store, shared, limits, mostBytes);
        try {
            var lines = new RdfWriter(dump);
            for (int number = 0; number < store.graphCount(); number++) {
                lines.writeLines(store.inputGraph(number), store.graphName(number));
            }
            dump.endPart();
        } catch (TooLarge e) {
            return null;
        }
        SafeWrites.create(list, (String.join("\n", dump.parts) + "\n").getBytes(UTF_8));
        return new FrontPage.Dump(
                dump.parts.stream().map(name -> Routes.SHARED + "/" + name).toList(), dump.extension, dump.bytes);
    }

    @Override
    public void write(int one) throws IOException {
        write(new byte[] {(byte) one}, 0, 1);
    }

    @Override
    public void write(byte[] text, int offset, int length) throws IOException {
        int start = offset;
        for (int at = offset; at < offset + length; at++) {
            lineHash = 31 * lineHash + text[at];
            if (text[at] != '\n') continue;
            if (HashCommon.murmurHash3(lineHash) % linesPerPart == 0 || part.size() >= partBytes) {
                open().write(text, start, at + 1 - start);
                start = at + 1;
                endPart();
            }
            lineHash = 0;
        }
        if (start < offset + length) open().write(text, start, offset + length - start);
    }

    private GZIPOutputStream open() throws IOException {
        if (gzip == null) gzip = new GZIPOutputStream(part);
        return gzip;
    }

    private void endPart() throws IOException {
        if (gzip == null) return;
        gzip.close();
        gzip = null;
        bytes += part.size();
        if (bytes > mostBytes) throw new TooLarge();
        parts.add(shared.addAs(part.toByteArray(), digest -> digest + extension) + extension);
        part.reset();
    }
}
