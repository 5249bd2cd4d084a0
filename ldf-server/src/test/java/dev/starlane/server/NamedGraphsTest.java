package dev.starlane.server;

import static dev.starlane.server.TestServer.get;
import static dev.starlane.server.TestServer.header;
import static dev.starlane.server.TestServer.query;
import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.hdt.internal.Terms;
import dev.starlane.server.TestServer.Page;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.function.Predicate;
import org.apache.commons.io.FileUtils;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.riot.Lang;
import org.apache.jena.sparql.core.Quad;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.rdfhdt.hdt.hdt.HDT;
import org.rdfhdt.hdt.hdt.HDTManager;

/** What a server shows of named graphs that share triples and have no files of their own. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class NamedGraphsTest {
    private static final String NS = "http://e/";
    private static final int SMALL_GRAPHS = 1200;

    /** More than the server counts one by one. */
    private static final int LARGE = 21_000;

    private List<Quad> quads;
    private TestServer site;

    @BeforeAll
    void start(@TempDir Path directory) throws IOException {
        var trig = new StringBuilder("PREFIX : <" + NS + "> :s1 :p 1, -1 . :large { :rare :q 0 .\n");
        for (int i = 0; i < LARGE; i++) trig.append(":s%d :p %d .\n".formatted(i, i));
        trig.append("}\n");
        for (int i = 0; i < SMALL_GRAPHS; i++) {
            trig.append(":small%d { :s%d :p %d ; :q :small%d . :shared :r 1 }\n".formatted(i, i, i, i));
        }
        quads = TestServer.parse(trig.toString(), Lang.TRIG);
        site = new TestServer(directory, trig.toString(), builder -> builder);
    }

    @AfterAll
    void stop() {
        site.close();
    }

    private List<Quad> matching(Predicate<Quad> test) {
        return quads.stream().filter(test).toList();
    }

    private static boolean is(Node term, String name) {
        return name.isEmpty() || term.hasURI(NS + name);
    }

    private static String iri(String name) {
        return name.isEmpty() ? "" : NS + name;
    }

    private static void assertSame(List<Quad> found, List<Quad> expected) {
        assertThat(found).hasSameSizeAs(expected);
        assertThat(new HashSet<>(found).equals(new HashSet<>(expected))).isTrue();
    }

    @ParameterizedTest
    @CsvSource({
        "s1,'','',''",
        "shared,'','',''",
        "'',q,'',''",
        "'',r,'',small7",
        "'',q,'',large",
        "'','',small7,''",
        "'','','',small7",
        "s7,p,'',large",
        "'','','',none",
        "'','','',s1"
    })
    void aQuadPatternHasItsCountAndNumberedPages(String subject, String predicate, String object, String graph) {
        List<Quad> expected = matching(quad -> is(quad.getSubject(), subject)
                && is(quad.getPredicate(), predicate)
                && is(quad.getObject(), object)
                && is(quad.getGraph(), graph));
        String url = site.url
                + query(
                        "subject",
                        iri(subject),
                        "predicate",
                        iri(predicate),
                        "object",
                        iri(object),
                        "graph",
                        iri(graph));
        List<Quad> linked = TestServer.all(url, Lang.NQUADS);
        assertSame(linked, expected);
        assertThat(Page.at(url).count()).isEqualTo(expected.size());
        assertThat(Page.at(url + "&page=3").data())
                .isEqualTo(linked.stream().skip(200).limit(100).toList());
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "large"})
    void tooManyQuadsToCountAreEstimatedAndStillAllFound(String graph) {
        List<Quad> expected = matching(quad -> is(quad.getPredicate(), "p") && is(quad.getGraph(), graph));
        String url = site.url + query("predicate", NS + "p", "graph", iri(graph));
        Page first = Page.at(url);
        assertThat(first.next().orElseThrow()).contains("cursor=");
        assertThat(first.count()).isBetween(expected.size() * 9L / 10, expected.size() * 11L / 10);
        List<Quad> linked = TestServer.all(url, Lang.NQUADS);
        assertSame(linked, expected);
        assertSame(TestServer.all(url + "&page=209", Lang.NQUADS), linked.subList(20_800, linked.size()));
        assertThat(Page.at(url + "&page=999").data()).isEmpty();
    }

    @Test
    void aStarStaysInOneGraphAndBindingsMayNameGraphs() {
        String star = "[p1,%sp;o1,?n;p2,%sq;o2,?g]".formatted(NS, NS);
        assertSame(
                site.select("star", star, "graph", "?g"),
                matching(quad -> quad.getGraph().getURI().startsWith(NS + "small") && !is(quad.getPredicate(), "r")));
        assertThat(site.select("star", star, "graph", NS + "large")).isEmpty();
        assertSame(
                site.select("graph", "?g", "values", "?g { <%ssmall3> <%ssmall4> <%ss1> }".formatted(NS, NS, NS)),
                matching(quad -> is(quad.getGraph(), "small3") || is(quad.getGraph(), "small4")));
    }

    @Test
    void theDefaultGraphCanBeLeftOut() {
        assertSame(
                site.select("subject", NS + "s1", "graphs", "named"),
                matching(quad -> is(quad.getSubject(), "s1") && !quad.isDefaultGraph()));
        assertThat(get(site.url + "?graphs=some").statusCode()).isEqualTo(400);
    }

    @ParameterizedTest
    @CsvSource({"1,large", "2,small0"})
    void aGraphIsDumpedAsStandardHdt(int number, String name) throws Exception {
        var request = HttpRequest.newBuilder(URI.create(site.url + "/dump.hdt?graph=" + number));
        byte[] whole = TestServer.send(request, HttpResponse.BodyHandlers.ofByteArray())
                .body();
        List<Quad> found = new ArrayList<>();
        try (HDT hdt = HDTManager.loadHDT(new ByteArrayInputStream(whole))) {
            hdt.search("", "", "")
                    .forEachRemaining(triple -> found.add(Quad.create(
                            NodeFactory.createURI(NS + name),
                            Terms.node(triple.getSubject().toString()),
                            Terms.node(triple.getPredicate().toString()),
                            Terms.node(triple.getObject().toString()))));
        }
        assertSame(found, matching(quad -> is(quad.getGraph(), name)));
        assertThat(TestServer.send(request, HttpResponse.BodyHandlers.ofByteArray(), "Range", "bytes=-200")
                        .body())
                .isEqualTo(Arrays.copyOfRange(whole, whole.length - 200, whole.length));
    }

    @Test
    void theOtherDumpHasEveryQuadAndOnlyGraphsHaveNumbers() {
        assertSame(TestServer.parse(get(site.url + "/dump.nq").body(), Lang.NQUADS), quads);
        assertThat(get(site.url + "/dump.hdt?graph=" + (SMALL_GRAPHS + 2)).statusCode())
                .isEqualTo(404);
    }

    @Test
    void voidAndThePagesListOnlySomeGraphs() {
        List<Quad> description = TestServer.parse(get(site.url + "/void").body(), Lang.TURTLE);
        assertThat(description)
                .filteredOn(quad -> quad.getPredicate().getURI().endsWith("#namedGraph"))
                .hasSize(1000);
        Node small = description.stream()
                .filter(quad -> is(quad.getObject(), "small0"))
                .findFirst()
                .orElseThrow()
                .getSubject();
        assertThat(description)
                .filteredOn(quad ->
                        quad.getSubject().equals(small) && quad.getObject().isLiteral())
                .extracting(quad -> quad.getPredicate().getLocalName() + " "
                        + quad.getObject().getLiteralValue())
                .containsExactlyInAnyOrder("triples 3", "distinctSubjects 2", "distinctObjects 3", "properties 3");
        assertThat(get(site.server.uri().toString()).body()).contains("24,603 triples in 1,202 graphs");
        assertThat(get(site.url, "Accept", "text/html").body())
                .contains("1,201 named graphs together", "GRAPH ?graph")
                .doesNotContain("small999", "--union-default-graph");
    }

    @Test
    void aStoreOfFormatOneIsServedGraphByGraph(@TempDir Path directory) throws IOException {
        Path fixture =
                Path.of(System.getProperty("starlane.root"), "family-partitioner/src/test/resources/store-format-1");
        FileUtils.copyDirectory(fixture.resolve("store").toFile(), directory.toFile());
        List<Quad> source = TestServer.parse(Files.readString(fixture.resolve("source.trig")), Lang.TRIG);
        long named = source.stream().filter(quad -> !quad.isDefaultGraph()).count();
        try (var server = StarlaneServer.builder()
                .port(0)
                .maxPageRows(2)
                .dataset("old", directory)
                .start()) {
            String url = server.uri("old").toString();
            assertThat(TestServer.all(url, Lang.NQUADS)).hasSameSizeAs(source).doesNotHaveDuplicates();
            assertThat(TestServer.all(url + "?triples=1&graphs=named", Lang.NQUADS))
                    .hasSize((int) named)
                    .noneMatch(Quad::isDefaultGraph);
            assertThat(get(url + "/dump.nq").body()).hasLineCount(source.size());
            assertThat(get(url, "Accept", "text/html").body()).contains("the largest graph");
            String resource = url + "/resource?iri=http://example.org/a";
            assertThat(get(resource + "&format=nq").body())
                    .hasLineCount(6)
                    .contains("\"named\" <http://example.org/g> .");
            assertThat(Museum.page(resource, "en").select(".blank .literal").text())
                    .isEqualTo("named");
        }
    }

    @Test
    void anEmptyDefaultGraphIsExplained(@TempDir Path directory) throws IOException {
        try (var named = new TestServer(directory, "<x:g> { <x:a> <x:p> 1 }", builder -> builder)) {
            HttpResponse<String> turtle = get(named.url, "Accept", "text/turtle");
            assertThat(header(turtle, "Starlane-Warning")).contains("default graph is empty", "--union-default-graph");
            assertThat(header(get(named.url), "Starlane-Warning")).isEmpty();
            assertThat(get(named.url, "Accept", "text/html").body())
                    .contains("only-named")
                    .doesNotContain("empty-default");
            for (String request : List.of("?triples=1", "?graph=urn:ldf:defaultGraph&predicate=x:p")) {
                String page = get(named.url + request, "Accept", "text/html").body();
                String link = page.replaceFirst("(?s).*id=\"empty-default\".*?href=\"([^\"]*)\".*", "$1");
                URI followed =
                        URI.create(named.url).resolve(link.replace("&#61;", "=").replace("&amp;", "&"));
                assertThat(Page.at(followed.toString()).data()).hasSize(1);
            }
        }
    }

    @Test
    void theDefaultGraphStaysTheUnionAcrossReloads(@TempDir Path directory) throws IOException {
        String named = "<x:g> { <x:a> <x:p> 1, 2 } <x:h> { <x:a> <x:p> 2, 3 } ";
        try (var union = new TestServer(
                directory, named, builder -> builder.unionDefaultGraph(true).reloadInterval(Duration.ofMillis(20)))) {
            String defaultGraph = union.url + "?graph=urn:ldf:defaultGraph";
            assertThat(Page.at(defaultGraph).data()).hasSize(3).allMatch(Quad::isDefaultGraph);
            assertThat(get(union.url + "/sparql").body()).contains("UnionDefaultGraph");

            // With triples of its own, the default graph needs a table that the store lacks.
            Files.writeString(union.file, named + "<x:a> <x:p> 3, 4 .");
            TestServer.await(() -> Page.at(defaultGraph).count() != 3);
            assertThat(Page.at(defaultGraph).data()).hasSize(4);
            assertThat(get(
                                    union.url + "/sparql" + query("query", "SELECT (SUM(?o) AS ?n) { ?s ?p ?o }"),
                                    "Accept",
                                    "text/csv")
                            .body()
                            .lines())
                    .containsExactly("n", "10");
            assertThat(get(union.url + "/dump.nq").body()).hasLineCount(6);
        }
    }
}
