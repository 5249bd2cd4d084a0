package dev.starlane.server.internal.fragments;

import static java.util.Objects.requireNonNull;

import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.TermSource;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleCursor;
import dev.starlane.server.internal.Accepted;
import dev.starlane.server.internal.Caching;
import dev.starlane.server.internal.Dataset;
import dev.starlane.server.internal.Datasets;
import dev.starlane.server.internal.Exchange;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoredGraph;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.Response;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.jena.vocabulary.DCTerms;
import org.apache.jena.vocabulary.RDF;

/** A dataset's VoID description: its size, its predicates and the ways to reach it. */
@Path("{dataset}/void")
public final class VoidResource {
    private static final String NS = "http://rdfs.org/ns/void#";
    private static final List<RdfFormat> FORMATS = Stream.concat(
                    Stream.of(RdfFormat.TURTLE), Stream.of(RdfFormat.values()))
            .distinct()
            .toList();
    /** Keeps the description small for a graph with a great many predicates or named graphs. */
    private static final int MOST_PARTS = 1000;

    private final Datasets datasets;

    public VoidResource(Datasets datasets) {
        this.datasets = datasets;
    }

    @GET
    public Response describe(@PathParam("dataset") String name, @Context ContainerRequestContext request) {
        Dataset dataset = datasets.named(name);
        Exchange exchange = Exchange.of(request);
        RdfFormat format =
                new Accepted(request.getHeaderString(HttpHeaders.ACCEPT)).choose(FORMATS, RdfFormat::mediaType);
        var out = new StatementWriter(format, bytes -> {});
        var terms = new PublicTerms(exchange.root(), dataset, false);
        Store store = dataset.current().store();
        String url = exchange.urlOf(dataset);
        Statements say = new Statements(out)
                .about(url + "#dataset")
                .say(RDF.uri + "type", NS + "Dataset")
                .say(DCTerms.NS + "title", '"' + name + '"')
                .say(DCTerms.NS + "hasVersion", '"' + store.version() + '"')
                .say(NS + "uriLookupEndpoint", url + "?subject=");
        sizes(say, store.graphs().get(0).triples());
        predicates(say, url + "#dataset", store.graphs().get(0).triples(), terms);
        for (StoredGraph graph :
                store.graphs().subList(1, Math.min(store.graphs().size(), 1 + MOST_PARTS))) {
            String node = "_:graph" + graph.index();
            say.about(url + "#dataset").say(Controls.SD + "namedGraph", node);
            say.about(node).say(Controls.SD + "name", terms.published(Terms.encode(requireNonNull(graph.name()))));
            sizes(say, graph.triples());
        }
        ByteBuffer body = out.finish();
        return Response.ok(Arrays.copyOf(body.array(), body.limit()), format.mediaType())
                .header(HttpHeaders.CACHE_CONTROL, Caching.BRIEFLY)
                .header(HttpHeaders.VARY, HttpHeaders.ACCEPT)
                .build();
    }

    private static void sizes(Statements say, IndexedGraph graph) {
        say.say(NS + "triples", graph.tripleCount())
                .say(NS + "distinctSubjects", graph.dictionary().subjectCount())
                .say(NS + "distinctObjects", graph.dictionary().objectCount())
                .say(NS + "properties", graph.dictionary().predicateCount());
    }

    private static void predicates(Statements say, String dataset, IndexedGraph graph, PublicTerms terms) {
        int count = Math.min(graph.dictionary().predicateCount(), MOST_PARTS);
        TermSource reader = graph.dictionary().reader();
        say.about(dataset);
        for (int number = 1; number <= count; number++) say.say(NS + "propertyPartition", "_:p" + number);
        for (int number = 1; number <= count; number++) {
            int id = graph.dictionary().predicateTerm(number);
            say.about("_:p" + number)
                    .say(NS + "property", terms.published(reader.term(id)))
                    .say(
                            NS + "triples",
                            graph.cursor()
                                    .open(TripleCursor.ANY, id, TripleCursor.ANY)
                                    .count());
        }
    }
}
