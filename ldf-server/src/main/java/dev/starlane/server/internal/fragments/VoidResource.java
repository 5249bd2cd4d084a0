package dev.starlane.server.internal.fragments;

import static dev.starlane.server.internal.fragments.Statements.SD;
import static dev.starlane.server.internal.fragments.Statements.SEE_ALSO;
import static dev.starlane.server.internal.fragments.Statements.TYPE;
import static dev.starlane.server.internal.fragments.Statements.VOID;
import static java.util.Objects.requireNonNull;

import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.ScannableGraph;
import dev.starlane.hdt.internal.TermSource;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleCursor;
import dev.starlane.server.internal.Accepted;
import dev.starlane.server.internal.Caching;
import dev.starlane.server.internal.Dataset;
import dev.starlane.server.internal.Datasets;
import dev.starlane.server.internal.DumpResource;
import dev.starlane.server.internal.Example;
import dev.starlane.server.internal.Exchange;
import dev.starlane.server.internal.Metadata;
import dev.starlane.server.internal.ServerSettings;
import dev.starlane.server.internal.sparql.SparqlHandler;
import dev.starlane.store.internal.Store;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.Response;
import java.nio.ByteBuffer;
import java.util.Map;
import org.apache.jena.vocabulary.DCTerms;
import org.apache.jena.vocabulary.RDFS;
import org.apache.jena.vocabulary.XSD;
import org.eclipse.jetty.util.BufferUtil;

/** A dataset's VoID description: its size, its predicates and the ways to reach it. */
@Path("{dataset}/void")
public final class VoidResource {

    /** Keeps the description small for a graph with a great many predicates or named graphs. */
    private static final int MOST_PARTS = 1000;

    private static final String SHACL = "http://www.w3.org/ns/shacl#";
    private static final String SCHEMA = "http://schema.org/";
    private static final String UNION = "_:namedGraphs";

    /** The terms of graphs without files are counted by reading them, up to this many triples in all. */
    private static final int MOST_READ_TRIPLES = 20_000;

    private final Datasets datasets;
    private final boolean hasEndpoint;

    public VoidResource(Datasets datasets, ServerSettings settings) {
        this.hasEndpoint = settings.sparql;
        this.datasets = datasets;
    }

    @GET
    public Response describe(@PathParam("dataset") String name, @Context ContainerRequestContext request) {
        Dataset dataset = datasets.named(name);
        Exchange exchange = Exchange.of(request);
        RdfFormat format = new Accepted(request.getHeaderString(HttpHeaders.ACCEPT))
                .choose(RdfFormat.TURTLE_FIRST, RdfFormat::mediaType);
        var out = new StatementWriter(format, dataset.prefixes(), exchange::hold);
        var terms = new PublicTerms(exchange.root(), dataset, false);
        Store store = dataset.current().store();
        String url = exchange.urlOf(dataset);
        Statements say = new Statements(out)
                .about(url + "#dataset")
                .say(TYPE, VOID + "Dataset")
                .say(DCTerms.NS + "title", '"' + dataset.title() + '"')
                .say(DCTerms.NS + "hasVersion", '"' + store.version() + '"')
                .say(VOID + "uriLookupEndpoint", url + "?subject=")
                .say(VOID + "dataDump", url + "/" + DumpResource.N_QUADS)
                .say(VOID + "dataDump", url + "/" + DumpResource.HDT);
        if (hasEndpoint) say.say(VOID + "sparqlEndpoint", url + SparqlHandler.PATH);
        publishersWords(say, url + "#dataset", dataset);
        describe(say, url + "#dataset", "_:p", store.defaultGraph().triples(), terms);
        store.quads().ifPresent(quads -> {
            say.about(url + "#dataset").say(SEE_ALSO, UNION);
            say.about(UNION)
                    .say(TYPE, VOID + "Dataset")
                    .say(DCTerms.NS + "title", "\"The union of the " + (store.graphCount() - 1) + " named graphs\"");
            describe(say, UNION, "_:q", quads.triples(), terms);
        });
        namedGraphs(say, url, store, terms);
        ByteBuffer body = out.finish();
        return Response.ok(BufferUtil.toArray(body), format.mediaType())
                .header(HttpHeaders.CACHE_CONTROL, Caching.BRIEFLY)
                .header(HttpHeaders.VARY, HttpHeaders.ACCEPT)
                .build();
    }

