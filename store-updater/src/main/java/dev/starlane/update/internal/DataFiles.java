package dev.starlane.update.internal;

import dev.starlane.encode.internal.DatasetBuffer;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.TripleTerms;
import dev.starlane.rdf.internal.Input;
import dev.starlane.rdf.internal.RdfReader;
import dev.starlane.rdf.internal.ReadOptions;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Adds or removes the statements of RDF and HDT files. */
public record DataFiles(Transaction transaction, ReadOptions options) {
    public void add(List<Input> inputs) {
        add(inputs, null);
    }

    /** With {@code into}, the files must have only triples, which go to that graph. */
    void add(List<Input> inputs, byte @Nullable [] into) {
        UnaryOperator<byte[]> fresh = transaction.newBlankNodes();
        DatasetBuffer read = read(inputs, (graph, subject, predicate, object) -> {
            if (graph != null && into != null) {
                throw Failures.badInput(
                        inputs.get(0).name() + " has named graphs, so it cannot be loaded into one graph");
            }
            transaction
                    .log()
                    .add(
                            graph == null ? into : fresh.apply(graph),
                            fresh.apply(subject),
                            predicate,
                            fresh.apply(object));
        });
        read.prefixes().forEach(transaction.prefixes()::putIfAbsent);
    }

    public void remove(List<Input> inputs) {
        var warned = new AtomicBoolean();
        UnaryOperator<byte[]> stored = term -> TripleTerms.mapBlankNodes(term, blank -> {
            if (!warned.getAndSet(true)) {
                transaction
                        .progress()
                        .warn(
                                "A blank node to be removed matches only the store's node with the same label, as 'ldf export' shows it");
            }
            return DatasetBuffer.withoutScope(blank);
        });
        read(
                inputs,
                (graph, subject, predicate, object) -> transaction
                        .log()
                        .remove(
                                graph == null ? null : stored.apply(graph),
                                stored.apply(subject),
                                predicate,
                                stored.apply(object)));
    }

    private DatasetBuffer read(List<Input> inputs, DatasetBuffer.StatementReceiver receiver) {
        transaction.log().nextStep();
        DatasetBuffer buffer = DatasetBuffer.forwarding(receiver);
        RdfReader.read(
                inputs,
                options,
                transaction.progress(),
                buffer,
                transaction.temporary().newName());
        return buffer;
    }
}
