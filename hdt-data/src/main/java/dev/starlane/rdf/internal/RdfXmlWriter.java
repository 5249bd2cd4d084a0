package dev.starlane.rdf.internal;

import dev.starlane.hdt.internal.ScannableGraph;
import dev.starlane.hdt.internal.TermSource;
import dev.starlane.hdt.internal.Terms;
import java.io.IOException;
import java.io.OutputStream;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import javax.xml.namespace.QName;
import org.apache.jena.datatypes.xsd.XSDDatatype;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.TextDirection;
import org.apache.jena.graph.Triple;
import org.apache.jena.util.SplitIRI;
import org.apache.jena.vocabulary.RDF;
import org.jspecify.annotations.Nullable;

/** Writes a graph as RDF/XML, with a description for each subject. */
public final class RdfXmlWriter extends SubjectWriter {
    private static final String RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";

    /** These mean something else as elements, or are forbidden there. */
    private static final Set<String> SYNTAX_NAMES = Set.of(
            "RDF",
            "ID",
            "about",
            "parseType",
            "resource",
            "nodeID",
            "datatype",
            "Description",
            "li",
            "aboutEach",
            "aboutEachPrefix",
            "bagID",
            "annotation",
            "annotationNodeID");

    /** On the elements that need it, so that a graph without RDF 1.2's terms stays RDF/XML 1.1. */
    private static final String VERSION = " rdf:version=\"1.2\"";

    /** The names of the predicates whose namespaces the root declares. */
    private final Map<Node, String> elements = new HashMap<>();

    private RdfXmlWriter(OutputStream stream) {
        super(Syntax.RDF_XML, stream);
    }

    private RdfXmlWriter(OutputStream stream, Function<String, RuntimeException> refusal) {
        super(stream, refusal);
    }

    /** Writes a whole document. A predicate that no element can stand for is refused before anything is written. */
    public static void write(ScannableGraph graph, OutputStream stream) throws IOException {
        var writer = new RdfXmlWriter(stream);
        TermSource terms = graph.dictionary().reader();
        writer.start(
                graph.predicates().mapToObj(id -> Terms.decode(terms.term(id))).toList());
        writer.subjects(graph);
        writer.finish();
    }

    /** Writes triples as they come; {@code refusal} makes the failure from a description of what RDF/XML cannot hold. */
    public static void write(Iterator<Triple> triples, OutputStream stream, Function<String, RuntimeException> refusal)
            throws IOException {
        var writer = new RdfXmlWriter(stream, refusal);
        writer.start(List.of());
        Node subject = null;
        while (triples.hasNext()) {
            Triple triple = triples.next();
            if (!triple.getSubject().equals(subject)) {
                if (subject != null) writer.endSubject();
                subject = triple.getSubject();
                writer.startSubject(subject);
            }
            writer.statement(triple.getPredicate(), triple.getObject());
        }
        if (subject != null) writer.endSubject();
        writer.finish();
    }

    private void start(List<Node> predicates) throws IOException {
        Map<String, String> prefixes = new LinkedHashMap<>(Map.of(RDF, "rdf"));
        for (Node predicate : predicates) {
            QName name = name(predicate);
            prefixes.putIfAbsent(name.getNamespaceURI(), "ns" + prefixes.size());
            elements.put(predicate, prefixes.get(name.getNamespaceURI()) + ":" + name.getLocalPart());
        }
        out.write("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<rdf:RDF");
        for (var prefix : prefixes.entrySet()) attribute("\n    xmlns:" + prefix.getValue(), prefix.getKey());
        out.write(">\n");
    }

    private void finish() throws IOException {
        out.write("</rdf:RDF>\n");
        out.flush();
    }

    @SuppressWarnings("deprecation") // Its successor allows names of XML 1.1, which many parsers refuse.
    private QName name(Node predicate) {
        String iri = absolute(Terms.text(predicate));
        int split = SplitIRI.splitXML10(iri);
        String namespace = iri.substring(0, split);
        String local = iri.substring(split);
        if (local.isEmpty() || (namespace.equals(RDF) && SYNTAX_NAMES.contains(local))) {
            throw inexpressible("the predicate <" + iri + ">, for which there is no element name");
        }
        return new QName(namespace, local);
    }

    @Override
    void startSubject(Node subject) throws IOException {
        out.write("  <rdf:Description");
        reference(" rdf:about", subject);
        out.write(">\n");
    }

    @Override
    void statement(Node predicate, Node object) throws IOException {
        String element = elements.get(predicate);
        if (element == null) {
            QName name = name(predicate);
            element = "ns:" + name.getLocalPart();
            attribute("    <" + element + " xmlns:ns", name.getNamespaceURI());
        } else {
            out.write("    <" + element);
        }
        if (object.isTripleTerm()) {
            out.write(VERSION + " rdf:parseType=\"Triple\">\n");
            startSubject(object.getTriple().getSubject());
            statement(object.getTriple().getPredicate(), object.getTriple().getObject());
            endSubject();
            out.write("    </" + element + ">\n");
        } else if (object.isLiteral()) {
            literal(object);
            out.write("</" + element + ">\n");
        } else {
            reference(" rdf:resource", object);
            out.write("/>\n");
        }
    }

    private void literal(Node literal) throws IOException {
        if (!literal.getLiteralLanguage().isEmpty()) {
            attribute(" xml:lang", literal.getLiteralLanguage());
        } else if (!XSDDatatype.XSDstring.getURI().equals(literal.getLiteralDatatypeURI())) {
            attribute(" rdf:datatype", absolute(literal.getLiteralDatatypeURI()));
        }
        TextDirection direction = literal.getLiteralBaseDirection();
        if (direction != null) {
            attribute(VERSION + " xmlns:its", RdfXmlParser.ITS);
            attribute(" its:version=\"2.0\" its:dir", direction.direction());
        }
        out.write('>');
        text(literal.getLiteralLexicalForm(), false);
    }

    @Override
    void endSubject() throws IOException {
        out.write("  </rdf:Description>\n");
    }

    private void reference(String name, Node node) throws IOException {
        if (node.isBlank()) {
            // A label may have any characters, and an XML name may not.
            attribute(" rdf:nodeID", "b" + HexFormat.of().formatHex(Terms.bytes(node.getBlankNodeLabel())));
        } else {
            attribute(name, absolute(node.getURI()));
        }
    }

    private void attribute(String name, String value) throws IOException {
        out.write(name + "=\"");
        text(value, true);
        out.write('"');
    }

    private void text(String text, boolean inAttribute) throws IOException {
        int start = 0;
        for (int at = 0; at < text.length(); at += Character.charCount(text.codePointAt(at))) {
            String escaped = escaped(text.codePointAt(at), inAttribute);
            if (escaped == null) continue;
            out.write(text, start, at - start);
            out.write(escaped);
            start = at + 1;
        }
        out.write(text, start, text.length() - start);
    }

    /** Null if a character stands for itself. A parser changes a carriage return, and white space in an attribute. */
    private @Nullable String escaped(int c, boolean inAttribute) {
        return switch (c) {
            case '&' -> "&amp;";
            case '<' -> "&lt;";
            case '>' -> "&gt;";
            case '\r' -> "&#13;";
            case '"', '\t', '\n' -> inAttribute ? "&#" + c + ";" : null;
            default -> {
                if (c < ' ' || (c >= 0xD800 && c <= 0xDFFF) || c == 0xFFFE || c == 0xFFFF) {
                    throw inexpressible(String.format(Locale.ROOT, "the character U+%04X, which is in the data", c));
                }
                yield null;
            }
        };
    }
}
