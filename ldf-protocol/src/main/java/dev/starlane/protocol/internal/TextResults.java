package dev.starlane.protocol.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.jena.datatypes.xsd.XSDDatatype;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.riot.out.NodeFmtLib;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.binding.Binding;

/**
 * SPARQL's TSV and CSV results. Jena's TSV writer abbreviates numbers and is slower, and its CSV writer drops the
 * {@code _:} from blank nodes.
 */
public enum TextResults {
    /** Every term in full N-Triples form. */
    TSV,
    CSV,
    /** CSV in which an apostrophe marks as text any cell that a spreadsheet would run as a formula. */
    SPREADSHEET_SAFE_CSV;

    private static final int FLUSH_CHARS = 32 * 1024;
    private static final Pattern FORMULA = Pattern.compile("[\\t\\r]|\\s*[-=+@]");
    private static final Pattern NUMBER =
            Pattern.compile("[-+](?:[0-9]++(?:\\.[0-9]++)?|\\.[0-9]++)(?:[eE][-+]?[0-9]++)?");

    /** Writes the rows as they arrive. Does not close the stream. */
    public void write(List<Var> variables, Iterator<Binding> rows, OutputStream out) throws IOException {
        String separator = this == TSV ? "\t" : ",";
        String lineEnd = this == TSV ? "\n" : "\r\n";
        var text = new StringBuilder(variables.stream()
                .map(this == TSV ? Var::toString : Var::getVarName)
                .collect(Collectors.joining(separator, "", lineEnd)));
        while (rows.hasNext()) {
            Binding row = rows.next();
            for (int i = 0; i < variables.size(); i++) {
                if (i > 0) text.append(separator);
                Node node = row.get(variables.get(i));
                if (node == null) continue;
                if (this == TSV) {
                    appendTerm(node, text);
                } else {
                    appendCell(node, text);
                }
            }
            if (text.append(lineEnd).length() > FLUSH_CHARS) {
                out.write(text.toString().getBytes(UTF_8));
                text.setLength(0);
            }
        }
        out.write(text.toString().getBytes(UTF_8));
    }

    private void appendCell(Node node, StringBuilder text) {
        String cell = node.isLiteral() ? node.getLiteralLexicalForm() : csvTerm(node);
        if (this == SPREADSHEET_SAFE_CSV
                && FORMULA.matcher(cell).lookingAt()
                && !NUMBER.matcher(cell).matches()) {
            cell = "'" + cell;
        }
        // Some locales' spreadsheets also split at a semicolon or a tab, which would start a new cell.
        String special = this == CSV ? "\",\r\n" : "\",\r\n;\t";
        boolean quoted = cell.isEmpty() || cell.chars().anyMatch(c -> special.indexOf(c) >= 0);
        text.append(quoted ? quoted(cell) : cell);
    }

    /** Inside a triple term a literal always has quotes, and those of the cell come on top. */
    private static String csvTerm(Node node) {
        if (node.isURI()) return node.getURI();
        if (node.isLiteral()) return quoted(node.getLiteralLexicalForm());
        if (node.isBlank()) return NodeFmtLib.strNT(node);
        Triple triple = node.getTriple();
        return "<<( " + csvTerm(triple.getSubject()) + ' ' + csvTerm(triple.getPredicate()) + ' '
                + csvTerm(triple.getObject()) + " )>>";
    }

    private static String quoted(String text) {
        return '"' + text.replace("\"", "\"\"") + '"';
    }

    private static void appendTerm(Node node, StringBuilder text) {
        if (node.isURI() && isPlain(node.getURI(), true)) {
            text.append('<').append(node.getURI()).append('>');
        } else if (node.isLiteral()
                && node.getLiteralDatatype().equals(XSDDatatype.XSDstring)
                && isPlain(node.getLiteralLexicalForm(), false)) {
            text.append('"').append(node.getLiteralLexicalForm()).append('"');
        } else {
            text.append(escaped(node));
        }
    }

    /** A term in N-Triples form, with an escape also for half of a surrogate pair, which UTF-8 cannot encode. */
    private static String escaped(Node node) {
        String term = NodeFmtLib.strNT(node);
        if (term.codePoints().noneMatch(Repertoire::isSurrogate)) return term;
        return term.codePoints()
                .mapToObj(
                        point -> Repertoire.isSurrogate(point) ? "\\u%04X".formatted(point) : Character.toString(point))
                .collect(Collectors.joining());
    }

    /** Whether text needs no escape, which is nearly always so. */
    private static boolean isPlain(String text, boolean iri) {
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c < ' '
                    || Character.isSurrogate(c)
                    || c == '"'
                    || c == '\\'
                    || (iri && (c == ' ' || c == '<' || c == '>' || c == '^' || c == '`' || (c >= '{' && c <= '}')))) {
                return false;
            }
        }
        return true;
    }
}
