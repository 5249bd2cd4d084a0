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

    static StockDialect at(URI server) {
        return new StockDialect(server.resolve("/.well-known/genid/").toString());
    }

    @Override
    public URI locate(URI base, URI link) {
        return Transport.resolve(base, link);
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
    public Optional<Node> toServer(Node blank) {
        String label = blank.getBlankNodeLabel();
        if (!label.startsWith("w") && !label.startsWith("g")) return Optional.empty();
        return Optional.of(
                NodeFactory.createURI((label.startsWith("w") ? skolemPrefix : BARE_PREFIX) + label.substring(1)));
    }

    /** These servers compare strings, and an HDT file keeps {@code xsd:string} and a tag's case as its input had them. */
    @Override
    public List<String> spellings(Node term) {
        if (term.isURI()) return List.of(term.getURI());
        String quoted = '"' + term.getLiteralLexicalForm() + '"';
        if (!term.getLiteralLanguage().isEmpty()) {
            return Stream.of(Terms.text(term), quoted + '@' + term.getLiteralLanguage())
                    .distinct()
                    .toList();
        }
        String typed = quoted + "^^" + term.getLiteralDatatypeURI();
        return Terms.text(term).equals(quoted) ? List.of(quoted, typed) : List.of(typed);
    }
}
