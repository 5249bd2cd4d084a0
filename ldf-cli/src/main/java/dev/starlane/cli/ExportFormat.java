package dev.starlane.cli;

import dev.starlane.rdf.internal.JsonLdWriter;
import dev.starlane.rdf.internal.RdfWriter;
import dev.starlane.rdf.internal.RdfXmlWriter;
import dev.starlane.store.internal.StoredGraph;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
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

    /** Writes one document. If the format does not hold named graphs, there is one graph, and its name is left out. */
    void write(List<StoredGraph> graphs, OutputStream out) throws IOException {
        StoredGraph first = graphs.get(0);
        var text = new RdfWriter(out);
        switch (this) {
            case NT -> text.writeLines(first.triples(), null);
            case TTL -> text.writeTurtle(first.triples(), null);
            case RDF -> RdfXmlWriter.write(first.triples(), out);
            case HDT -> {
                try (var hdt = first.openHdt()) {
                    Channels.newInputStream(hdt).transferTo(out);
                }
            }
            case NQ -> {
                for (StoredGraph graph : graphs) text.writeLines(graph.triples(), graph.name());
            }
            case TRIG -> {
                for (StoredGraph graph : graphs) text.writeTurtle(graph.triples(), graph.name());
            }
            case JSONLD -> {
                var json = new JsonLdWriter(out);
                for (StoredGraph graph : graphs) json.write(graph.triples(), graph.name());
                json.finish();
            }
        }
    }
}
