package dev.starlane.client.internal.hydra;

import dev.starlane.client.internal.http.Reply;
import dev.starlane.client.internal.http.Transport;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.rdf.internal.TurtleMessages;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.jena.atlas.AtlasException;
import org.apache.jena.datatypes.RDFDatatype;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.irix.IRIxResolver;
import org.apache.jena.riot.lang.LabelToNode;
import org.apache.jena.riot.lang.LangNQuads;
import org.apache.jena.riot.lang.LangTriG;
import org.apache.jena.riot.system.ErrorHandlerFactory;
import org.apache.jena.riot.system.FactoryRDFStd;
import org.apache.jena.riot.system.ParserProfileStd;
import org.apache.jena.riot.system.PrefixMapFactory;
import org.apache.jena.riot.system.StreamRDFBase;
import org.apache.jena.riot.tokens.Tokenizer;
import org.apache.jena.riot.tokens.TokenizerText;
import org.apache.jena.shared.JenaException;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.util.Context;

/** Parses a page with Jena, keeping every IRI as the server wrote it, since they are sent back to it. */
public final class PageParser {
    private static final Set<String> LINE_FORMATS = Set.of("application/n-quads", "application/n-triples");
    private static final Set<String> TURTLE_FORMATS = Set.of("application/trig", "text/turtle", "text/n3");
    static final Pattern ABSOLUTE = Pattern.compile("[A-Za-z][A-Za-z0-9+.-]*:");

    private PageParser() {}

    /** The statements of a reply. Those outside named graphs are in {@link Quad#defaultGraphIRI}. */
    public static List<Quad> parse(String name, Reply reply) {
        boolean lines = LINE_FORMATS.contains(reply.mediaType());
        if (!lines && !TURTLE_FORMATS.contains(reply.mediaType())) {
            throw Failures.damaged(name, "it is of type '" + reply.mediaType() + "', not Turtle or a related syntax");
        }
        List<Quad> statements = new ArrayList<>();
        var sink = new StreamRDFBase() {
            @Override
            public void triple(Triple triple) {
                statements.add(Quad.create(Quad.defaultGraphIRI, triple));
            }

            @Override
            public void quad(Quad quad) {
                if (quad.isTriple() || quad.isDefaultGraph()) {
                    triple(quad.asTriple());
                } else {
                    statements.add(quad);
                }
            }
        };
        byte[] body = reply.body();
        try {
            var profile = new Profile();
            Tokenizer tokens = TokenizerText.create()
                    .fromString(RawIris.escaped(Terms.string(body, 0, body.length), lines))
                    .errorHandler(profile.getErrorHandler())
                    .build();
            if (lines) {
                new LangNQuads(tokens, profile, sink).parse();
            } else {
                profile.setBaseIRI(Transport.withoutQuery(reply.uri()));
                new LangTriG(tokens, profile, sink).parse();
            }
        } catch (JenaException | AtlasException | IllegalArgumentException e) {
            throw Failures.damaged(name, TurtleMessages.plain(Failures.reason(e)));
        } catch (StackOverflowError e) {
            throw Failures.damaged(name, "it is nested too deeply");
        }
        return statements;
    }

    private static final class Profile extends ParserProfileStd {
        Profile() {
            super(
                    new FactoryRDFStd(LabelToNode.createIncremental()),
                    ErrorHandlerFactory.errorHandlerExceptionOnError(),
                    IRIxResolver.create().noBase().allowRelative(true).build(),
                    PrefixMapFactory.create(),
                    new Context(),
                    false,
                    false);
        }

        @Override
        public Node createTypedLiteral(String lexical, RDFDatatype datatype, long line, long column) {
            return Terms.literal(lexical, datatype.getURI());
        }

        @Override
        public String resolveIRI(String iri, long line, long column) {
            return getBaseURI() == null || ABSOLUTE.matcher(iri).lookingAt()
                    ? iri
                    : super.resolveIRI(iri, line, column);
        }
    }
}
