package dev.starlane.client.internal.star;

import dev.starlane.client.internal.http.Call;
import dev.starlane.client.internal.http.Reply;
import dev.starlane.client.internal.http.Requests;
import dev.starlane.client.internal.hydra.Dialect;
import dev.starlane.client.internal.hydra.HydraServer;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleTerms;
import dev.starlane.protocol.internal.Descriptor;
import dev.starlane.protocol.internal.FragmentIris;
import dev.starlane.protocol.internal.Routes;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.graph.Triple;
import org.jspecify.annotations.Nullable;

/** The fragments of one version on a Starlane server. Its skolem IRIs hold the labels that its partitions have.
 *
 * @param pinned the parameters that every request has
 */
record StarDialect(StarDataset dataset, List<String> pinned, String skolemPrefix) implements Dialect {
    private static final String VERSION_PARAMETER = "version=";

    /** An IRI that the server would take for an alias, a variable or one in brackets. */
    private static final Pattern MISREAD = Pattern.compile("[?<]|$|" + Pattern.quote(FragmentIris.ALIAS));

    /** Reads the forms from the server, for the dataset's graphs or for its table of triple terms. */
    static HydraServer discover(StarDataset dataset, boolean tripleTerms, Requests requests) {
        String version = VERSION_PARAMETER + dataset.descriptor().version();
        List<String> pinned =
                tripleTerms ? List.of(version, Routes.TABLE_PARAMETER + '=' + Routes.TRIPLE_TERMS) : List.of(version);
        return dataset.send(
                requests,
                Call.get(fragment(dataset, pinned, null), HydraServer.ACCEPT),
                reply -> HydraServer.of(
                        reply,
                        own -> new StarDialect(
                                dataset,
                                pinned,
                                own.toString().replaceFirst("/([^/?]*)(\\?.*)?$", "/.well-known/genid/$1/"))));
    }

    /** Only a link's query is used, since a server behind a proxy may not know its own address. */
    private static URI fragment(StarDataset dataset, List<String> pinned, @Nullable String query) {
        Stream<String> missing = pinned.stream().filter(pair -> query == null || !('&' + query).contains('&' + pair));
        return URI.create(dataset.url()
                + '?'
                + Stream.concat(Stream.ofNullable(query), missing).collect(Collectors.joining("&")));
    }

    @Override
    public URI locate(URI base, URI link) {
        return fragment(dataset, pinned, link.getRawQuery());
    }

    /** A server that does not know the parameter ignores it. */
    @Override
    public URI inNamedGraphs(URI fragment) {
        return URI.create(fragment + "&graphs=named");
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
        String rest = iri.getURI().substring(skolemPrefix.length());
        return (rest.startsWith(FragmentIris.NOT_BLANK)
                        ? FragmentIris.decoded(rest.substring(1)).map(NodeFactory::createURI)
                        : FragmentIris.decoded(rest).map(NodeFactory::createBlankNode))
                .orElse(iri);
    }

    @Override
    public Optional<Node> toServer(Node term) {
        if (term.isURI() && !term.getURI().startsWith(skolemPrefix)) return Optional.of(term);
        String rest = term.isURI()
                ? FragmentIris.NOT_BLANK + FragmentIris.encoded(term.getURI())
                : FragmentIris.encoded(term.getBlankNodeLabel());
        return Optional.of(NodeFactory.createURI(skolemPrefix + rest));
    }

    @Override
    public List<String> spellings(Node term) {
        return List.of(spelling(term, false));
    }

    /** Spaces part the terms inside a triple term, so there an IRI with one needs its alias too. */
    private static String spelling(Node term, boolean inside) {
        if (term.isTripleTerm()) {
            Triple triple = term.getTriple();
            return Stream.of(triple.getSubject(), triple.getPredicate(), triple.getObject())
                    .map(part -> spelling(part, true))
                    .collect(Collectors.joining(" ", "<<( ", " )>>"));
        }
        String iri = iriIn(term);
        if (!MISREAD.matcher(iri).lookingAt() && !(inside && iri.contains(" "))) return Terms.text(term);
        String alias = FragmentIris.ALIAS + FragmentIris.encoded(iri);
        return term.isURI() ? alias : '"' + term.getLiteralLexicalForm() + "\"^^" + alias;
    }

    @Override
    public boolean understandsInBindings(Node term) {
        if (term.isTripleTerm()) {
            return dataset.descriptor().offers(Descriptor.SPARQL_12)
                    && !TripleTerms.anyLeaf(term, leaf -> !understandsInBindings(leaf));
        }
        return !MISREAD.matcher(iriIn(term)).lookingAt() && !term.hasURI(FragmentIris.NO_BINDINGS);
    }

    private static String iriIn(Node term) {
        return term.isURI() ? term.getURI() : term.getLiteralDatatypeURI();
    }
}
