package dev.starlane.rdf.internal;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.TripleTerms;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import javax.xml.XMLConstants;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.graph.Triple;
import org.apache.jena.vocabulary.RDF;
import org.jspecify.annotations.Nullable;
import org.xml.sax.Attributes;
import org.xml.sax.Locator;
import org.xml.sax.ext.DefaultHandler2;

/**
 * The grammar of RDF/XML (RDF 1.2 XML Syntax) over the events of an XML parser. Jena's parser cannot keep a
 * flawed IRI, leaves datatypes unresolved, and drops the attributes that follow an {@code rdf:type}.
 */
final class RdfXmlParser extends DefaultHandler2 {
    /** The namespace of the attribute that gives a base direction. */
    static final String ITS = "http://www.w3.org/2005/11/its";

    private static final Set<String> SYNTAX_ATTRIBUTES =
            Set.of("ID", "about", "parseType", "resource", "nodeID", "datatype", "annotation", "annotationNodeID");
    private static final Set<String> NEVER_TERMS = Set.of("RDF", "aboutEach", "aboutEachPrefix", "bagID");
    /** Early documents wrote these without a prefix. */
    private static final Set<String> UNQUALIFIED = Set.of("ID", "about", "parseType", "resource", "type");

    private static final Pattern XML_NAME = Pattern.compile("[\\p{L}_][\\p{L}\\p{N}\\p{M}_.\\u00B7-]*+");

    /** What an element may hold. */
    private enum Content {
        NODES,
        PROPERTIES,
        TEXT_OR_NODE,
        NOTHING,
        LIST_ITEMS,
        TRIPLE,
        XML
    }

    /** A statement that waits for its object, with the nodes that describe it as an rdf:Statement and that reify it. */
    private record Arc(
            Node subject,
            Node predicate,
            @Nullable Node statement,
            @Nullable Node reifier) {}

    private static final class Element {
        final String base;
        final String language;
        /** The attributes of the grammar, by their local name. */
        final Map<String, String> syntax = new HashMap<>();
        /** The other attributes, by their IRI. */
        final Map<String, String> properties = new LinkedHashMap<>();

        Content content = Content.NODES;

        @Nullable
        Node subject;

        @Nullable
        Arc arc;

        int members;

        /** Whether this element or one around it has {@code rdf:version}, without which RDF 1.2's terms do not count. */
        boolean versioned;

        String direction = "";

        Element(String base, String language) {
            this.base = base;
            this.language = language;
        }
    }

    private final TermMaker terms;
    private final Problems problems;
    private final Deque<Element> open = new ArrayDeque<>();
    /** What each open {@code rdf:parseType="Triple"} element holds so far, the innermost first. */
    private final Deque<List<Triple>> quoted = new ArrayDeque<>();

    private final StringBuilder text = new StringBuilder();
    private @Nullable XmlLiteral xml;
    private @Nullable Locator locator;
    private boolean declaresRdf;

    RdfXmlParser(String base, TermMaker terms, Problems problems) {
        this.terms = terms;
        this.problems = problems;
        open.push(new Element(base, ""));
    }

    @Override
    public void setDocumentLocator(Locator place) {
        locator = place;
    }

    private void notePlace() {
        if (locator != null) problems.reached(locator.getLineNumber(), locator.getColumnNumber());
    }

    @Override
    public void startPrefixMapping(String prefix, String namespace) {
        declaresRdf |= namespace.equals(RDF.uri);
        if (xml == null && !namespace.equals(ITS)) terms.prefix(prefix, namespace);
    }

    @Override
    public void endDocument() {
        if (!declaresRdf) problems.warning("the XML never names the RDF namespace, and may not be RDF/XML", 1, -1);
    }

    @Override
    public void startElement(String namespace, String localName, String name, Attributes attributes) {
        notePlace();
        if (xml != null) {
            xml.start(namespace, name, attributes);
            terms.requireShort(xml.text());
            return;
        }
        if (namespace.isEmpty()) throw problems.syntaxError("the element " + name + " has no namespace");
        Element parent = open.getFirst();
        Element element = withAttributes(parent, attributes);
        String iri = namespace + localName;
        if (parent.content == Content.PROPERTIES) {
            startProperty(parent, element, iri, name);
        } else if (open.size() > 1 || !iri.equals(RDF.uri + "RDF")) {
            startNode(parent, element, iri, name);
        } else if (!element.properties.isEmpty()) {
            problems.warning("the attributes of " + name + " describe nothing, and are left out");
        }
        open.push(element);
    }

