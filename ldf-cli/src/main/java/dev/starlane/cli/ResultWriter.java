package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.client.QueryRun;
import dev.starlane.client.Solutions;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.protocol.internal.Repertoire;
import dev.starlane.protocol.internal.TextResults;
import dev.starlane.rdf.internal.JsonLdWriter;
import dev.starlane.rdf.internal.Prefixes;
import java.io.IOException;
import java.io.OutputStream;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.jena.atlas.iterator.Iter;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.query.Query;
import org.apache.jena.rdf.model.impl.Util;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFFormat;
import org.apache.jena.riot.resultset.ResultSetLang;
import org.apache.jena.riot.system.PrefixMap;
import org.apache.jena.riot.system.PrefixMapFactory;
import org.apache.jena.riot.system.StreamRDF;
import org.apache.jena.riot.system.StreamRDFWriter;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.engine.binding.BindingFactory;
import org.apache.jena.sparql.exec.RowSetStream;
import org.apache.jena.sparql.resultset.ResultsWriter;
import org.apache.jena.vocabulary.RDF;
import org.jspecify.annotations.Nullable;

/** Writes one query's answer as it arrives. Triples in a format for rows become three columns. */
final class ResultWriter {
    private static final List<Var> TRIPLE_COLUMNS =
            List.of(Var.alloc("subject"), Var.alloc("predicate"), Var.alloc("object"));

    /** Turtle declares the prefixes that this many triples use, and can then stream. */
    private static final int TRIPLES_SAMPLED = 1000;

    /**
     * The flags that shape an answer.
     *
     * @param shorten whether tables and Turtle use prefixes that the query does not; null is only on a terminal
     */
    record Style(boolean spreadsheetSafe, @Nullable Boolean shorten) {}

    private final ResultFormat format;
    private final Style style;
    private final Screen screen;
    private final Supplier<Prefixes> known;
    private final Repertoire repertoire;
    private final AtomicLong rows = new AtomicLong();

    /** The {@code known} prefixes are asked for only once the query has run, when that takes no request. */
    ResultWriter(ResultFormat format, Style style, Screen screen, Supplier<Prefixes> known) {
        this.format = format;
        this.style = style;
        this.screen = screen;
        this.known = known;
        this.repertoire = format == ResultFormat.XML
                ? Repertoire.ofXml(Failures::badInput)
                : Repertoire.ofUtf8(Failures::badInput);
    }

    /** The rows or triples so far. Any thread may ask. */
    long rows() {
        return rows.get();
    }

    void write(QueryRun run, OutputStream out) throws IOException {
        Query query = run.query();
        boolean rdf = format.holdsTriples();
        if (rdf && (query.isSelectType() || query.isAskType())) {
            throw Failures.badInput("--format " + format.extension() + " is for CONSTRUCT and DESCRIBE; for "
                    + query.queryType() + " use table, tsv, csv, json or xml");
        }
        if (query.isAskType()) {
            writeBoolean(run.ask(), out);
        } else if (query.isSelectType()) {
            Solutions solutions = run.select();
            writeRows(solutions.getResultVars(), counted(solutions), query, out);
        } else if (rdf) {
            writeTriples(counted(run.triples()), query, out);
        } else {
            writeRows(
                    TRIPLE_COLUMNS,
                    Iter.map(
                            counted(run.triples()),
                            triple -> BindingFactory.binding(
                                    TRIPLE_COLUMNS.get(0),
                                    triple.getSubject(),
                                    TRIPLE_COLUMNS.get(1),
                                    triple.getPredicate(),
                                    TRIPLE_COLUMNS.get(2),
                                    triple.getObject())),
                    query,
                    out);
        }
    }

    private <T> Iterator<T> counted(Iterator<T> results) {
        // A query that fails at once, as when the server is down, should print not even a header.
        var unused = results.hasNext();
        return Iter.map(results, result -> {
            rows.incrementAndGet();
            return result;
        });
    }

    private void writeBoolean(boolean answer, OutputStream out) throws IOException {
        rows.set(1);
        if (format == ResultFormat.TABLE) {
            out.write((answer + "\n").getBytes(UTF_8));
        } else {
            jenaWriter().write(out, answer);
        }
    }

