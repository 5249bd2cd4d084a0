package dev.starlane.encode.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import dev.starlane.Progress;
import dev.starlane.files.internal.TemporaryDirectory;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.hdt.internal.HdtFile;
import dev.starlane.hdt.internal.IndexWriter;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.QuadCursor;
import dev.starlane.hdt.internal.TermSource;
import dev.starlane.hdt.internal.TripleCursor;
import dev.starlane.sort.internal.Scratch;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Additions and removals in the order that they were asked for, from which it finds the last word on each statement, in
 * bounded memory. They come in <em>steps</em>, within which removals count as coming first. For one thread.
 *
 * <p>Each entry is a quad whose graph's name is followed by its step and its kind. Sorting those as any dataset is sorted
 * brings a statement's entries together, in order.
 */
public final class ChangeLog {
    /** No term has this byte, so the entries of one graph are next to each other. */
    private static final byte SEPARATOR = (byte) 0xFF;

    private static final int STEP_DIGITS = 8;
    private static final int SUFFIX_BYTES = STEP_DIGITS + 2;
    private static final byte REMOVAL = '0';
    private static final byte ADDITION = '1';

    private final DatasetBuffer entries;
    private final BitSet discarded = new BitSet();
    private int step;

    public ChangeLog(Scratch scratch) {
        this.entries = DatasetBuffer.keepingLabels(scratch);
    }

    /** Starts a step, and returns its number. */
    public int nextStep() {
        step = Math.incrementExact(step);
        return step;
    }

    /** Takes back a step and all after it. */
    public void discardFrom(int first) {
        discarded.set(first, nextStep());
    }

    public void add(byte @Nullable [] graph, byte[] subject, byte[] predicate, byte[] object) {
        log(ADDITION, graph, subject, predicate, object);
    }

    public void remove(byte @Nullable [] graph, byte[] subject, byte[] predicate, byte[] object) {
        log(REMOVAL, graph, subject, predicate, object);
    }

    public boolean isEmpty() {
        return entries.statementCount() == 0;
    }

    private void log(byte kind, byte @Nullable [] graph, byte[] subject, byte[] predicate, byte[] object) {
        byte[] name = graph == null ? new byte[0] : graph;
        byte[] entry = ByteBuffer.allocate(name.length + SUFFIX_BYTES)
                .put(name)
                .put(SEPARATOR)
                .put(HexFormat.of().toHexDigits(step).getBytes(US_ASCII))
                .put(kind)
                .array();
        entries.add(entry, subject, predicate, object);
    }

    /** Hands each statement, once, to the receiver of what was last asked for it. That uses up the log. */
    public void drain(
            TemporaryDirectory temporary,
            DatasetBuffer.StatementReceiver additions,
            DatasetBuffer.StatementReceiver removals) {
        if (isEmpty()) return;
        IndexedGraph sorted = sort(temporary);
        TermSource terms = sorted.dictionary().reader();
        TermSource names = sorted.dictionary().reader();
        int[] statement = new int[3];
        byte[] last = null;
        QuadCursor all =
                sorted.quadCursor().open(TripleCursor.ANY, TripleCursor.ANY, TripleCursor.ANY, TripleCursor.ANY);
        for (boolean more = true; more; ) {
            more = all.next();
            byte[] entry = more ? names.term(all.graph()) : new byte[SUFFIX_BYTES];
            if (more && discarded.get(stepOf(entry))) continue;
            int[] next = {all.subject(), all.predicate(), all.object()};
            if (last != null
                    && !(more && Arrays.equals(statement, next) && Arrays.equals(graphOf(last), graphOf(entry)))) {
                (last[last.length - 1] == ADDITION ? additions : removals)
                        .accept(
                                graphOf(last),
                                terms.term(statement[0]),
                                terms.term(statement[1]),
                                terms.term(statement[2]));
            }
            last = entry;
            statement = next;
        }
    }

    private static int stepOf(byte[] entry) {
        return HexFormat.fromHexDigits(new String(entry, entry.length - 1 - STEP_DIGITS, STEP_DIGITS, US_ASCII));
    }

    private static byte @Nullable [] graphOf(byte[] entry) {
        return entry.length == SUFFIX_BYTES ? null : Arrays.copyOf(entry, entry.length - SUFFIX_BYTES);
    }

    private IndexedGraph sort(TemporaryDirectory temporary) {
        Path triples = temporary.newName();
        Path column = temporary.newName();
        Path index = temporary.newName();
        entries.drain(Set.of(Table.QUADS), Progress.NONE, (table, hdt, graphColumn) -> {
            AtomicFiles.write(triples, hdt);
            AtomicFiles.write(column, requireNonNull(graphColumn));
        });
        HdtFile hdt = HdtFile.openVerified(triples, column);
        AtomicFiles.write(index, out -> IndexWriter.write(hdt, "", entries.scratch(), Progress.NONE, out));
        return IndexedGraph.open(hdt, index, "");
    }
}