    private Element withAttributes(Element parent, Attributes attributes) {
        String base = attributes.getValue(XMLConstants.XML_NS_URI, "base");
        var element = new Element(
                base == null ? parent.base : Iris.resolve(parent.base, base),
                requireNonNullElse(attributes.getValue(XMLConstants.XML_NS_URI, "lang"), parent.language));
        element.versioned = parent.versioned || attributes.getValue(RDF.uri, "version") != null;
        element.direction = requireNonNullElse(attributes.getValue(ITS, "dir"), parent.direction);
        for (int i = 0; i < attributes.getLength(); i++) {
            String name = attributes.getQName(i);
            String localName = attributes.getLocalName(i);
            String namespace = attributes.getURI(i);
            if (name.toLowerCase(Locale.ROOT).startsWith("xml") && (namespace.isEmpty() || name.startsWith("xml:"))) {
                if (!Set.of("xml:base", "xml:lang", "xml:space").contains(name)) {
                    problems.warning("the attribute " + name + " is left out");
                }
                continue;
            }
            if (namespace.equals(ITS) && localName.equals("dir")) continue;
            if (localName.equals("version") && (namespace.equals(ITS) || namespace.equals(RDF.uri))) continue;
            if (namespace.isEmpty() && UNQUALIFIED.contains(name)) namespace = RDF.uri;
            if (namespace.equals(RDF.uri) && SYNTAX_ATTRIBUTES.contains(localName)) {
                element.syntax.put(localName, attributes.getValue(i));
            } else {
                element.properties.put(namespace.isEmpty() ? name : namespace + localName, attributes.getValue(i));
            }
        }
        return element;
    }

    private void startNode(Element parent, Element element, String iri, String name) {
        requireTerm(iri, "a node element", "li");
        allow(element, name, "about", "ID", "nodeID");
        if (element.syntax.size() > 1) {
            throw problems.syntaxError(name + " may have only one of rdf:about, rdf:ID and rdf:nodeID");
        }
        String id = element.syntax.get("ID");
        Node subject = id != null ? named(element, id) : node(element, "about");
        switch (parent.content) {
            case TEXT_OR_NODE -> {
                if (!text.toString().isBlank()) throw problems.syntaxError("text comes before the element " + name);
                complete(parent, subject);
                parent.content = Content.NOTHING;
            }
            case LIST_ITEMS -> {
                Node cell = terms.blank();
                complete(parent, cell);
                add(cell, RDF.Nodes.first, subject);
                parent.arc = new Arc(cell, RDF.Nodes.rest, null, null);
            }
            case NOTHING -> throw problems.syntaxError("the property around " + name + " has a value already");
            default -> {}
        }
        if (!iri.equals(RDF.uri + "Description")) add(subject, RDF.Nodes.type, iri(element, iri));
        addProperties(element, subject);
        element.subject = subject;
        element.content = Content.PROPERTIES;
    }

    private void startProperty(Element parent, Element element, String iri, String name) {
        requireTerm(iri, "a property element", "Description");
        Node predicate = iri(element, iri.equals(RDF.uri + "li") ? RDF.uri + "_" + ++parent.members : iri);
        String id = element.syntax.remove("ID");
        element.arc = new Arc(
                requireNonNull(parent.subject),
                predicate,
                id == null ? null : named(element, id),
                reifier(element, name));
        allow(element, name, "parseType", "resource", "nodeID", "datatype");
        String parseType = element.syntax.get("parseType");
        boolean literal = parseType != null || element.syntax.containsKey("datatype");
        if (element.syntax.size() > 1 || (literal && !element.properties.isEmpty())) {
            throw problems.syntaxError("the attributes of " + name + " give it more than one kind of value");
        }
        if (parseType != null) {
            startParseType(element, parseType);
        } else if (literal || (element.syntax.isEmpty() && element.properties.isEmpty())) {
            text.setLength(0);
            element.content = Content.TEXT_OR_NODE;
        } else {
            Node object = node(element, "resource");
            complete(element, object);
            addProperties(element, object);
            element.content = Content.NOTHING;
        }
    }

    private @Nullable Node reifier(Element element, String name) {
        String iri = element.syntax.remove("annotation");
        String label = element.syntax.remove("annotationNodeID");
        if (iri != null && label != null) {
            throw problems.syntaxError(name + " may have only one of rdf:annotation and rdf:annotationNodeID");
        }
        return iri != null ? iri(element, iri) : label != null ? terms.blank(checkedName(label)) : null;
    }

    private void startParseType(Element element, String parseType) {
        switch (parseType) {
            case "Resource" -> {
                element.subject = terms.blank();
                complete(element, element.subject);
                element.content = Content.PROPERTIES;
            }
            case "Collection" -> element.content = Content.LIST_ITEMS;
            case "Triple" -> {
                if (quoted.size() == TripleTerms.MAX_DEPTH) {
                    throw problems.syntaxError(Failures.reason(TripleTerms.tooDeep()));
                }
                quoted.push(new ArrayList<>());
                element.content = Content.TRIPLE;
            }
            default -> {
                if (!parseType.equals("Literal")) {
                    problems.warning("rdf:parseType=\"" + parseType + "\" is read as \"Literal\"");
                }
                xml = new XmlLiteral();
                element.content = Content.XML;
            }
        }
    }

