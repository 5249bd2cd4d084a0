package dev.starlane.cli;

import dev.starlane.hdt.internal.ScannableGraph;
import dev.starlane.hdt.internal.Subgraph;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.rdf.internal.JsonLdWriter;
import dev.starlane.rdf.internal.Prefixes;
import dev.starlane.rdf.internal.RdfWriter;
import dev.starlane.rdf.internal.RdfXmlWriter;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoredGraph;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import org.apache.jena.vocabulary.RDF;
import org.rdfhdt.hdt.hdt.HDT;

/** The values of {@code ldf export --format}. */
enum ExportFormat {
    NT,
    NQ,
    TTL,
    TRIG,
    RDF,
    JSONLD,
    HDT;

    /** The format that a file's extension stands for. */
    static Optional<ExportFormat> ofExtension(String extension) {
        return Optional.ofNullable(
                switch (extension) {
                    case "nt", "ntriples" -> NT;
                    case "nq", "nquads" -> NQ;
                    case "ttl", "turtle", "n3" -> TTL;
                    case "trig" -> TRIG;
                    case "rdf", "rdfxml", "rdfs", "owl", "xml" -> RDF;
                    case "jsonld", "json" -> JSONLD;
                    case "hdt" -> HDT;
                    default -> null;
                });
    }

    String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    boolean holdsNamedGraphs() {
        return this == NQ || this == TRIG || this == JSONLD;
    }

    /**
     * Writes one document with some of a store's graphs, by number. If the format does not hold named graphs, there is
     * one graph, and its name is left out.
     *
     * @param defaultGraph what is written for number 0
     */
    void write(Store store, StoredGraph defaultGraph, int first, int last, OutputStream out) throws IOException {
        IntFunction<ScannableGraph> graph = number -> number == 0 ? defaultGraph.triples() : store.inputGraph(number);
        var text = new RdfWriter(out);
        if (this == TTL || this == TRIG) text.writePrefixes(prefixesOf(store));
        switch (this) {
            case NT -> text.writeLines(graph.apply(first), null);
            case TTL -> text.writeTurtle(graph.apply(first), null);
            case RDF -> RdfXmlWriter.write(graph.apply(first), out);
            case HDT -> writeHdt(first == 0 ? defaultGraph : store.tableOf(first), first, out);
            case NQ -> {
                for (int i = first; i <= last; i++) text.writeLines(graph.apply(i), store.graphName(i));
            }
            case TRIG -> {
                for (int i = first; i <= last; i++) text.writeTurtle(graph.apply(i), store.graphName(i));
            }
            case JSONLD -> {
                var json = new JsonLdWriter(out);
                for (int i = first; i <= last; i++) json.write(graph.apply(i), store.graphName(i));
                json.finish();
            }
        }
    }

    /** The store's own, and the well-known ones whose namespace has no name among those and starts an IRI of the store. */
    private static Map<String, String> prefixesOf(Store store) {
        Map<String, String> prefixes = new HashMap<>(store.prefixes());
        Prefixes.wellKnown().asMap().forEach((name, namespace) -> {
            boolean used = store.tables().stream()
                    .map(table -> table.triples().dictionary())
                    .anyMatch(terms ->
                            terms.reader().startingWith(Terms.bytes(namespace)).ceiling(1) <= terms.maxId());
            if (used && !prefixes.containsValue(namespace)) prefixes.putIfAbsent(name, namespace);
        });
        return prefixes;
    }

    private static void writeHdt(StoredGraph table, int number, OutputStream out) throws IOException {
        if (table.triples().hasGraphColumn()) {
            Subgraph.ofNamedGraph(table.triples(), number).writeTo(out);
            return;
        }
        try (var hdt = table.openHdt()) {
            Channels.newInputStream(hdt).transferTo(out);
        }
    }
}
