package dev.starlane.rdf.internal;

import dev.starlane.StarlaneException;
import dev.starlane.encode.internal.DatasetBuffer;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleTerms;
import java.util.Locale;
import java.util.regex.Pattern;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.langtag.LangTags;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.vocabulary.RDF;
import org.apache.jena.vocabulary.XSD;
import org.jspecify.annotations.Nullable;

/**
 * Makes the terms of one file, whatever its syntax, so that all syntaxes keep the same flawed terms with the same
 * warnings. A warning names the place that {@link Problems#reached} was last told.
 */
final class TermMaker {
    private static final int LONGEST_QUOTE = 120;
    private static final Pattern TEMPORAL =
            Pattern.compile(Pattern.quote(XSD.NS) + "(?:date|gYear|\\w*[dD]uration)\\w*");
    private static final Pattern LONG_NUMBER = Pattern.compile("[0-9]{6,}+");

    private final DatasetBuffer dataset;
    private final Problems problems;
    private final long maxLiteralBytes;
    private long anonymous;

    TermMaker(DatasetBuffer dataset, Problems problems, long maxLiteralBytes) {
        this.dataset = dataset;
        this.problems = problems;
        this.maxLiteralBytes = maxLiteralBytes;
    }

    /** The term for an IRI that needs no more resolving. */
    Node iri(String iri) {
        if (iri.startsWith("_:")) {
            problems.warning("<" + quote(iri) + "> is not an IRI, and is read as a blank node");
            return blank(iri.substring(2));
        }
        check(iri);
        return NodeFactory.createURI(iri);
    }

    private void check(String iri) {
        String flaw = Iris.flaw(iri);
        if (flaw != null) problems.warning("the IRI <" + quote(iri) + "> " + flaw);
    }

    /** Leaves labels to the dataset, where Jena would hash them or keep a table of its own. */
    Node blank(String label) {
        // The first character keeps written labels apart from those of anonymous nodes.
        return NodeFactory.createBlankNode(label.startsWith(" ") ? " " + label : label);
    }

    Node blank() {
        return NodeFactory.createBlankNode(" " + anonymous++);
    }

    Node typed(String lexical, String datatype) {
        check(datatype);
        Node literal = Terms.literal(lexical, datatype);
        checkValue(literal);
        return literal;
    }

    /** Warns if a literal's text does not fit its datatype. */
    void checkValue(Node literal) {
        String datatype = literal.getLiteralDatatypeURI();
        boolean untagged = datatype.equals(RDF.langString.getURI()) || datatype.equals(RDF.dirLangString.getURI());
        if (untagged || !(literal.getLiteral().isWellFormed() || isLargeButValid(literal))) {
            problems.warning('"' + quote(literal.getLiteralLexicalForm()) + "\" is not a valid "
                    + datatype.replace(XSD.NS, "xsd:").replace(RDF.uri, "rdf:"));
        }
    }

    /** Years and durations may have any number of digits, but Jena's may not. The last four tell a leap year. */
    private static boolean isLargeButValid(Node literal) {
        String datatype = literal.getLiteralDatatypeURI();
        if (!TEMPORAL.matcher(datatype).matches()) return false;
        String small = LONG_NUMBER
                .matcher(literal.getLiteralLexicalForm())
                .replaceAll(
                        number -> "1" + number.group().substring(number.group().length() - 4));
        return Terms.literal(small, datatype).getLiteral().isWellFormed();
    }

    /** A string, with a language unless the tag is empty. The tag may end in {@code --ltr} or {@code --rtl}. */
    Node text(String lexical, String tag) {
        if (tag.isEmpty()) return NodeFactory.createLiteralString(lexical);
        // No format for results could carry a locale's name, such as en_US, so it is the one flaw that is mended.
        String mended = tag.replace('_', '-');
        if (!mended.equals(tag)) warnOfTag(tag, "is read with a hyphen for each underscore");
        Node literal;
        try {
            literal = Terms.tagged(lexical, mended);
        } catch (StarlaneException e) {
            throw problems.syntaxError(e.getMessage());
        }
        if (!LangTags.check(literal.getLiteralLanguage())) warnOfTag(tag, "is not well formed");
        return literal;
    }

