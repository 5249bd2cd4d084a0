package dev.starlane.rdf.internal;

import dev.starlane.hdt.internal.ScannableGraph;
import dev.starlane.hdt.internal.Terms;
import java.io.IOException;
import java.io.OutputStream;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.Set;
import org.apache.jena.datatypes.xsd.XSDDatatype;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.TextDirection;
import org.apache.jena.graph.Triple;
import org.jspecify.annotations.Nullable;

/** Writes a dataset as JSON-LD with full IRIs, a line for each subject. Values stay strings, so none is rounded. */
public final class JsonLdWriter extends SubjectWriter {
    private boolean firstInArray = true;
    private @Nullable Node openPredicate;

    /** Starts the document, which {@link #finish} ends. */
    public JsonLdWriter(OutputStream stream) throws IOException {
        super(Syntax.JSON_LD, stream);
        out.write("{\"@graph\":[");
    }

    /** Adds a graph; the default graph has no name. */
    public void write(ScannableGraph graph, @Nullable Node name) throws IOException {
        if (name != null) {
            startSubject(name);
            out.write(",\"@graph\":[");
            firstInArray = true;
        }
        subjects(graph);
        if (name != null) {
            out.write("\n]}");
            firstInArray = false;
        }
    }

    /** Adds triples of the default graph, in any order. Neighbours with one subject share a line. */
    public void write(Iterator<Triple> triples) throws IOException {
        Node subject = null;
        Set<Node> keys = new HashSet<>();
        while (triples.hasNext()) {
            Triple triple = triples.next();
            Node predicate = triple.getPredicate();
            // An object has each key once, so a predicate that comes back starts another.
            if (!triple.getSubject().equals(subject)
                    || (!predicate.equals(openPredicate) && keys.contains(predicate))) {
                if (subject != null) endSubject();
                subject = triple.getSubject();
                keys.clear();
                startSubject(subject);
            }
            keys.add(predicate);
            statement(predicate, triple.getObject());
        }
        if (subject != null) endSubject();
    }

    public void finish() throws IOException {
        out.write("\n]}\n");
        out.flush();
    }

    @Override
    void startSubject(Node subject) throws IOException {
        out.write(firstInArray ? "\n" : ",\n");
        firstInArray = false;
        member("{\"@id\":", id(subject));
    }

    @Override
    void statement(Node predicate, Node object) throws IOException {
        if (predicate.equals(openPredicate)) {
            out.write(',');
        } else {
            member(openPredicate == null ? "," : "],", id(predicate));
            out.write(":[");
            openPredicate = predicate;
        }
        if (object.isTripleTerm()) {
            throw inexpressible("a triple term, such as the object of <" + Terms.text(predicate) + ">");
        } else if (!object.isLiteral()) {
            member("{\"@id\":", id(object));
        } else {
            member("{\"@value\":", object.getLiteralLexicalForm());
            if (!object.getLiteralLanguage().isEmpty()) {
                member(",\"@language\":", object.getLiteralLanguage());
                TextDirection direction = object.getLiteralBaseDirection();
                if (direction != null) member(",\"@direction\":", direction.direction());
            } else if (!XSDDatatype.XSDstring.getURI().equals(object.getLiteralDatatypeURI())) {
                member(",\"@type\":", absolute(object.getLiteralDatatypeURI()));
            }
        }
        out.write('}');
    }

    @Override
    void endSubject() throws IOException {
        out.write("]}");
        openPredicate = null;
    }

    private String id(Node node) {
        return node.isBlank() ? Terms.text(node) : absolute(node.getURI());
    }

    private void member(String before, String text) throws IOException {
        out.write(before);
        out.write('"');
        int start = 0;
        for (int at = 0; at < text.length(); at++) {
            char c = text.charAt(at);
            // A lone surrogate has no UTF-8 form.
            if (c >= ' ' && c != '"' && c != '\\' && !Character.isSurrogate(c)) continue;
            out.write(text, start, at - start);
            out.write(
                    c == '"' || c == '\\'
                            ? "\\" + c
                            : c == '\n' ? "\\n" : "\\u" + HexFormat.of().toHexDigits(c));
            start = at + 1;
        }
        out.write(text, start, text.length() - start);
        out.write('"');
    }
}
