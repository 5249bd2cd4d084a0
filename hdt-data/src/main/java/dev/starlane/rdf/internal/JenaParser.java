package dev.starlane.rdf.internal;

import dev.starlane.StarlaneException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.apache.jena.atlas.io.PeekReader;
import org.apache.jena.datatypes.RDFDatatype;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.irix.IRIxResolver;
import org.apache.jena.riot.lang.LangNQuads;
import org.apache.jena.riot.lang.LangNTriples;
import org.apache.jena.riot.lang.LangTriG;
import org.apache.jena.riot.lang.LangTurtle;
import org.apache.jena.riot.system.FactoryRDFStd;
import org.apache.jena.riot.system.ParserProfileStd;
import org.apache.jena.riot.system.PrefixMapFactory;
import org.apache.jena.riot.system.StreamRDFBase;
import org.apache.jena.riot.tokens.Tokenizer;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.util.Context;
import org.apache.jena.sys.JenaSystem;

/**
 * Runs Jena's parser of N-Triples, N-Quads, Turtle or TriG over one file, whole or in pieces that share prefixes, a
 * base and blank nodes.
 */
final class JenaParser {
    /** Jena knows this directive in Turtle and TriG only. */
    private static final Pattern VERSION_LINE =
            Pattern.compile("[ \\t]*+VERSION[ \\t]*+\"[^\"\\\\]*+\"[ \\t]*+(?:#.*+)?");

    private final Syntax syntax;

    private final TermMaker terms;
    private final Problems problems;
    private final Profile profile;

    JenaParser(Syntax syntax, String baseIri, TermMaker terms, Problems problems) {
        JenaSystem.init();
        this.syntax = syntax;

        this.terms = terms;
        this.problems = problems;
        this.profile = new Profile(baseIri);
    }

    /** Parses a whole document. */
    void parse(Reader text) {
        parse(PeekReader.make(text), new Sink(terms::add));
    }

    /** Parses a line or statement, and keeps all of it or nothing. */
    void parsePiece(String text) {
        if (syntax.isLineBased() && VERSION_LINE.matcher(text).matches()) return;
        var statements = new ArrayList<TermMaker.Statement>();
        parse(PeekReader.readString(text), new Sink(statements::add));
        statements.forEach(terms::add);
    }

    private void parse(PeekReader text, Sink sink) {
        Tokenizer tokens = new TolerantTokenizer(text, syntax, problems);
        problems.guard(
                switch (syntax) {
                    case N_TRIPLES -> () -> new LangNTriples(tokens, profile, sink).parse();
                    case N_QUADS -> () -> new LangNQuads(tokens, profile, sink).parse();
                    case TURTLE -> () -> new LangTurtle(tokens, profile, sink).parse();
                    case TRIG -> () -> new LangTriG(tokens, profile, sink).parse();
                    case RDF_XML, JSON_LD -> throw new IllegalStateException(syntax + " has a parser of its own");
                });
    }

    StarlaneException tooLong() {
        return terms.tooLong();
    }

    private final class Sink extends StreamRDFBase {
        private final Consumer<TermMaker.Statement> target;

        Sink(Consumer<TermMaker.Statement> target) {
            this.target = target;
        }

        @Override
        public void prefix(String name, String namespace) {
            terms.prefix(name, namespace);
        }

        @Override
        public void triple(Triple triple) {
            quad(Quad.create(Quad.defaultGraphNodeGenerated, triple));
        }

        // A name that the file spells out is another object than Jena's constant, however equal.
        @SuppressWarnings("ReferenceEquality")
        @Override
        public void quad(Quad quad) {

            boolean unnamed = quad.isTriple() || quad.getGraph() == Quad.defaultGraphNodeGenerated;
            Node graph = unnamed ? null : terms.graphName(quad.getGraph());
            target.accept(terms.statement(graph, quad.getSubject(), quad.getPredicate(), quad.getObject()));
        }
    }

    /** Has the parsers get their terms from the {@link TermMaker}. */
    private final class Profile extends ParserProfileStd {
        private String base;

        Profile(String base) {
            // Unless strict, the parsers take a file that is cut in the middle of its last term for a whole one.
            super(
                    new FactoryRDFStd(),
                    new JenaErrors(problems),
                    IRIxResolver.create().noBase().build(),
                    PrefixMapFactory.create(),
                    new Context(),
                    true,
                    !syntax.isLineBased());
            this.base = base;
        }

        @Override
        public void setBaseIRI(String resolved) {
            base = resolved;
        }

        @Override
        public String resolveIRI(String reference, long line, long column) {
            return syntax.isLineBased() ? reference : Iris.resolve(base, reference);
        }

        @Override
        public Node createURI(String reference, long line, long column) {
            problems.reached(line, column);
            return terms.iri(resolveIRI(reference, line, column));
        }

        @Override
        public Node createBlankNode(Node scope, String label, long line, long column) {
            return terms.blank(label);
        }

        @Override
        public Node createBlankNode(Node scope, long line, long column) {
            return terms.blank();
        }

        @Override
        public Node createTypedLiteral(String lexical, RDFDatatype datatype, long line, long column) {
            problems.reached(line, column);
            return terms.typed(lexical, datatype.getURI());
        }

        @Override
        public Node createLangLiteral(String lexical, String tag, long line, long column) {
            problems.reached(line, column);
            return terms.text(lexical, tag);
        }

        @Override
        public Node createLangDirLiteral(String lexical, String tag, String direction, long line, long column) {
            problems.reached(line, column);
            return direction.isEmpty() ? terms.text(lexical, tag + "--") : terms.text(lexical, tag, direction);
        }

        @Override
        public Triple createTriple(Node subject, Node predicate, Node object, long line, long column) {
            problems.reached(line, -1);
            return super.createTriple(subject, predicate, object, line, column);
        }

        @Override
        public Quad createQuad(Node graph, Node subject, Node predicate, Node object, long line, long column) {
            problems.reached(line, -1);
            return super.createQuad(graph, subject, predicate, object, line, column);
        }
    }
}
