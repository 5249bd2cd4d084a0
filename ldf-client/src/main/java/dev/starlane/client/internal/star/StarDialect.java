package dev.starlane.client.internal.star;

import dev.starlane.client.internal.http.Call;
import dev.starlane.client.internal.http.Reply;
import dev.starlane.client.internal.http.Requests;
import dev.starlane.client.internal.hydra.Dialect;
import dev.starlane.client.internal.hydra.HydraServer;
import dev.starlane.hdt.internal.Terms;
import java.net.URI;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.jspecify.annotations.Nullable;

/** The fragments of one version on a Starlane server. Its skolem IRIs hold the labels that its partitions have. */
record StarDialect(StarDataset dataset, String skolemPrefix) implements Dialect {
    private static final String VERSION_PARAMETER = "version=";

    /** Reads the forms from the server. */
    static HydraServer discover(StarDataset dataset, Requests requests) {
        return dataset.send(
                requests,
                Call.get(fragment(dataset, null), HydraServer.ACCEPT),
                reply -> HydraServer.of(
                        reply,
                        own -> new StarDialect(
                                dataset, own.toString().replaceFirst("/([^/?]*)(\\?.*)?$", "/.well-known/genid/$1/"))));
    }

    /** Only a link's query is used, since a server behind a proxy may not know its own address. */
    private static URI fragment(StarDataset dataset, @Nullable String query) {
        String version = VERSION_PARAMETER + dataset.descriptor().version();
        return URI.create(dataset.url()
                + '?'
                + (query == null ? version : ('&' + query).contains('&' + version) ? query : query + '&' + version));
    }

    @Override
    public URI locate(URI base, URI link) {
        return fragment(dataset, link.getRawQuery());
    }

    @Override
    public <T> T send(Requests requests, Call call, Function<Reply, T> reader) {
        return dataset.send(requests, call, reader);
    }

    @Override
    public int maxBindings() {
        return dataset.descriptor().maxBindings();
    }

    @Override
    public Node fromServer(Node iri) {
        if (!iri.getURI().startsWith(skolemPrefix)) return iri;
        try {
            byte[] label = URLDecoder.decode(iri.getURI().substring(skolemPrefix.length()), StandardCharsets.ISO_8859_1)
                    .getBytes(StandardCharsets.ISO_8859_1);
            return NodeFactory.createBlankNode(Terms.string(label, 0, label.length));
        } catch (IllegalArgumentException noLabel) {
            return iri;
        }
    }

    @Override
    public Optional<Node> toServer(Node blank) {
        var iri = new StringBuilder(skolemPrefix);
        // Answers are compared with this IRI, so it must be escaped exactly as the server escapes it.
        for (byte value : Terms.bytes(blank.getBlankNodeLabel())) {
            if (value > 0 && (Character.isLetterOrDigit(value) || value == '-' || value == '_')) {
                iri.append((char) value);
            } else {
                iri.append('%').append(HexFormat.of().withUpperCase().toHexDigits(value));
            }
        }
        return Optional.of(NodeFactory.createURI(iri.toString()));
    }

    @Override
    public List<String> spellings(Node term) {
        return List.of(Terms.text(term));
    }
}
