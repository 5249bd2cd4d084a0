package dev.starlane.workload.internal.method;

import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleCursor;
import dev.starlane.shard.internal.Feature;

/** Visits a graph's triples predicate by predicate, and numbers them in that order from 0. Safe to share. */
public final class PredicateScan {
    private final IndexedGraph graph;
    private final int[] firstOrdinals;

    /** Receives a triple's term IDs and its ordinal. The triples of a subject follow each other. */
    public interface Visitor {
        void visit(int subject, int object, int ordinal);
    }

    public PredicateScan(IndexedGraph graph) {
        this.graph = graph;
        this.firstOrdinals = new int[graph.dictionary().predicateCount() + 2];
        for (int predicate = 1; predicate <= predicates(); predicate++) {
            firstOrdinals[predicate + 1] =
                    firstOrdinals[predicate] + open(predicate).count();
        }
    }

    public IndexedGraph graph() {
        return graph;
    }

    /** The predicate numbers run from 1 to this. */
    public int predicates() {
        return graph.dictionary().predicateCount();
    }

    public String iri(int predicate) {
        return graph.dictionary()
                .reader()
                .node(graph.dictionary().predicateTerm(predicate))
                .getURI();
    }

    /** A predicate's number, or 0 if the graph lacks it. */
    public int numberOf(String iri) {
        return graph.dictionary().predicateNumber(graph.dictionary().reader().locate(Terms.bytes(iri)));
    }

    public void forEach(int predicate, Visitor visitor) {
        int ordinal = firstOrdinals[predicate];
        for (TripleCursor triples = open(predicate); triples.next(); ) {
            visitor.visit(triples.subject(), triples.object(), ordinal++);
        }
    }

    public void forEach(Feature feature, Visitor visitor) {
        int predicate = numberOf(feature.predicate());
        if (predicate == 0) return;
        String wanted = feature.object();
        int id = wanted == null ? 0 : graph.dictionary().reader().locate(Terms.bytes(wanted));
        forEach(predicate, (subject, object, ordinal) -> {
            if (wanted == null || object == id) visitor.visit(subject, object, ordinal);
        });
    }

    private TripleCursor open(int predicate) {
        return graph.cursor().open(TripleCursor.ANY, graph.dictionary().predicateTerm(predicate), TripleCursor.ANY);
    }
}