    private static void publishersWords(Statements say, String node, Dataset dataset) {
        Metadata metadata = dataset.metadata();
        if (!metadata.description().isEmpty()) say.say(DCTerms.NS + "description", '"' + metadata.description() + '"');
        if (metadata.hasLicenseUrl()) {
            say.say(DCTerms.NS + "license", metadata.license());
        } else if (!metadata.license().isEmpty()) {
            say.say(DCTerms.NS + "license", "_:license");
            say.about("_:license").say(RDFS.uri + "label", '"' + metadata.license() + '"');
        }
        dataset.namespaces().forEach(namespace -> say.about(node).say(VOID + "uriSpace", '"' + namespace + '"'));
        int parts = 0;
        for (Map.Entry<String, String> prefix : dataset.prefixes().declared().entrySet()) {
            String part = "_:prefix" + parts++;
            say.about(node).say(SHACL + "declare", part);
            say.about(part)
                    .say(SHACL + "prefix", '"' + prefix.getKey() + '"')
                    .say(SHACL + "namespace", '"' + prefix.getValue() + "\"^^<" + XSD.NS + "anyURI>");
        }
        for (Example example : metadata.examplesWith(dataset.prefixes())) {
            String part = "_:example" + parts++;
            say.about(node).say(SCHEMA + "workExample", part);
            say.about(part)
                    .say(TYPE, SCHEMA + "SoftwareSourceCode")
                    .say(SCHEMA + "name", '"' + example.title() + '"')
                    .say(SCHEMA + "programmingLanguage", "\"SPARQL\"")
                    .say(SCHEMA + "text", '"' + example.query() + '"');
        }
    }

    private static void namedGraphs(Statements say, String url, Store store, PublicTerms terms) {
        long read = 0;
        for (int number = 1; number < Math.min(store.graphCount(), 1 + MOST_PARTS); number++) {
            String node = "_:graph" + number;
            say.about(url + "#dataset").say(SD + "namedGraph", node);
            say.about(node).say(SD + "name", terms.published(Terms.encode(requireNonNull(store.graphName(number)))));
            say.say(VOID + "dataDump", url + "/" + DumpResource.HDT + "?graph=" + number);
            IndexedGraph table = store.tableOf(number).triples();
            if (!table.hasGraphColumn()) {
                sizes(say, table);
                continue;
            }
            say.say(VOID + "triples", store.tripleCount(number));
            if (read + store.tripleCount(number) > MOST_READ_TRIPLES) continue;
            read += store.tripleCount(number);
            distinctTerms(say, store.inputGraph(number));
        }
    }

    private static void distinctTerms(Statements say, ScannableGraph graph) {
        var subjects = new IntOpenHashSet();
        var objects = new IntOpenHashSet();
        for (ScannableGraph.Scan all = graph.scan(); all.next(); ) {
            subjects.add(all.subject());
            objects.add(all.object());
        }
        say.say(VOID + "distinctSubjects", subjects.size())
                .say(VOID + "distinctObjects", objects.size())
                .say(VOID + "properties", graph.predicates().count());
    }

    private static void sizes(Statements say, IndexedGraph graph) {
        say.say(VOID + "triples", graph.tripleCount())
                .say(VOID + "distinctSubjects", graph.dictionary().subjectCount())
                .say(VOID + "distinctObjects", graph.dictionary().objectCount())
                .say(VOID + "properties", graph.dictionary().predicateCount());
    }

    /** The labels of the predicates' blank nodes start with {@code stem}. */
    private static void describe(Statements say, String dataset, String stem, IndexedGraph graph, PublicTerms terms) {
        int count = Math.min(graph.dictionary().predicateCount(), MOST_PARTS);
        TermSource reader = graph.dictionary().reader();
        sizes(say.about(dataset), graph);
        for (int number = 1; number <= count; number++) say.say(VOID + "propertyPartition", stem + number);
        for (int number = 1; number <= count; number++) {
            int id = graph.dictionary().predicateTerm(number);
            say.about(stem + number)
                    .say(VOID + "property", terms.published(reader.term(id)))
                    .say(
                            VOID + "triples",
                            graph.cursor()
                                    .open(TripleCursor.ANY, id, TripleCursor.ANY)
                                    .count());
        }
    }
}
