package dev.starlane.rdf.internal;

import com.apicatalog.jsonld.JsonLdOptions;
import com.apicatalog.jsonld.uri.UriValidationPolicy;
import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.DatasetBuffer;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.Terms;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import jakarta.json.Json;
import jakarta.json.JsonException;
import jakarta.json.stream.JsonParser;
import jakarta.json.stream.JsonParsingException;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.net.URI;
import java.util.Objects;
import org.apache.commons.io.IOUtils;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.graph.Triple;
import org.apache.jena.irix.IRIxResolver;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFParserRegistry;
import org.apache.jena.riot.ReaderRIOT;
import org.apache.jena.riot.lang.LangJSONLD11;
import org.apache.jena.riot.lang.LangNQuads;
import org.apache.jena.riot.lang.LangNTriples;
import org.apache.jena.riot.lang.LangTriG;
import org.apache.jena.riot.lang.LangTurtle;
import org.apache.jena.riot.system.FactoryRDFStd;
import org.apache.jena.riot.system.ParserProfile;
import org.apache.jena.riot.system.ParserProfileStd;
import org.apache.jena.riot.system.PrefixMapFactory;
import org.apache.jena.riot.system.StreamRDFBase;
import org.apache.jena.riot.tokens.Tokenizer;
import org.apache.jena.riot.tokens.TokenizerText;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.util.Context;
import org.apache.jena.sys.JenaSystem;

/** Runs Jena's parsers over one file, whole or in pieces that share prefixes, a base and blank nodes. */
final class JenaParser {
    private final Syntax syntax;
    private final ReadOptions options;
    private final DatasetBuffer dataset;
    private final Problems problems;
    private final String name;
    private final String baseIri;
    private final Context context = new Context();
    private final ParserProfile profile;

    JenaParser(Input input, Syntax syntax, ReadOptions options, DatasetBuffer dataset, Problems problems) {
        JenaSystem.init();
        this.syntax = syntax;
        this.options = options;
        this.dataset = dataset;
        this.problems = problems;
        this.name = input.name();
        this.baseIri = Objects.requireNonNullElse(options.baseIri(), input.baseIri());
        // N-Triples has no base, and its IRIs are taken letter for letter.
        IRIxResolver resolver = syntax == Syntax.N_TRIPLES || syntax == Syntax.N_QUADS
                ? IRIxResolver.create()
                        .noBase()
                        .resolve(false)
                        .allowRelative(true)
                        .build()
                : IRIxResolver.create()
                        .base(baseIri)
                        .resolve(true)
                        .allowRelative(false)
                        .build();
        this.profile = new Profile(resolver);
    }

    /** Parses a whole document. */
    void parse(Reader source) throws IOException {
        Reader text = syntax == Syntax.JSON_LD ? oneJsonValue(source) : source;
        Lang lang = switch (syntax) {
            case N_TRIPLES -> Lang.NTRIPLES;
            case N_QUADS -> Lang.NQUADS;
            case TURTLE -> Lang.TURTLE;
            case TRIG -> Lang.TRIG;
            case RDF_XML -> Lang.RDFXML;
            case JSON_LD -> Lang.JSONLD;
        };
        if (syntax == Syntax.JSON_LD) context.set(LangJSONLD11.JSONLD_OPTIONS, jsonLdOptions());
        ReaderRIOT reader = RDFParserRegistry.getFactory(lang).create(lang, profile);
        problems.guard(() -> reader.read(text, baseIri, lang.getContentType(), new Sink(dataset::add), context));
    }

    /** Parses a line or statement, and keeps all of it or nothing. */
    void parsePiece(String text) {
        var ids = new IntArrayList();
        var sink = new Sink(
                (graph, subject, predicate, object) -> ids.addAll(IntList.of(graph, subject, predicate, object)));
        Tokenizer tokens =
                TokenizerText.create().fromString(text).errorHandler(problems).build();
        problems.guard(
                switch (syntax) {
                    case N_TRIPLES -> () -> new LangNTriples(tokens, profile, sink).parse();
                    case N_QUADS -> () -> new LangNQuads(tokens, profile, sink).parse();
                    case TURTLE -> () -> new LangTurtle(tokens, profile, sink).parse();
                    case TRIG -> () -> new LangTriG(tokens, profile, sink).parse();
                    case RDF_XML, JSON_LD -> throw new IllegalStateException(syntax + " has no pieces");
                });
        for (int at = 0; at < ids.size(); at += 4) {
            dataset.add(ids.getInt(at), ids.getInt(at + 1), ids.getInt(at + 2), ids.getInt(at + 3));
        }
    }

