package dev.starlane.server.internal.sparql;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.TermSpace;
import dev.starlane.engine.internal.sparql.Evaluation;
import dev.starlane.hdt.internal.TripleTerms;
import dev.starlane.protocol.internal.FragmentIris;
import dev.starlane.protocol.internal.Repertoire;
import dev.starlane.protocol.internal.TextResults;
import dev.starlane.rdf.internal.Prefixes;
import dev.starlane.rdf.internal.RdfXmlWriter;
import dev.starlane.server.internal.Refusal;
import dev.starlane.server.internal.fragments.RdfFormat;
import dev.starlane.server.internal.fragments.StatementWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.jena.atlas.iterator.Iter;
import org.apache.jena.graph.Triple;
import org.apache.jena.query.Query;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.resultset.ResultSetLang;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.exec.RowSetStream;
import org.apache.jena.sparql.resultset.ResultsWriter;

/** Writes one query's answer, as it is computed, in the format that the client prefers. */
final class Answer {
    private static final String RDF_XML = "application/rdf+xml";
    private static final String SPREADSHEET_CSV = "text/vnd.starlane.spreadsheet+csv";

    /** Turtle declares its new prefixes ahead of each piece of about this size, so a short answer has them at its top. */
    private static final int PIECE_BYTES = 8192;

    private record TableFormat(String mediaType, Lang lang) {}

    private static final List<TableFormat> TABLES = List.of(
            new TableFormat("application/sparql-results+json", ResultSetLang.RS_JSON),
            new TableFormat("application/sparql-results+xml", ResultSetLang.RS_XML),
            new TableFormat("text/tab-separated-values", ResultSetLang.RS_TSV),
            new TableFormat("text/csv", ResultSetLang.RS_CSV),
            new TableFormat(SPREADSHEET_CSV, ResultSetLang.RS_CSV),
            new TableFormat("application/json", ResultSetLang.RS_JSON),
            new TableFormat("application/xml", ResultSetLang.RS_XML));
    private static final List<String> GRAPHS = Stream.concat(
                    RdfFormat.TURTLE_FIRST.stream().map(RdfFormat::mediaType), Stream.of(RDF_XML))
            .toList();

    private final Query query;
    private final Prefixes prefixes;
    private final String mediaType;

    /** Turtle uses the query's prefixes, and then the dataset's. */
    Answer(Query query, QueryOptions options, Prefixes prefixes) {
        this.prefixes = prefixes;
        this.query = query;
        this.mediaType = options.mediaType(
                query.isSelectType() || query.isAskType()
                        ? TABLES.stream().map(TableFormat::mediaType).toList()
                        : GRAPHS);
    }

    String mediaType() {
        return mediaType;
    }

    void write(Evaluation evaluation, QueryContext context, OutputStream out) throws IOException {
        if (query.isAskType()) {
            ResultsWriter.create().lang(tableLang()).write(out, evaluation.ask());
        } else if (query.isSelectType()) {
            writeTable(each(evaluation.select(), context.terms()::binding), out);
        } else if (mediaType.equals(RDF_XML)) {
            writeXml(evaluation.triples(), context.terms(), out);
        } else {
            writeTriples(evaluation.triples(), context.terms(), out);
        }
    }

    private Lang tableLang() {
        return TABLES.stream()
                .filter(format -> format.mediaType().equals(mediaType))
                .findFirst()
                .orElseThrow()
                .lang();
    }

    private void writeTable(Iterator<Binding> rows, OutputStream out) throws IOException {
        Lang lang = tableLang();
        if (!lang.equals(ResultSetLang.RS_TSV)) {
            Repertoire repertoire = lang.equals(ResultSetLang.RS_XML)
                    ? Repertoire.ofXml(Answer::notAcceptable)
                    : Repertoire.ofUtf8(Answer::notAcceptable);
            rows = Iter.map(rows, repertoire::checked);
        }
        if (mediaType.startsWith("text/")) {
            TextResults csv = mediaType.equals(SPREADSHEET_CSV) ? TextResults.SPREADSHEET_SAFE_CSV : TextResults.CSV;
            (lang.equals(ResultSetLang.RS_CSV) ? csv : TextResults.TSV).write(query.getProjectVars(), rows, out);
        } else {
            ResultsWriter.create().lang(lang).write(out, RowSetStream.create(query.getProjectVars(), rows));
        }
    }

    private static Refusal notAcceptable(String message) {
        return new Refusal(406, message);
    }

    private static <T> Iterator<T> each(Rows rows, BiFunction<Batch, Integer, T> decoder) {
        return Iter.flatMap(
                Stream.generate(rows::next).takeWhile(Objects::nonNull).iterator(),
                batch -> IntStream.range(0, batch.size())
                        .mapToObj(row -> decoder.apply(batch, row))
                        .iterator());
    }

    private void writeTriples(Rows triples, TermSpace terms, OutputStream out) throws IOException {
        var writer = new StatementWriter(
                RdfFormat.TURTLE_FIRST.get(GRAPHS.indexOf(mediaType)),
                prefixes.with(new TreeMap<>(query.getPrefixMapping().getNsPrefixMap())),
                bytes -> {});
        IntFunction<byte[]> term = id -> TripleTerms.mapBlankNodes(terms.term(id), Answer::plainLabel);
        for (Batch batch = triples.next(); batch != null; batch = triples.next()) {
            int[][] ids = batch.columns();
            for (int row = 0; row < batch.size(); row++) {
                writer.triple(term.apply(ids[0][row]), term.apply(ids[1][row]), term.apply(ids[2][row]));
                if (writer.size() >= PIECE_BYTES) writer.drainTo(out);
            }
        }
        writer.finish();
        writer.drainTo(out);
    }

    /** A stored label may have characters that no syntax allows in one. Different labels stay different. */
    private static byte[] plainLabel(byte[] node) {
        return ("_:b"
                        + FragmentIris.encoded(node, 2, node.length)
                                .replace("_", "%5F")
                                .replace('%', '_'))
                .getBytes(US_ASCII);
    }

    private static void writeXml(Rows triples, TermSpace terms, OutputStream out) throws IOException {
        Repertoire xml = Repertoire.ofXml(Answer::notAcceptable);
        RdfXmlWriter.write(
                each(
                        triples,
                        (batch, row) -> xml.checked(Triple.create(
                                terms.node(batch.columns()[0][row]),
                                terms.node(batch.columns()[1][row]),
                                terms.node(batch.columns()[2][row])))),
                out,
                what -> notAcceptable("RDF/XML cannot express this answer, which has " + what + "; ask for Turtle"));
    }
}
