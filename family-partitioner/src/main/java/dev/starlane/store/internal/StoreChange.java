package dev.starlane.store.internal;

import dev.starlane.Progress;
import dev.starlane.encode.internal.DatasetBuffer;
import dev.starlane.encode.internal.Removals;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.sort.internal.Scratch;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What makes a store's next version differ from the present one. The store's tables join the additions as runs that are
 * sorted already, so the result is what a build of the same statements gives. For one thread.
 */
public final class StoreChange {
    private final Store base;
    private final DatasetBuffer next;
    private final Side unnamed;
    private final @Nullable Side named;
    private long added;
    private long removed;

    /** The store must have its named graphs {@linkplain #isChangeable in one table}. */
    public StoreChange(Store base, Scratch scratch) {
        if (!isChangeable(base)) throw new IllegalArgumentException("the store has format 1");
        this.base = base;
        this.next = DatasetBuffer.keepingLabels(scratch);
        this.unnamed = new Side(base.ownDefaultGraph().triples(), scratch);
        this.named =
                base.quads().map(quads -> new Side(quads.triples(), scratch)).orElse(null);
    }

    /** False for a store of format 1 with named graphs, which {@link StoreWriter#write(Store, Scratch, Path)} converts. */
    public static boolean isChangeable(Store store) {
        return store.graphCount() == 1 || store.quads().isPresent();
    }

    /** Adds a statement unless the store has it. No statement may be given twice, here or to {@link #remove}. */
    public void add(byte @Nullable [] graph, byte[] subject, byte[] predicate, byte[] object) {
        Side side = graph == null ? unnamed : named;
        if (side != null && side.find(graph, subject, predicate, object)) return;
        next.add(graph, subject, predicate, object);
        added++;
    }

    /** Removes a statement if the store has it. */
    public void remove(byte @Nullable [] graph, byte[] subject, byte[] predicate, byte[] object) {
        Side side = graph == null ? unnamed : named;
        if (side == null || !side.find(graph, subject, predicate, object)) return;
        side.removals.add(side.found[0], side.found[1], side.found[2], side.found[3]);
        removed++;
    }

    public long added() {
        return added;
    }

    public long removed() {
        return removed;
    }

    /** Writes the next version as a store of its own, once. */
    public void write(Map<String, String> prefixes, Path out, Progress progress) {
        progress.update("Reading the present version", 0, 0);
        prefixes.forEach(next::prefix);
        next.addStored(unnamed.table, unnamed.removals);
        if (named != null) next.addStored(named.table, named.removals);
        StoreWriter.like(base, progress).write(next, base.skippedStatements(), out);
    }

    /** The default graph or the quads. */
    private static final class Side {
        final IndexedGraph table;
        final Removals removals;

        /** The term IDs of the last statement that was looked for. */
        final int[] found = new int[4];

        /** Statements come in order, so a position often has the term that it had before. */
        private final byte[] @Nullable [] lastTerms = new byte[4][];

        private final TermDictionary.Reader terms;

        Side(IndexedGraph table, Scratch scratch) {
            this.table = table;
            this.removals = new Removals(table, scratch);
            this.terms = table.dictionary().reader();
        }

        boolean find(byte @Nullable [] graph, byte[] subject, byte[] predicate, byte[] object) {
            if (!locate(0, subject) || !locate(1, predicate) || !locate(2, object)) return false;
            return graph == null
                    ? table.cursor().open(found[0], found[1], found[2]).next()
                    : locate(3, graph)
                            && table.quadCursor()
                                    .open(found[0], found[1], found[2], found[3])
                                    .next();
        }

        private boolean locate(int place, byte[] term) {
            if (!Arrays.equals(term, lastTerms[place])) found[place] = terms.locate(term);
            lastTerms[place] = term;
            return found[place] != 0;
        }
    }
}
