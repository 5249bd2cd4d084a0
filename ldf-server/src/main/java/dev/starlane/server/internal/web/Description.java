package dev.starlane.server.internal.web;

import static dev.starlane.hdt.internal.TripleCursor.ANY;

import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.QuadCursor;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleCursor;
import dev.starlane.rdf.internal.Prefixes;
import dev.starlane.rdf.internal.RdfXmlWriter;
import dev.starlane.server.internal.Parameters;
import dev.starlane.server.internal.Refusal;
import dev.starlane.server.internal.fragments.PublicTerms;
import dev.starlane.server.internal.fragments.RdfFormat;
import dev.starlane.server.internal.fragments.StatementWriter;
import dev.starlane.store.internal.StoredGraph;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.jspecify.annotations.Nullable;

/**
 * A resource as RDF: the statements of all graphs whose subject is the resource, one of its hash IRIs, or a blank node
 * that these lead to. It is whole or it is refused.
 */
final class Description {
    private static final int MOST_STATEMENTS = 100_000;
    private static final int BYTES_PER_STATEMENT = 200;

    private final Format format;
    private final PublicTerms terms;
    private final Prefixes prefixes;
    private final LongConsumer memory;
    private final Set<ByteBuffer> reached = new HashSet<>();
    private final Queue<byte[]> subjects = new ArrayDeque<>();
    private final Set<Statement> statements = new LinkedHashSet<>();

    /** The syntaxes, the best for a client without a preference first. */
    enum Format {
        TURTLE("Turtle", "ttl"),
        N_TRIPLES("N-Triples", "nt"),
        JSON_LD("JSON-LD", "jsonld"),
        RDF_XML("RDF/XML", "rdf"),
        TRIG("TriG", "trig"),
        N_QUADS("N-Quads", "nq");

        private final String title;
        private final String ending;

        Format(String title, String ending) {
            this.title = title;
            this.ending = ending;
        }

        static Format withEnding(String ending) {
            return Stream.of(values())
                    .filter(format -> format.ending.equals(ending))
                    .findFirst()
                    .orElseThrow(() -> Failures.badInput("The parameter 'format' must be one of "
                            + Stream.of(values()).map(Format::ending).collect(Collectors.joining(", ")) + ", not "
                            + Parameters.quote(ending)));
        }

        String title() {
            return title;
        }

        String ending() {
            return ending;
        }

        String mediaType() {
            return this == RDF_XML
                    ? "application/rdf+xml"
                    : RdfFormat.valueOf(name()).mediaType();
        }

        /** JSON-LD could name graphs too, but most of its readers would then see an empty default graph. */
        boolean hasGraphs() {
            return this == TRIG || this == N_QUADS;
        }
    }

    /** In stored terms, wrapped so that they compare by content. */
    private record Statement(
            ByteBuffer subject,
            ByteBuffer predicate,
            ByteBuffer object,
            @Nullable ByteBuffer graph) {}

    Description(Format format, PublicTerms terms, Prefixes prefixes, LongConsumer memory) {
        this.prefixes = prefixes;
        this.format = format;
        this.terms = terms;
        this.memory = memory;
    }

    /** {@code elsewhere} is the URL at which the triples of a resource that has too many can be had in pages. */
    ByteBuffer write(Node resource, Lookup lookup, Runnable giveWay, String elsewhere) {
        reach(Terms.encode(resource));
        lookup.hashSubjects(resource, MOST_STATEMENTS + 1).forEach(subject -> reach(Terms.encode(subject)));
        List<StoredGraph> tables = Lookup.tablesOf(lookup.store());
        List<TermDictionary.Reader> readers = tables.stream()
                .map(table -> table.triples().dictionary().reader(memory))
                .toList();
        while (!subjects.isEmpty()) {
            byte[] subject = subjects.remove();
            for (int i = 0; i < tables.size(); i++) {
                read(subject, tables.get(i), readers.get(i));
                if (statements.size() > MOST_STATEMENTS) {
                    throw new StarlaneException(
                            StarlaneException.Kind.LIMIT,
                            "The description has more than " + Figures.count(MOST_STATEMENTS)
                                    + " statements; read it in pages, starting at " + elsewhere);
                }
            }
            giveWay.run();
        }
        return format == Format.RDF_XML ? xml() : text();
    }

    private void reach(byte[] subject) {
        if (reached.add(ByteBuffer.wrap(subject))) subjects.add(subject);
    }

    private void read(byte[] subject, StoredGraph table, TermDictionary.Reader reader) {
        int id = reader.locate(subject);
        if (id == 0) return;
        if (format.hasGraphs() && table.triples().hasGraphColumn()) {
            QuadCursor quads = table.triples().quadCursor().open(id, ANY, ANY, ANY);
            while (statements.size() <= MOST_STATEMENTS && quads.next()) {
                add(subject, reader.term(quads.predicate()), reader.term(quads.object()), reader.term(quads.graph()));
            }
            return;
        }
        Node name = table.name();
        byte[] graph = name == null || !format.hasGraphs() ? null : Terms.encode(name);
        TripleCursor triples = table.triples().cursor().open(id, ANY, ANY);
        while (statements.size() <= MOST_STATEMENTS && triples.next()) {
            add(subject, reader.term(triples.predicate()), reader.term(triples.object()), graph);
        }
    }

    private void add(byte[] subject, byte[] predicate, byte[] object, byte @Nullable [] graph) {
        memory.accept(
                (long) BYTES_PER_STATEMENT + predicate.length + object.length + (graph == null ? 0 : graph.length));
        statements.add(new Statement(
                ByteBuffer.wrap(subject),
                ByteBuffer.wrap(predicate),
                ByteBuffer.wrap(object),
                graph == null ? null : ByteBuffer.wrap(graph)));
        if (Terms.isBlank(object, 0, object.length)) reach(object);
    }

    // Each buffer wraps a whole array.
    @SuppressWarnings("ByteBufferBackingArray")
    private byte[] published(ByteBuffer term) {
        return terms.published(term.array());
    }

    private ByteBuffer text() {
        var out = new StatementWriter(RdfFormat.valueOf(format.name()), prefixes, memory);
        for (Statement statement : statements) {
            ByteBuffer graph = statement.graph();
            out.graph(graph == null ? null : published(graph));
            out.triple(published(statement.subject()), published(statement.predicate()), published(statement.object()));
        }
        return out.finish();
    }

    private ByteBuffer xml() {
        var out = new ByteArrayOutputStream() {
            @Override
            public synchronized void write(byte[] bytes, int offset, int length) {
                // The buffer doubles as it grows, and is copied at the end.
                memory.accept(3L * length);
                super.write(bytes, offset, length);
            }
        };
        try {
            RdfXmlWriter.write(
                    statements.stream()
                            .map(statement -> Triple.create(
                                    Terms.decode(published(statement.subject())),
                                    Terms.decode(published(statement.predicate())),
                                    Terms.decode(published(statement.object()))))
                            .iterator(),
                    out,
                    what -> new Refusal(
                            406, "RDF/XML cannot hold " + what + "; ask for another format, such as Turtle"));
        } catch (IOException e) {
            throw Failures.io("write RDF/XML", e);
        }
        return ByteBuffer.wrap(out.toByteArray());
    }
}