    /** The JSON-LD processor stops after the first value, and would silently drop any that follow. */
    private Reader oneJsonValue(Reader source) throws IOException {
        String text = IOUtils.toString(source);
        try (JsonParser json = Json.createParser(new StringReader(text))) {
            while (json.hasNext()) json.next();
        } catch (JsonParsingException e) {
            String message = Failures.reason(e).replaceAll(" at \\(line no=[^)]*\\)", "");
            problems.error(
                    message, e.getLocation().getLineNumber(), e.getLocation().getColumnNumber());
        } catch (JsonException e) {
            problems.error(Failures.reason(e), -1, -1);
        }
        return new StringReader(text);
    }

    private JsonLdOptions jsonLdOptions() {
        var jsonLd = options.remoteContexts()
                ? new JsonLdOptions()
                : new JsonLdOptions((address, loaderOptions) -> {
                    throw problems.raised(new StarlaneException(
                            StarlaneException.Kind.REFUSED,
                            name + " needs the JSON-LD context " + address
                                    + "; allow fetching it with --allow-remote-contexts"));
                });
        // Full validation would drop every statement that has a flawed IRI.
        jsonLd.setUriValidation(UriValidationPolicy.SchemeOnly);
        jsonLd.setBase(URI.create(baseIri));
        return jsonLd;
    }

    private int id(Node node) {
        byte[] term;
        try {
            term = Terms.encode(node);
        } catch (StarlaneException e) {
            throw problems.raised(new Problems.SyntaxError(problems.describe(e.getMessage(), -1, -1)));
        }
        if (term.length > options.maxLiteralBytes()
                && node.isLiteral()
                && Terms.bytes(node.getLiteralLexicalForm()).length > options.maxLiteralBytes()) {
            throw problems.raised(tooLong());
        }
        return dataset.term(term);
    }

    /** The failure for a literal, or a line that can only be one, past the limit. */
    StarlaneException tooLong() {
        return new StarlaneException(
                StarlaneException.Kind.LIMIT,
                problems.describe(
                        "a literal or statement is too long for the limit of " + options.maxLiteralBytes()
                                + " bytes; raise it with --max-literal-size",
                        -1,
                        -1));
    }

    private interface IdSink {
        void add(int graph, int subject, int predicate, int object);
    }

    private final class Sink extends StreamRDFBase {
        private final IdSink target;

        Sink(IdSink target) {
            this.target = target;
        }

        @Override
        public void triple(Triple triple) {
            quad(Quad.create(Quad.defaultGraphIRI, triple));
        }

        @Override
        public void quad(Quad quad) {
            int subject = id(quad.getSubject());
            int predicate = id(quad.getPredicate());
            int object = id(quad.getObject());
            boolean unnamed = quad.isTriple() || quad.isDefaultGraph();
            target.add(unnamed ? DatasetBuffer.DEFAULT_GRAPH : id(quad.getGraph()), subject, predicate, object);
        }
    }

    /** Leaves labels to the dataset, where Jena would hash them or keep a table of its own. */
    private static final class Nodes extends FactoryRDFStd {
        private long anonymous;

        @Override
        public Node createBlankNode(String label) {
            return NodeFactory.createBlankNode(label);
        }

        @Override
        public Node createBlankNode() {
            // No written label has a space.
            return NodeFactory.createBlankNode(" " + anonymous++);
        }
    }

    private final class Profile extends ParserProfileStd {
        Profile(IRIxResolver resolver) {
            // Unless strict, the parsers take a file that is cut in the middle of its last term for a whole one.
            super(
                    new Nodes(),
                    problems,
                    resolver,
                    PrefixMapFactory.create(),
                    context,
                    true,
                    syntax == Syntax.TURTLE || syntax == Syntax.TRIG);
        }

        @Override
        public Triple createTriple(Node subject, Node predicate, Node object, long line, long column) {
            problems.reached(line);
            return super.createTriple(subject, predicate, object, line, column);
        }

        @Override
        public Quad createQuad(Node graph, Node subject, Node predicate, Node object, long line, long column) {
            problems.reached(line);
            return super.createQuad(graph, subject, predicate, object, line, column);
        }
    }
}
