package dev.starlane.server;

import static dev.starlane.server.Museum.NS;
import static dev.starlane.server.Museum.urlOf;
import static dev.starlane.server.TestServer.get;
import static dev.starlane.server.TestServer.header;
import static dev.starlane.server.TestServer.query;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.jena.graph.Graph;
import org.apache.jena.graph.GraphMemFactory;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFLanguages;
import org.apache.jena.sparql.core.Quad;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Resources as RDF, and at their own IRIs. */
class LinkedDataTest {
    private static final String TOKEN = "a-token-that-is-long-enough";

    @TempDir
    Path directory;

    /** The URL that a path redirects to. */
    private static String target(TestServer site, String path, String... headers) {
        URI url = URI.create(site.server.uri() + path);
        HttpResponse<String> response = get(url.toString(), headers);
        assertThat(response.statusCode()).as("%s: %s", path, response.body()).isEqualTo(303);
        return url.resolve(header(response, "Location")).toString();
    }

    private static Node unskolemized(Node node) {
        return node.isURI() && node.getURI().contains("/.well-known/genid/")
                ? NodeFactory.createBlankNode(node.getURI())
                : node;
    }

    /** Quads as one graph, so that they can be compared up to blank nodes. */
    private static Graph comparable(Collection<Quad> quads, boolean withGraphs) {
        Graph graph = GraphMemFactory.createDefaultGraph();
        for (Quad quad : quads) {
            String name =
                    withGraphs && !quad.isDefaultGraph() ? "@" + quad.getGraph().getURI() : "";
            graph.add(
                    unskolemized(quad.getSubject()),
                    NodeFactory.createURI(quad.getPredicate().getURI() + name),
                    unskolemized(quad.getObject()));
        }
        return graph;
    }

    private static Set<Quad> closure(List<Quad> all, String iri) {
        Set<Node> reached = new HashSet<>();
        Set<Quad> found = new HashSet<>();
        for (boolean grew = true; grew; ) {
            grew = found.addAll(all.stream()
                    .filter(quad -> reached.contains(quad.getSubject())
                            || quad.getSubject().hasURI(iri)
                            || quad.getSubject().hasURI(iri + "#it"))
                    .toList());
            found.stream().map(Quad::getObject).filter(Node::isBlank).forEach(reached::add);
        }
        return found;
    }

    @Test
    void everySyntaxHasTheWholeDescriptionOnce() throws IOException {
        var random = new Random(16);
        List<String> nodes =
                List.of(":n1", ":n10", ":n2", "<" + NS + "n1#it>", "_:a", "_:b", "_:c", "_:d", "_:e", "_:f");
        List<String> literals = List.of("1", "'a\\n<b>'@en", "''");
        for (String graphs : List.of(",:g,:h", ":g,:h", ":g,,")) {
            boolean union = graphs.endsWith(",");
            var trig = new StringBuilder(Museum.PREFIXES).append(":g { :n1 v:p0 _:a . :n2 v:p0 1 . :n10 v:p0 1 }");
            String[] names = graphs.split(",", -1);
            for (int i = 0; i < 30; i++) {
                String triple = nodes.get(random.nextInt(10)) + " v:p" + random.nextInt(3) + " "
                        + (i % 3 == 0 ? literals.get(random.nextInt(3)) : nodes.get(random.nextInt(10)));
                for (int copy = 0; copy < 2; copy++) {
                    trig.append(names[random.nextInt(names.length)] + " { " + triple + " }\n");
                }
            }
            List<Quad> all = TestServer.parse(trig.toString(), Lang.TRIG);
            try (var site = new TestServer(directory, trig.toString(), builder -> builder.unionDefaultGraph(union))) {
                for (Lang lang :
                        List.of(Lang.TURTLE, Lang.NTRIPLES, Lang.JSONLD, Lang.RDFXML, Lang.TRIG, Lang.NQUADS)) {
                    boolean quads = lang == Lang.TRIG || lang == Lang.NQUADS;
                    for (String name : List.of("n1", "n10", "n2")) {
                        HttpResponse<String> response = get(urlOf(site, NS + name), "Accept", lang.getHeaderString());
                        assertThat(header(response, "Content-Type")).startsWith(lang.getHeaderString());
                        List<Quad> got = TestServer.parse(response.body(), lang);
                        Graph expected = comparable(closure(all, NS + name), quads);
                        assertThat(got).hasSize(expected.size());
                        assertThat(comparable(got, quads).isIsomorphicWith(expected))
                                .as(response.body())
                                .isTrue();
                    }
                }
            }
        }
    }

