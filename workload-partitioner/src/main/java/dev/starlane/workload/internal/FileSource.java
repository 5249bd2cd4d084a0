package dev.starlane.workload.internal;

import dev.starlane.encode.internal.DatasetBuffer;
import dev.starlane.rdf.internal.Input;
import dev.starlane.rdf.internal.RdfReader;
import dev.starlane.rdf.internal.ReadOptions;
import dev.starlane.sort.internal.Scratch;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoreWriter;
import dev.starlane.workload.internal.method.SourceData;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;

/** RDF and HDT files, which are read once. */
public record FileSource(List<Input> inputs, ReadOptions options, boolean unionDefault) implements ShardSource {
    /**
     * A blank node's label, and so its shard, depends on all its statements. So those that have one wait in a store of
     * their own, which labels them as a store of everything would.
     */
    @Override
    public ShardSpools byHash(int shards, ShardWorkspace workspace) {
        ShardSpools spools = workspace.spools(shards, unionDefault);
        Consumer<Statement> router = spools.byHash();
        Path labelled = workspace.newName();
        try (Scratch scratch = workspace.scratch()) {
            DatasetBuffer waiting = DatasetBuffer.relabelling(scratch);
            DatasetBuffer read = DatasetBuffer.forwarding((graph, subject, predicate, object) -> {
                var statement = new Statement(graph, subject, predicate, object);
                if (statement.hasBlankNode()) {
                    statement.addTo(waiting);
                } else {
                    router.accept(statement);
                }
            });
            RdfReader.read(inputs, options, workspace.progress(), read, workspace.newName());
            spools.declare(read.prefixes());
            if (waiting.statementCount() == 0) return spools;
            StoreWriter.plain(options, workspace.progress()).write(waiting, labelled);
        }
        new StoreSource(SourceData.of(Store.open(labelled)), List.of()).forEach(router, workspace.progress());
        return spools;
    }
}
