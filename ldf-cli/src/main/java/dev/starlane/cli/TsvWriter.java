package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.jena.datatypes.xsd.XSDDatatype;
import org.apache.jena.graph.Node;
import org.apache.jena.riot.out.NodeFmtLib;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.binding.Binding;

/** SPARQL's TSV results with every term in full N-Triples form. Jena's writer abbreviates numbers, and is slower. */
final class TsvWriter {
    private static final int FLUSH_CHARS = 32 * 1024;

    private TsvWriter() {}

    static void write(List<Var> variables, Iterator<Binding> rows, OutputStream out) throws IOException {
        var text = new StringBuilder(variables.stream().map(Var::toString).collect(Collectors.joining("\t", "", "\n")));
        while (rows.hasNext()) {
            Binding row = rows.next();
            for (int i = 0; i < variables.size(); i++) {
                if (i > 0) text.append('\t');
                Node node = row.get(variables.get(i));
                if (node != null) append(node, text);
            }
            text.append('\n');
            if (text.length() > FLUSH_CHARS) {
                out.write(text.toString().getBytes(UTF_8));
                text.setLength(0);
            }
        }
        out.write(text.toString().getBytes(UTF_8));
    }

    private static void append(Node node, StringBuilder text) {
        if (node.isURI() && isPlain(node.getURI(), true)) {
            text.append('<').append(node.getURI()).append('>');
        } else if (node.isLiteral()
                && node.getLiteralDatatype().equals(XSDDatatype.XSDstring)
                && isPlain(node.getLiteralLexicalForm(), false)) {
            text.append('"').append(node.getLiteralLexicalForm()).append('"');
        } else {
            text.append(NodeFmtLib.strNT(node));
        }
    }

    /** Whether text needs no escape, which is nearly always so. */
    private static boolean isPlain(String text, boolean iri) {
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c < ' '
                    || c == '"'
                    || c == '\\'
                    || (iri && (c == ' ' || c == '<' || c == '>' || c == '^' || c == '`' || (c >= '{' && c <= '}')))) {
                return false;
            }
        }
        return true;
    }
}
