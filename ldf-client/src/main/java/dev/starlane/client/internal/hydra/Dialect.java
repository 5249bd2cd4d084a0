package dev.starlane.client.internal.hydra;

import dev.starlane.client.internal.http.Call;
import dev.starlane.client.internal.http.Reply;
import dev.starlane.client.internal.http.Requests;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.apache.jena.graph.Node;

/** How one kind of server is addressed, and how it spells terms. */
public interface Dialect {
    /** The URL to request for a link or an expanded form on a page from {@code base}. */
    URI locate(URI base, URI link);

    /** Sends a request for a page. */
    <T> T send(Requests requests, Call call, Function<Reply, T> reader);

    /** The most bindings that the server is known to take in one request. */
    int maxBindings();

    /** The blank node that a skolem IRI stands for; any other IRI as it is. */
    Node fromServer(Node iri);

    /** The skolem IRI of a blank node; empty if it cannot be one of this server's. */
    Optional<Node> toServer(Node blank);

    /** Every way in which the server may have stored an IRI or a literal, as a parameter's value. */
    List<String> spellings(Node term);
}
