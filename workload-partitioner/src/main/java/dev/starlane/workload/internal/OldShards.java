package dev.starlane.workload.internal;

import dev.starlane.hdt.internal.IdPattern;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.TermSource;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleCursor;
import dev.starlane.shard.internal.Replica;
import dev.starlane.shard.internal.ShardDirectory;
import dev.starlane.shard.internal.ShardMap;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoredGraph;
import dev.starlane.workload.internal.method.PredicateScan;
import dev.starlane.workload.internal.method.SourceData;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** The map and the stores of a shard directory, as they are before a change. */
public record OldShards(ShardMap map, List<Store> stores) {
    private static final int ANY = TripleCursor.ANY;

    public static OldShards open(ShardDirectory directory) {
        ShardMap map = ShardMap.read(directory.path());
        return new OldShards(map, directory.open(map));
    }

    public StoreSource source(boolean unionDefault) {
        return StoreSource.of(stores, map.layout().replicas(), unionDefault);
    }

    /** The statements in a shard's store, copies included. */
    long statementCount(int shard) {
        Store store = stores.get(shard);
        return store.ownDefaultGraph().triples().tripleCount()
                + IntStream.range(1, store.graphCount())
                        .mapToLong(store::tripleCount)
                        .sum();
    }

    /** Tells, for one thread, whether a shard's store has a statement. */
    Predicate<Statement> holdings(int shard) {
        Store store = stores.get(shard);
        Map<Integer, TermDictionary.Reader> readers = new HashMap<>();
        return statement -> {
            byte[] graph = statement.graph();
            Optional<StoredGraph> holder = graph == null
                    ? Optional.of(store.ownDefaultGraph())
                    : store.quads().or(() -> store.graph(store.indexOf(Terms.decode(graph, 0, graph.length))));
            if (holder.isEmpty()) return false;
            IndexedGraph table = holder.get().triples();
            TermDictionary.Reader terms = readers.computeIfAbsent(
                    holder.get().index(), key -> table.dictionary().reader());
            int subject = IdPattern.orAbsent(terms.locate(statement.subject()));
            int predicate = IdPattern.orAbsent(terms.locate(statement.predicate()));
            int object = IdPattern.orAbsent(terms.locate(statement.object()));
            return (graph != null && store.quads().isPresent())
                    ? table.quadCursor()
                            .open(subject, predicate, object, IdPattern.orAbsent(terms.locate(graph)))
                            .next()
                    : table.cursor().open(subject, predicate, object).next();
        };
    }

    /**
     * For a layout that keeps stars whole but does not say where: for each subject of a table of the whole data, a shard
     * that has it. Replicas may complete a star elsewhere too, and then either shard will do.
     */
    int[] homesOfSubjects(SourceData.Table whole) {
        IndexedGraph all = whole.stored().triples();
        TermDictionary.Reader ours = all.dictionary().reader();
        TripleCursor star = all.cursor();
        int[] homes = new int[all.dictionary().subjectCount()];
        List<SourceData.Table> parts = new ArrayList<>(source(false).data().tables());
        parts.removeIf(part -> part.isDefaultGraph() != whole.isDefaultGraph());
        Collections.reverse(parts);
        for (SourceData.Table part : parts) {
            IndexedGraph held = part.stored().triples();
            TermSource theirs = held.dictionary().reader();
            BitSet idOnly = idOnlyPredicates(held);
            for (int subject = 1; subject <= held.dictionary().subjectCount(); subject++) {
                int same = ours.locate(theirs.term(subject));
                int[] real = new int[1];
                held.forEachPredicate(subject, (predicate, triples) -> real[0] += idOnly.get(predicate) ? 0 : triples);
                if (!whole.isDefaultGraph()
                        || real[0] == star.open(same, ANY, ANY).count()) {
                    homes[same - 1] = part.store();
                }
            }
        }
        return homes;
    }

    private BitSet idOnlyPredicates(IndexedGraph graph) {
        var scan = new PredicateScan(graph);
        var numbers = new BitSet();
        for (int number = 1; number <= scan.predicates() && map.layout().hasIdOnlyCopies(); number++) {
            numbers.set(number, Replica.isIdPredicate(Terms.bytes(scan.iri(number))));
        }
        return numbers;
    }
}
