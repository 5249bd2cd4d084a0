package dev.starlane.workload.internal;

import dev.starlane.encode.internal.Table;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.shard.internal.Replica;
import dev.starlane.shard.internal.ShardMap;
import dev.starlane.workload.internal.method.Job;
import dev.starlane.workload.internal.method.Placement;
import dev.starlane.workload.internal.method.PredicateScan;
import dev.starlane.workload.internal.method.SourceData;
import dev.starlane.workload.internal.replication.Copies;
import java.io.IOException;
import java.io.OutputStream;
import java.util.BitSet;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.io.output.CountingOutputStream;

/** The statements of every shard: those whose home it is, and its copies. */
public record ShardContents(Job job, Placement placement, Copies copies) {
    /** Picks the shards whose statements are wanted from a table. */
    interface Selection {
        boolean wants(SourceData.Table table, int shard);
    }

    /** Reads the data once, and gives each statement to the selected shards that hold it. */
    void forEach(Selection selection, Runnable onTriple, Function<SourceData.Table, Statement.Sink> sinks) {
        List<SourceData.Table> tables = job.data().tables();
        for (int at = 0; at < tables.size(); at++) {
            SourceData.Table table = tables.get(at);
            var wanted = new BitSet();
            IntStream.range(0, job.shards())
                    .filter(shard -> selection.wants(table, shard))
                    .forEach(wanted::set);
            var scan = new PredicateScan(table.stored().triples());
            var reader = new TableReader(table);
            Statement.Sink sink = sinks.apply(table);
            Placement.Homes homes = placement.homes().apply(at);
            for (int number = 1; number <= scan.predicates(); number++) {
                int predicate = number;
                scan.forEach(predicate, (subject, object, ordinal) -> {
                    int home = homes.of(subject, predicate, object);
                    if (wanted.get(home)) {
                        reader.forEach(subject, predicate, object, statement -> sink.add(home, statement));
                    }
                    onTriple.run();
                });
            }
            if (at == 0 && !copies.replicas().isEmpty()) {
                wanted.stream().forEach(shard -> copy(scan, reader, shard, sink));
            }
        }
    }

    private void copy(PredicateScan scan, TableReader reader, int shard, Statement.Sink sink) {
        for (int number = 1; number <= scan.predicates(); number++) {
            int predicate = number;
            byte[] idPredicate = Terms.encode(Replica.idPredicate(scan.iri(predicate)));
            var ranks = new Ranks();
            scan.forEach(predicate, (subject, object, ordinal) -> {
                if (copies.full()[shard].get(ordinal)) {
                    reader.forEach(subject, predicate, object, statement -> sink.add(shard, statement));
                }
                if (copies.idOnly()[shard].get(ordinal)) {
                    sink.add(
                            shard,
                            new Statement(
                                    null,
                                    reader.subject(subject),
                                    idPredicate,
                                    Terms.encode(Replica.number(ranks.next(subject)))));
                }
            });
        }
    }

    /** Numbers the values of each subject, which follow each other. */
    private static final class Ranks {
        private int lastSubject;
        private int rank;

        int next(int subject) {
            rank = subject == lastSubject ? rank + 1 : 1;
            lastSubject = subject;
            return rank;
        }
    }

    /** Routes the statements of some shards. */
    ShardSpools spools(Collection<Integer> shards, ShardWorkspace workspace) {
        ShardSpools spools = workspace.spools(job.shards(), job.data().unionDefault());
        spools.declare(job.data().prefixes());
        Set<Integer> wanted = Set.copyOf(shards);
        forEach(
                (table, shard) -> wanted.contains(shard),
                new TripleProgress("Placing triples", job.data(), workspace.progress()),
                table -> spools);
        return spools;
    }

    /** The size of the HDT files of all shards' default graphs and quads, without writing them. */
    long hdtBytes(ShardWorkspace workspace) {
        var bytes = new AtomicLong();
        List<Integer> all = ShardMap.numbers(job.shards());
        workspace.forEach(
                spools(all, workspace),
                all,
                "Measuring shard",
                (shard, statements, progress) ->
                        statements.drain(Set.of(Table.DEFAULT, Table.QUADS), progress, (table, hdt, graphColumn) -> {
                            try (var counter = new CountingOutputStream(OutputStream.nullOutputStream())) {
                                hdt.writeTo(counter);
                                bytes.addAndGet(counter.getByteCount());
                            } catch (IOException e) {
                                throw Failures.io("measure " + ShardMap.nameOf(shard), e);
                            }
                        }));
        return bytes.get();
    }
}
