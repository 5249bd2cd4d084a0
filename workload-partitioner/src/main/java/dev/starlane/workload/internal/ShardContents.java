package dev.starlane.workload.internal;

import dev.starlane.Progress;
import dev.starlane.encode.internal.DatasetBuffer;
import dev.starlane.encode.internal.Table;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.Parallel;
import dev.starlane.rdf.internal.ReadOptions;
import dev.starlane.shard.internal.ShardMap;
import dev.starlane.store.internal.StoreWriter;
import dev.starlane.store.internal.StoredGraph;
import dev.starlane.workload.internal.method.Job;
import dev.starlane.workload.internal.method.Placement;
import dev.starlane.workload.internal.method.PredicateScan;
import dev.starlane.workload.internal.replication.Copies;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.EnumSet;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.commons.io.output.CountingOutputStream;

/** The triples of every shard: those whose home it is, and its copies. Safe to share between threads. */
public record ShardContents(Job job, Placement placement, Copies copies) {
    /** Receives a triple that a shard holds, as in {@link PredicateScan.Visitor}. */
    interface Visitor {
        void visit(int subject, int predicate, int object, int ordinal, boolean idOnly);
    }

    void forEach(int shard, StoredGraph graph, Visitor visitor) {
        var scan = new PredicateScan(graph.triples());
        Placement.Homes homes = placement.homes().get(graph.index());
        BitSet full = graph.index() == 0 ? copies.full()[shard] : new BitSet();
        BitSet idOnly = graph.index() == 0 ? copies.idOnly()[shard] : new BitSet();
        for (int number = 1; number <= scan.predicates(); number++) {
            int predicate = number;
            scan.forEach(predicate, (subject, object, ordinal) -> {
                if (homes.of(subject, predicate, object) == shard || full.get(ordinal)) {
                    visitor.visit(subject, predicate, object, ordinal, false);
                }
                if (idOnly.get(ordinal)) visitor.visit(subject, predicate, object, ordinal, true);
            });
        }
    }

    void write(int shard, Path out) {
        StoreWriter.plain(ReadOptions.DEFAULTS, Progress.NONE).write(statements(shard), out);
    }

    /** The size of all shards' HDT files, without writing them. */
    long hdtBytes() {
        var bytes = new AtomicLong();
        Parallel.forEach(
                job.shards(),
                shard -> statements(shard)
                        .drain(EnumSet.of(Table.DEFAULT, Table.QUADS), Progress.NONE, (table, hdt, column) -> {
                            try (var counter = new CountingOutputStream(OutputStream.nullOutputStream())) {
                                hdt.writeTo(counter);
                                bytes.addAndGet(counter.getByteCount());
                            } catch (IOException e) {
                                throw Failures.io("measure " + ShardMap.nameOf(shard), e);
                            }
                        }));
        return bytes.get();
    }

    private DatasetBuffer statements(int shard) {
        DatasetBuffer buffer = DatasetBuffer.keepingLabels();
        for (StoredGraph graph : job.store().graphs()) {
            var copier = new GraphCopier(graph, buffer);
            forEach(shard, graph, (subject, predicate, object, ordinal, idOnly) -> {
                if (idOnly) {
                    copier.addIdOnly(subject, predicate);
                } else {
                    copier.add(subject, predicate, object);
                }
            });
        }
        return buffer;
    }
}
