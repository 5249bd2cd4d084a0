package dev.starlane.workload.internal;

import dev.starlane.Progress;
import dev.starlane.encode.internal.DatasetBuffer;
import dev.starlane.files.internal.TemporaryDirectory;
import dev.starlane.hdt.internal.IdPattern;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.TermSource;
import dev.starlane.hdt.internal.TripleCursor;
import dev.starlane.rdf.internal.ReadOptions;
import dev.starlane.shard.internal.Replica;
import dev.starlane.shard.internal.ShardDirectory;
import dev.starlane.shard.internal.ShardMap;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoreWriter;
import dev.starlane.store.internal.StoredGraph;
import dev.starlane.workload.internal.method.PredicateScan;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;

/** The dataset of a shard directory as one store again, in a temporary directory, and which shard holds what of it. */
public final class Reassembly implements AutoCloseable {
    private final ShardMap map;
    private final List<Store> shards;
    private final TemporaryDirectory scratch;
    private final Store whole;

    public Reassembly(ShardDirectory directory, Progress progress) {
        this.map = ShardMap.read(directory.path());
        this.shards = directory.open(map);
        DatasetBuffer buffer = DatasetBuffer.keepingLabels();
        for (int shard = 0; shard < shards.size(); shard++) {
            progress.update("Reading shards", shard, shards.size());
            shards.get(shard).graphs().forEach(graph -> copy(graph, buffer));
        }
        this.scratch = TemporaryDirectory.create().closedOnExit();
        try {
            StoreWriter.plain(ReadOptions.DEFAULTS, progress).write(buffer, scratch.path());
            this.whole = Store.open(scratch.path());
        } catch (RuntimeException | Error e) {
            scratch.close();
            throw e;
        }
    }

    private void copy(StoredGraph graph, DatasetBuffer buffer) {
        var scan = new PredicateScan(graph.triples());
        var copier = new GraphCopier(graph, buffer);
        for (int number = 1; number <= scan.predicates(); number++) {
            int predicate = number;
            if (!isIdOnly(graph, scan.iri(predicate))) {
                scan.forEach(predicate, (subject, object, ordinal) -> copier.add(subject, predicate, object));
            }
        }
    }

    private boolean isIdOnly(StoredGraph graph, String predicate) {
        return graph.index() == 0 && map.layout().hasIdOnlyCopies() && predicate.startsWith(Replica.ID_NAMESPACE);
    }

    public ShardMap map() {
        return map;
    }

    public Store whole() {
        return whole;
    }

    List<Store> shards() {
        return shards;
    }

    /** The {@link PredicateScan} ordinals of the triples of one of the whole's graphs that a shard holds. */
    BitSet held(int shard, StoredGraph graph, boolean idOnly) {
        var held = new BitSet();
        Optional<StoredGraph> part = shards.get(shard).graphs().stream()
                .filter(one -> Objects.equals(one.name(), graph.name()))
                .findFirst();
        if (part.isEmpty()) return held;
        IndexedGraph triples = part.get().triples();
        TermDictionary.Reader theirs = triples.dictionary().reader();
        TermSource ours = graph.triples().dictionary().reader();
        int[] ids = new int[graph.triples().dictionary().maxId() + 1];
        IntUnaryOperator translated = id -> {
            if (ids[id] == 0) ids[id] = IdPattern.orAbsent(theirs.locate(ours.term(id)));
            return ids[id];
        };
        TripleCursor cursor = triples.cursor();
        var scan = new PredicateScan(graph.triples());
        for (int number = 1; number <= scan.predicates(); number++) {
            Node iri = idOnly ? Replica.idPredicate(scan.iri(number)) : NodeFactory.createURI(scan.iri(number));
            int predicate = theirs.locate(iri);
            if (triples.dictionary().predicateNumber(predicate) == 0 || idOnly != isIdOnly(graph, iri.getURI())) {
                continue;
            }
            scan.forEach(number, (subject, object, ordinal) -> {
                if (cursor.open(
                                translated.applyAsInt(subject),
                                predicate,
                                idOnly ? TripleCursor.ANY : translated.applyAsInt(object))
                        .next()) {
                    held.set(ordinal);
                }
            });
        }
        return held;
    }

    /** For a layout that keeps stars whole but does not say where: for each subject, a shard that has all its triples. */
    int[] homesOfSubjects(StoredGraph graph) {
        var scan = new PredicateScan(graph.triples());
        int[] homes = new int[graph.triples().dictionary().subjectCount()];
        // Replicas may complete a star elsewhere too, and then either shard will do.
        for (int shard = shards.size() - 1; shard >= 0; shard--) {
            BitSet held = held(shard, graph, false);
            var partial = new BitSet();
            for (int predicate = 1; predicate <= scan.predicates(); predicate++) {
                scan.forEach(predicate, (subject, object, ordinal) -> {
                    if (!held.get(ordinal)) partial.set(subject - 1);
                });
            }
            for (int at = partial.nextClearBit(0); at < homes.length; at = partial.nextClearBit(at + 1)) {
                homes[at] = shard;
            }
        }
        return homes;
    }

    @Override
    public void close() {
        scratch.close();
    }
}