    private void writeRows(List<Var> variables, Iterator<Binding> bindings, Query query, OutputStream out)
            throws IOException {
        if (format != ResultFormat.TSV && format != ResultFormat.TABLE) {
            bindings = Iter.map(bindings, repertoire::checked);
        }
        switch (format) {
            case TABLE ->
                new TableWriter(
                                variables,
                                prefixMap(query),
                                screen.output()
                                        ? OptionalInt.of(screen.columns().getAsInt())
                                        : OptionalInt.empty())
                        .write(bindings, out);
            case TSV -> TextResults.TSV.write(variables, bindings, out);
            case CSV ->
                (style.spreadsheetSafe ? TextResults.SPREADSHEET_SAFE_CSV : TextResults.CSV)
                        .write(variables, bindings, out);
            default -> jenaWriter().write(out, RowSetStream.create(variables, bindings));
        }
    }

    private ResultsWriter jenaWriter() {
        Lang lang = switch (format) {
            case CSV -> ResultSetLang.RS_CSV;
            case JSON -> ResultSetLang.RS_JSON;
            case XML -> ResultSetLang.RS_XML;
            default -> ResultSetLang.RS_TSV;
        };
        return ResultsWriter.create().lang(lang).build();
    }

    private void writeTriples(Iterator<Triple> triples, Query query, OutputStream out) throws IOException {
        if (format == ResultFormat.JSONLD) {
            var json = new JsonLdWriter(out);
            json.write(triples);
            json.finish();
            return;
        }
        List<Triple> first = format == ResultFormat.TTL && shortens() ? Iter.take(triples, TRIPLES_SAMPLED) : List.of();
        StreamRDF stream = StreamRDFWriter.getWriterStream(
                out, format == ResultFormat.TTL ? RDFFormat.TURTLE_BLOCKS : RDFFormat.NTRIPLES);
        stream.start();
        query.getPrefixMapping().getNsPrefixMap().forEach(stream::prefix);
        if (!first.isEmpty()) undeclaredIn(first, query).forEach(stream::prefix);
        Iter.concat(first.iterator(), triples).forEachRemaining(triple -> stream.triple(repertoire.checked(triple)));
        stream.finish();
    }

    private boolean shortens() {
        return Objects.requireNonNullElse(style.shorten, screen.output());
    }

    private PrefixMap prefixMap(Query query) {
        PrefixMap map = PrefixMapFactory.createForOutput(query.getPrefixMapping());
        if (shortens()) undeclared(query).forEach(map::add);
        return map;
    }

    /** The known prefixes whose names and namespaces the query leaves free, one for each namespace. */
    private Map<String, String> undeclared(Query query) {
        Map<String, String> declared = query.getPrefixMapping().getNsPrefixMap();
        Set<String> named = new HashSet<>(declared.values());
        Map<String, String> free = new TreeMap<>();
        known.get().asMap().forEach((name, namespace) -> {
            if (!declared.containsKey(name) && named.add(namespace)) free.put(name, namespace);
        });
        return free;
    }

    private Map<String, String> undeclaredIn(List<Triple> triples, Query query) {
        Map<String, String> free = undeclared(query);
        Prefixes candidates = Prefixes.NONE.with(free);
        free.keySet()
                .retainAll(triples.stream()
                        .flatMap(ResultWriter::iris)
                        .flatMap(iri -> candidates.shorten(iri).stream())
                        .map(name -> name.substring(0, name.indexOf(':')))
                        .collect(Collectors.toSet()));
        return free;
    }

    /** Those that Turtle writes out; it has the word "a" for a type. */
    private static Stream<String> iris(Triple triple) {
        Stream<Node> predicate = Stream.of(triple.getPredicate()).filter(node -> !node.equals(RDF.Nodes.type));
        return Stream.concat(predicate, Stream.of(triple.getSubject(), triple.getObject()))
                .flatMap(node -> {
                    if (node.isTripleTerm()) return iris(node.getTriple());
                    if (node.isURI()) return Stream.of(node.getURI());
                    boolean typed = node.isLiteral()
                            && !Util.isSimpleString(node)
                            && node.getLiteralLanguage().isEmpty();
                    return typed ? Stream.of(node.getLiteralDatatypeURI()) : Stream.empty();
                });
    }
}
