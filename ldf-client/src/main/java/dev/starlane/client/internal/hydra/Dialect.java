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

    /** A fragment of all graphs without the default graph, if the server can leave that out; else the same fragment. */
    URI inNamedGraphs(URI fragment);

    /** Sends a request for a page. */
    <T> T send(Requests requests, Call call, Function<Reply, T> reader);

    /** The most bindings that the server is known to take in one request. */
    int maxBindings();

    /** The term that an IRI on a page stands for, such as the blank node of a skolem IRI. */
    Node fromServer(Node iri);

    /** The IRI by which pages show a blank node or an IRI; empty if they cannot have it. */
    Optional<Node> toServer(Node term);

    /**
     * The values of a parameter that together find an IRI or a literal, however the server has stored it. The empty
     * string leaves the position open, for a term that the server would take for another.
     */
    List<String> spellings(Node term);

    /** Whether the server takes a term for itself when it is written as in N-Triples, as brTPF's bindings are. */
    boolean understandsInBindings(Node term);
}