    /** A string with a base direction, which only one with a language can have. Either may be empty. */
    Node text(String lexical, String language, String direction) {
        if (direction.isEmpty()) return text(lexical, language);
        if (!direction.equals("ltr") && !direction.equals("rtl")) {
            throw problems.syntaxError("the base direction \"" + quote(direction) + "\" is neither ltr nor rtl");
        }
        if (language.isEmpty()) problems.warning("the base direction of a string without a language is left out");
        return text(lexical, language.isEmpty() ? "" : language + "--" + direction);
    }

    private void warnOfTag(String tag, String flaw) {
        problems.warning("the language tag \"" + quote(tag.toLowerCase(Locale.ROOT)) + "\" " + flaw);
    }

    private static String quote(String text) {
        return text.length() <= LONGEST_QUOTE ? text : text.substring(0, LONGEST_QUOTE) + "...";
    }

    /** Keeps a declared prefix, if queries and Turtle could declare it too. */
    void prefix(String name, String namespace) {
        if (Abbreviations.canDeclare(name, namespace)) dataset.prefix(name, namespace);
    }

    /** A statement in stored terms. It holds no IDs, which last only until the dataset takes another statement. */
    static final class Statement {
        private final byte @Nullable [] graph;
        private final byte[] subject;
        private final byte[] predicate;
        private final byte[] object;

        private Statement(byte @Nullable [] graph, byte[] subject, byte[] predicate, byte[] object) {
            this.graph = graph;
            this.subject = subject;
            this.predicate = predicate;
            this.object = object;
        }
    }

    /** A statement of a named graph, or of the default graph for null. */
    Statement statement(@Nullable Node graph, Node subject, Node predicate, Node object) {
        var statement =
                new Statement(graph == null ? null : stored(graph), stored(subject), stored(predicate), stored(object));
        if (subject.isTripleTerm() || predicate.isTripleTerm() || (graph != null && graph.isTripleTerm())) {
            throw problems.syntaxError("a triple term can only be an object");
        }
        for (Node term = object; term.isTripleTerm(); term = term.getTriple().getObject()) {
            Node inner = term.getTriple().getSubject();
            if (!(inner.isURI() || inner.isBlank())
                    || !term.getTriple().getPredicate().isURI()) {
                throw problems.syntaxError(
                        "a triple term needs an IRI or a blank node for its subject, and an IRI for its predicate");
            }
        }
        return statement;
    }

    void add(Statement statement) {
        dataset.add(statement.graph, statement.subject, statement.predicate, statement.object);
    }

    void add(@Nullable Node graph, Node subject, Node predicate, Node object) {
        add(statement(graph, subject, predicate, object));
    }

    /** A graph's name, or null for a name that Jena's dumps give the default graph, and it allows no other graph. */
    @Nullable
    Node graphName(Node name) {
        if (!Quad.isDefaultGraph(name)) return name;
        problems.warning("<" + name.getURI() + "> is Jena's name for the default graph, and is read as that");
        return null;
    }

    private byte[] stored(Node node) {
        byte[] term;
        try {
            term = Terms.encode(node);
        } catch (StarlaneException e) {
            throw problems.syntaxError(e.getMessage());
        }
        if (term.length > maxLiteralBytes
                && TripleTerms.anyLeaf(
                        node,
                        leaf -> leaf.isLiteral()
                                && Terms.bytes(leaf.getLiteralLexicalForm()).length > maxLiteralBytes)) {
            throw tooLong();
        }
        return term;
    }

    /** Fails as soon as a literal that is being collected has more characters than it may have bytes. */
    void requireShort(CharSequence lexical) {
        if (lexical.length() > maxLiteralBytes) throw tooLong();
    }

    /** The failure for a literal, or a line that can only be one, past the limit. */
    StarlaneException tooLong() {
        return new StarlaneException(
                StarlaneException.Kind.LIMIT,
                problems.describe("a literal or statement is too long for the limit of " + maxLiteralBytes
                        + " bytes; raise it with --max-literal-size"));
    }
}
