package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.hdt.internal.Digests;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.apache.jena.datatypes.xsd.XSDDatatype;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.exec.QueryExec;
import org.apache.jena.sparql.exec.RowSet;

/** Compares results with those of Jena in memory, and with the digests of workload files. */
final class Answers {
    private Answers() {}

    /** Rows as sorted lines: terms in N-Triples form by variable name, with every blank node as {@code _:}. */
    static List<String> lines(RowSet rows) {
        return linesInOrder(rows).stream()
                .map(line -> line.getBytes(UTF_8))
                .sorted(Arrays::compareUnsigned)
                .map(line -> new String(line, UTF_8))
                .toList();
    }

    static List<String> linesInOrder(RowSet rows) {
        List<Var> variables = rows.getResultVars().stream()
                .sorted(Comparator.comparing(Var::getVarName))
                .toList();
        List<String> lines = new ArrayList<>();
        rows.forEachRemaining(row -> lines.add(variables.stream()
                .map(variable -> text(row.get(variable)))
                .collect(Collectors.joining("\t", "", "\n"))));
        rows.close();
        return lines;
    }

    static String digest(List<String> lines) {
        return Digests.of(String.join("", lines)).substring(0, 16);
    }

    static List<String> ofJena(String query, DatasetGraph data) {
        return lines(QueryExec.dataset(data).query(query).select());
    }

    static String text(Node node) {
        if (node == null) return "";
        if (node.isBlank()) return "_:";
        if (node.isTripleTerm()) {
            Triple triple = node.getTriple();
            return "<<( " + text(triple.getSubject()) + " " + text(triple.getPredicate()) + " "
                    + text(triple.getObject()) + " )>>";
        }
        if (node.isURI()) return "<" + node.getURI() + ">";
        String quoted = '"'
                + node.getLiteralLexicalForm()
                        .replace("\\", "\\\\")
                        .replace("\"", "\\\"")
                        .replace("\n", "\\n")
                        .replace("\r", "\\r")
                        .replace("\t", "\\t")
                + '"';
        if (!node.getLiteralLanguage().isEmpty()) {
            return quoted + "@" + node.getLiteralLanguage().toLowerCase(Locale.ROOT)
                    + (node.getLiteralBaseDirection() == null
                            ? ""
                            : "--" + node.getLiteralBaseDirection().direction());
        }
        return node.getLiteralDatatype().equals(XSDDatatype.XSDstring)
                ? quoted
                : quoted + "^^<" + node.getLiteralDatatypeURI() + ">";
    }
}