    @Override
    public void endElement(String namespace, String localName, String name) {
        notePlace();
        if (xml != null && xml.hasOpenElement()) {
            xml.end(name);
            return;
        }
        Element element = open.pop();
        switch (element.content) {
            case TEXT_OR_NODE -> {
                String datatype = element.syntax.get("datatype");
                complete(
                        element,
                        datatype == null
                                ? string(element, text.toString())
                                : terms.typed(text.toString(), Iris.resolve(element.base, datatype)));
            }
            case LIST_ITEMS -> complete(element, RDF.Nodes.nil);
            case TRIPLE -> endTriple(element, name);
            case XML -> {
                complete(element, terms.typed(requireNonNull(xml).text().toString(), RDF.uri + "XMLLiteral"));
                xml = null;
            }
            default -> {}
        }
    }

    private void endTriple(Element element, String name) {
        List<Triple> triples = quoted.pop();
        if (!element.versioned) {
            problems.warning(
                    "the triple term in " + name + " is left out, because no rdf:version=\"1.2\" comes before it");
        } else if (triples.size() == 1) {
            complete(element, NodeFactory.createTripleTerm(triples.get(0)));
        } else {
            throw problems.syntaxError("the triple term in " + name + " must have one triple, not " + triples.size());
        }
    }

    private Node string(Element element, String lexical) {
        if (element.versioned) return terms.text(lexical, element.language, element.direction);
        if (!element.direction.isEmpty()) {
            problems.warning("its:dir is left out, because no rdf:version=\"1.2\" comes before it");
        }
        return terms.text(lexical, element.language);
    }

    @Override
    public void characters(char[] characters, int start, int length) {
        notePlace();
        if (xml != null) {
            xml.characters(new String(characters, start, length));
            terms.requireShort(xml.text());
        } else if (open.getFirst().content == Content.TEXT_OR_NODE) {
            terms.requireShort(text.append(characters, start, length));
        } else if (!new String(characters, start, length).isBlank()) {
            throw problems.syntaxError(
                    "the text '" + new String(characters, start, length).strip() + "' is not the value of a property");
        }
    }

    @Override
    public void ignorableWhitespace(char[] characters, int start, int length) {
        characters(characters, start, length);
    }

    @Override
    public void comment(char[] characters, int start, int length) {
        if (xml != null) xml.comment(new String(characters, start, length));
    }

    @Override
    public void processingInstruction(String target, String data) {
        if (xml != null) xml.instruction(target, data);
    }

    @Override
    public void skippedEntity(String name) {
        notePlace();
        throw problems.syntaxError("the entity " + name + " is not declared in the file");
    }

    private void requireTerm(String iri, String role, String alsoForbidden) {
        if (!iri.startsWith(RDF.uri)) return;
        String name = iri.substring(RDF.uri.length());
        if (SYNTAX_ATTRIBUTES.contains(name) || NEVER_TERMS.contains(name) || name.equals(alsoForbidden)) {
            throw problems.syntaxError("rdf:" + name + " cannot be " + role);
        }
    }

    private void allow(Element element, String name, String... attributes) {
        for (String attribute : element.syntax.keySet()) {
            if (!Set.of(attributes).contains(attribute)) {
                throw problems.syntaxError("rdf:" + attribute + " is not allowed on " + name);
            }
        }
    }

    /** The node that an element names by this attribute or by {@code rdf:nodeID}, or else a new one. */
    private Node node(Element element, String attribute) {
        String reference = element.syntax.get(attribute);
        if (reference != null) return iri(element, reference);
        String label = element.syntax.get("nodeID");
        return label == null ? terms.blank() : terms.blank(checkedName(label));
    }

    private Node named(Element element, String id) {
        return iri(element, "#" + checkedName(id));
    }

    private String checkedName(String name) {
        if (!XML_NAME.matcher(name).matches()) problems.warning("'" + name + "' is not a valid XML name");
        return name;
    }

    private Node iri(Element element, String reference) {
        return terms.iri(Iris.resolve(element.base, reference));
    }

    private void addProperties(Element element, Node subject) {
        element.properties.forEach((iri, value) -> {
            if (XML_NAME.matcher(iri).matches()) {
                throw problems.syntaxError("the attribute " + iri + " has no namespace");
            }
            requireTerm(iri, "a property attribute", "li");
            requireTerm(iri, "a property attribute", "Description");
            boolean isType = iri.equals(RDF.Nodes.type.getURI());
            add(subject, iri(element, iri), isType ? iri(element, value) : string(element, value));
        });
    }

    private void complete(Element property, Node object) {
        Arc arc = requireNonNull(property.arc);
        add(arc.subject, arc.predicate, object);
        if (arc.reifier != null) {
            add(arc.reifier, RDF.Nodes.reifies, NodeFactory.createTripleTerm(arc.subject, arc.predicate, object));
        }
        if (arc.statement == null) return;
        add(arc.statement, RDF.Nodes.type, RDF.Nodes.Statement);
        add(arc.statement, RDF.Nodes.subject, arc.subject);
        add(arc.statement, RDF.Nodes.predicate, arc.predicate);
        add(arc.statement, RDF.Nodes.object, object);
    }

    private void add(Node subject, Node predicate, Node object) {
        if (!predicate.isURI()) throw problems.syntaxError("a blank node cannot be a property");
        if (quoted.isEmpty()) {
            terms.add(null, subject, predicate, object);
        } else {
            quoted.getFirst().add(Triple.create(subject, predicate, object));
        }
    }
}
