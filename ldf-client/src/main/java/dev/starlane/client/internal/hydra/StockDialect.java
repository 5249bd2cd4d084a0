package dev.starlane.client.internal.hydra;

import dev.starlane.client.internal.http.Call;
import dev.starlane.client.internal.http.Reply;
import dev.starlane.client.internal.http.Requests;
import dev.starlane.client.internal.http.Transport;
import dev.starlane.hdt.internal.Terms;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;

/**
 * A fragments server that is not Starlane. A blank node's label holds its whole skolem IRI but for the prefix, so it
 * means the same in every query.
 *
 * @param skolemPrefix below the server's own origin: the skolem IRIs of other sites are ordinary IRIs in its data
 */
record StockDialect(String skolemPrefix) implements Dialect {
    /** What Server.js uses when it has no base URL. */
    private static final String BARE_PREFIX = "genid:";

    /** Server.js expands such an IRI if it knows the prefix, unless it is in brackets; a datatype even then. */
    private static final Pattern LIKE_PREFIXED_NAME = Pattern.compile("[A-Za-z0-9-]*:[^/#:]*");

    /** An IRI that servers take for a variable, for one in brackets, or for a name of the default graph. */
    private static final Pattern LIKE_SYNTAX = Pattern.compile("^[?$_@]|[<>\"]");

    static StockDialect at(URI server) {
        return new StockDialect(server.resolve("/.well-known/genid/").toString());
    }

    @Override
    public URI locate(URI base, URI link) {
        return Transport.resolve(base, link);
    }

    @Override
    public URI inNamedGraphs(URI fragment) {
        return fragment;
    }

    @Override
    public <T> T send(Requests requests, Call call, Function<Reply, T> reader) {
        return requests.send(call, reader);
    }

    /** Hydra cannot state a limit, and other brTPF clients send up to this many. */
    @Override
    public int maxBindings() {
        return 64;
    }

    @Override
    public Node fromServer(Node iri) {
        String text = iri.getURI();
        if (text.startsWith(skolemPrefix)) {
            return NodeFactory.createBlankNode("w" + text.substring(skolemPrefix.length()));
        }
        return text.startsWith(BARE_PREFIX)
                ? NodeFactory.createBlankNode("g" + text.substring(BARE_PREFIX.length()))
                : iri;
    }

    @Override
    public Optional<Node> toServer(Node term) {
        if (term.isURI()) return Optional.of(term).filter(iri -> fromServer(iri).isURI());
        String label = term.getBlankNodeLabel();
        if (!label.startsWith("w") && !label.startsWith("g")) return Optional.empty();
        return Optional.of(
                NodeFactory.createURI((label.startsWith("w") ? skolemPrefix : BARE_PREFIX) + label.substring(1)));
    }

    /** These servers compare strings, and an HDT file keeps {@code xsd:string} and a tag's case as its input had them. */
    @Override
    public List<String> spellings(Node term) {
        if (term.isURI()) return spellings(term.getURI());
        // Hydra has no spelling for these, and a server that misread one would find nothing.
        if (term.isTripleTerm() || term.getLiteralBaseDirection() != null) return List.of("");
        String quoted = '"' + term.getLiteralLexicalForm() + '"';
        if (!term.getLiteralLanguage().isEmpty()) {
            return Stream.of(Terms.text(term), quoted + '@' + term.getLiteralLanguage())
                    .distinct()
                    .toList();
        }
        String datatype = term.getLiteralDatatypeURI();
        if (!spellings(datatype).equals(List.of(datatype))) return List.of("");
        String typed = quoted + "^^" + datatype;
        return Terms.text(term).equals(quoted) ? List.of(quoted, typed) : List.of(typed);
    }

    /** Brackets are no part of the specification, so the bare IRI is always asked for too. */
    private static List<String> spellings(String iri) {
        if (LIKE_SYNTAX.matcher(iri).find()) return List.of("");
        return LIKE_PREFIXED_NAME.matcher(iri).matches() && !iri.startsWith(BARE_PREFIX)
                ? List.of(iri, '<' + iri + '>')
                : List.of(iri);
    }

    @Override
    public boolean understandsInBindings(Node term) {
        List<String> spellings = spellings(term);
        return spellings.size() == 1 && !spellings.get(0).isEmpty();
    }
}