    @Test
    void aPageOffersTheSyntaxesAndRdfPointsToTheIncomingLinks() throws IOException {
        try (var site = new TestServer(directory, Museum.turtle(), builder -> builder.search(false))) {
            assertThat(Museum.page(site.url, "en").select("[role=search]")).isEmpty();
            var offers = Museum.page(urlOf(site, NS + "latium"), "en").select("link[rel=alternate]");
            assertThat(offers).hasSize(4).allSatisfy(offer -> {
                HttpResponse<String> response = get(offer.absUrl("href"), "Accept", Bookshop.BROWSER);
                assertThat(TestServer.parse(response.body(), RDFLanguages.contentTypeToLang(offer.attr("type"))))
                        .hasSize(2);
            });
            HttpResponse<String> rome = get(urlOf(site, NS + "rome"));
            assertThat(header(rome, "Content-Type")).startsWith("text/turtle");
            String related = header(rome, "Link").replaceFirst("<(.*)>; rel=\"related\"", "$1");
            assertThat(TestServer.all(related, Lang.NQUADS)).hasSize(Museum.COINS + 1);
            assertThat(get(urlOf(site, NS + "rome"), "Accept", "image/png").statusCode())
                    .isEqualTo(406);
            assertThat(get(urlOf(site, NS + "rome") + "&format=doc").body()).contains("ttl, nt, jsonld");
        }
    }

    @Test
    void aDescriptionIsRefusedRatherThanCutShort() throws IOException {
        String numbers = IntStream.range(0, 50_000).mapToObj(Integer::toString).collect(Collectors.joining(","));
        String trig = Museum.PREFIXES + ":over v:p _:half ; v:q " + numbers + " . _:half v:q " + numbers
                + " . :under v:p _:half . :quoting v:p <<( :a :b :c )>> .";
        try (var site = new TestServer(directory, trig, builder -> builder)) {
            assertThat(get(urlOf(site, NS + "under") + "&format=nt").body()).hasLineCount(50_001);
            HttpResponse<String> over = get(urlOf(site, NS + "over"));
            assertThat(over.statusCode()).isEqualTo(413);
            assertThat(over.body()).contains("100,000", site.url + query("subject", NS + "over"));
            assertThat(Museum.page(urlOf(site, NS + "over"), "en")
                            .select(".all")
                            .eachText())
                    .containsExactly("See all 50,000", "See all 50,000");
            assertThat(get(urlOf(site, NS + "quoting") + "&format=nt").body()).contains("<<( <" + NS + "a>");
            assertThat(get(urlOf(site, NS + "quoting") + "&format=jsonld").statusCode())
                    .isEqualTo(406);
        }
    }

    @Test
    void irisInANamespaceAndSkolemIrisLeadToTheirDescriptions() throws IOException {
        String more = "<http://museum.example/data/x> v:p 1 . <http://museum.example/data/void> v:p 1 ."
                + " <http://museum.example/id/find?n=1> v:p 1 . :query v:p 1 .";
        try (var site = new TestServer(
                directory,
                Museum.turtle() + more,
                builder -> builder.namespace("data", NS)
                        .namespace("data", "http://museum.example/terms#")
                        .namespace("data", "http://museum.example/data/"))) {
            for (String path : List.of("id/rome", "id/S%C3%A8te", "id/find?n=1", "id/query", "data/x", "terms")) {
                assertThat(target(site, path)).isEqualTo(urlOf(site, "http://museum.example/" + path));
            }
            assertThat(target(site, "id/K%C3%B6ln?from=mail")).isEqualTo(urlOf(site, NS + "Köln"));
            assertThat(get(target(site, "id/rome")).body()).contains("The place");
            assertThat(get(target(site, "terms")).body()).contains("Where coins are struck.", "lies in");
            assertThat(Museum.page(target(site, "terms"), "en").select("#Mint").text())
                    .contains("Where coins");
            assertThat(get(site.url + "/void").body()).contains("Dataset");
            assertThat(get(site.server.uri() + "id/atlantis").body()).contains("no resource '" + NS + "atlantis'");
            assertThat(get(site.server.uri() + "terms/other").statusCode()).isEqualTo(404);

            String skolem = site.select("predicate", "http://museum.example/terms#year")
                    .get(0)
                    .getSubject()
                    .getURI();
            String description =
                    target(site, skolem.substring(site.server.uri().toString().length()));
            assertThat(get(description + "&format=nt").body())
                    .startsWith("<" + skolem + "> ")
                    .contains("1998");
            assertThat(get(target(site, ".well-known/genid/data/none")).statusCode())
                    .isEqualTo(404);
        }
    }

