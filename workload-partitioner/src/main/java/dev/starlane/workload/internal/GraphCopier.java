package dev.starlane.workload.internal;

import dev.starlane.encode.internal.DatasetBuffer;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.TermSource;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.shard.internal.Replica;
import dev.starlane.store.internal.StoredGraph;
import org.apache.jena.graph.Node;

/** Copies triples of one stored graph into a buffer, decoding each term once. Predicates are given by number. */
final class GraphCopier {
    private final DatasetBuffer buffer;
    private final TermDictionary dictionary;
    private final TermSource terms;
    private final int graph;
    private final int[] ids;
    private int lastPredicate;
    private int idPredicate;
    private int lastSubject;
    private int rank;

    GraphCopier(StoredGraph source, DatasetBuffer buffer) {
        this.buffer = buffer;
        this.dictionary = source.triples().dictionary();
        this.terms = dictionary.reader();
        Node name = source.name();
        this.graph = name == null ? DatasetBuffer.DEFAULT_GRAPH : buffer.term(Terms.encode(name));
        this.ids = new int[dictionary.maxId() + 1];
    }

    void add(int subject, int predicate, int object) {
        buffer.add(graph, id(subject), id(dictionary.predicateTerm(predicate)), id(object));
    }

    /** Adds the ID-only copy of a triple. Those with one subject and predicate must follow each other. */
    void addIdOnly(int subject, int predicate) {
        if (predicate != lastPredicate) {
            idPredicate = buffer.term(Terms.encode(Replica.idPredicate(
                    terms.node(dictionary.predicateTerm(predicate)).getURI())));
        }
        rank = predicate == lastPredicate && subject == lastSubject ? rank + 1 : 1;
        lastPredicate = predicate;
        lastSubject = subject;
        buffer.add(graph, id(subject), idPredicate, buffer.term(Terms.encode(Replica.number(rank))));
    }

    private int id(int term) {
        if (ids[term] == 0) {
            int length = terms.read(term);
            ids[term] = buffer.term(terms.bytes(), 0, length);
        }
        return ids[term];
    }
}