    @Test
    void behindAProxyTheNamespaceMayBeInsideOrOutsideItsPath() throws IOException {
        String trig = Museum.turtle() + "<https://example.org/lod/id/rome> v:p 1 .";
        try (var site = new TestServer(
                directory,
                trig,
                builder -> builder.baseUrl(URI.create("https://example.org/lod/"))
                        .namespace("data", NS)
                        .namespace("data", "https://example.org/lod/id/"))) {
            String pages = "https://example.org/lod/data/resource";
            assertThat(target(site, "id/rome")).isEqualTo(pages + query("iri", "https://example.org/lod/id/rome"));
            assertThat(target(site, "id/gold")).isEqualTo(pages + query("iri", NS + "gold"));
        }
    }

    @Test
    void aPrivateDatasetShowsNothingWithoutItsToken() throws IOException {
        Path vault = Files.writeString(directory.resolve("vault.ttl"), Museum.turtle());
        try (var site = new TestServer(
                directory,
                "<x:a> <x:b> <x:c> .",
                builder -> builder.dataset("vault", vault)
                        .describe("vault", "Hidden treasures", "")
                        .namespace("vault", NS)
                        .bearerToken("vault", TOKEN))) {
            String rome = query("iri", NS + "rome");
            for (String accept : List.of("*/*", Bookshop.BROWSER)) {
                for (String path : List.of(
                        "vault/resource" + rome,
                        "vault/labels" + rome,
                        "vault/search?q=rome",
                        "vault/sparql/",
                        "vault/none",
                        "vault/void",
                        "vault/query",
                        "vault/query/tree",
                        ".well-known/genid/vault/b1",
                        ".well-known/genid/%76ault/b1")) {
                    HttpResponse<String> response = get(site.server.uri() + path, "Accept", accept);
                    assertThat(response.statusCode()).as(path).isEqualTo(401);
                    assertThat(response.body()).doesNotContain("Hidden", "Rome");
                }
                for (String path : List.of("id/rome", "id/atlantis")) {
                    HttpResponse<String> response = get(site.server.uri() + path, "Accept", accept);
                    assertThat(response.statusCode()).isEqualTo(404);
                    assertThat(response.body())
                            .isEqualTo(get(site.server.uri() + "other/rome", "Accept", accept)
                                    .body());
                }
            }
            for (String path : List.of("", "status", "metrics", "health", "data", "data/void", "data/labels" + rome)) {
                assertThat(get(site.server.uri() + path, "Accept", Bookshop.BROWSER)
                                .body())
                        .as(path)
                        .doesNotContain("vault", "Hidden", "museum.example");
            }
            assertThat(get(site.url + "/search?q=urbs").body()).doesNotContain("museum.example");
            String[] signedIn = {"Authorization", "Bearer " + TOKEN};
            assertThat(header(get(site.server.uri() + "id/rome", signedIn), "Cache-Control"))
                    .contains("no-store");
            for (String url : List.of(target(site, "id/rome", signedIn), site.server.uri() + "vault/labels" + rome)) {
                HttpResponse<String> response = get(url, signedIn);
                assertThat(response.body()).contains("Urbs");
                assertThat(header(response, "Cache-Control"))
                        .startsWith("private")
                        .doesNotContain("public");
            }
        }
    }
}
