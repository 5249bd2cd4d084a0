package dev.starlane.server;

import static dev.starlane.server.Bookshop.NS;
import static dev.starlane.server.TestServer.get;
import static dev.starlane.server.TestServer.query;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.riot.system.ErrorHandlerFactory;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.exec.QueryExec;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.jsoup.nodes.Element;
import org.jsoup.nodes.FormElement;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The pages as a browser without JavaScript has them. */
class WebPagesTest {
    @TempDir
    Path directory;

    private TestServer serve(String trig) throws IOException {
        return new TestServer(directory, trig, UnaryOperator.identity());
    }

    private static Document page(String url, String... headers) {
        HttpResponse<String> response = get(
                url,
                Stream.concat(Stream.of("Accept", Bookshop.BROWSER), Stream.of(headers))
                        .toArray(String[]::new));
        if (response.statusCode() == 303) {
            return page(URI.create(url)
                    .resolve(TestServer.header(response, "Location"))
                    .toString());
        }
        assertThat(response.statusCode()).as("%s: %s", url, response.body()).isEqualTo(200);
        assertThat(TestServer.header(response, "Content-Type")).startsWith("text/html");
        return Jsoup.parse(response.body(), url);
    }

    private static Document follow(Document page, String link) {
        return page(page.expectFirst(link).absUrl("href"));
    }

    private static Document submit(Document page, String id, Map<String, String> typed) {
        FormElement form = page.expectForm(id);
        typed.forEach((name, value) -> form.expectFirst("[name=" + name + "]").val(value));
        return page(form.absUrl("action")
                + query(form.formData().stream()
                        .flatMap(field -> Stream.of(field.key(), field.value()))
                        .toArray(String[]::new)));
    }

    /** The terms of each row without their labels, on a page and on all that follow it. */
    private static List<String> rows(Document page) {
        Document names = page.clone();
        names.select(".label").remove();
        List<String> rows = new ArrayList<>(names.select("#matches tbody tr").eachText());
        if (page.selectFirst("a[rel=next]") != null) rows.addAll(rows(follow(page, "a[rel=next]")));
        return rows;
    }

    @Test
    void theStartPageLeadsToADatasetsClassesPredicatesAndFamilies() throws IOException {
        try (var shop = serve(Bookshop.turtle())) {
            Document start = page(shop.server.uri().toString());
            assertThat(start.select("#datasets").text()).contains("1,178 triples");
            Document dataset = follow(start, "#datasets h2 a");
            assertThat(dataset.select("#classes tbody tr").eachText()).containsExactly(":Book 240", ":Person 30");
            assertThat(dataset.select("#predicates tbody tr").eachText())
                    .hasSize(8)
                    .startsWith("rdf:type 270")
                    .contains(":genre 80");
            assertThat(dataset.select(".family .subjects + text").eachText())
                    .containsExactly("128", "64", "32", "30", "16");
            assertThat(rows(follow(dataset, "#classes a"))).hasSize(Bookshop.BOOKS);
            for (Element link : dataset.select("header a, .heading a, link")) {
                assertThat(get(link.absUrl("href")).statusCode())
                        .as(link.outerHtml())
                        .isEqualTo(200);
            }
        }
    }

    @Test
    void formsFindTriplesAndStarsPageByPage() throws IOException {
        try (var shop = serve(Bookshop.turtle())) {
            Document triples = submit(page(shop.url), "#pattern", Map.of("predicate", NS + "author"));
            assertThat(triples.select("#matches h2").text()).isEqualTo("100 of 240 triples");
            assertThat(rows(triples))
                    .containsExactlyInAnyOrderElementsOf(IntStream.range(0, Bookshop.BOOKS)
                            .mapToObj(i -> ":book" + i + " :author :author" + i % 30)
                            .toList());
            assertThat(rows(follow(follow(triples, "a[rel=next]"), "a[rel=prev]")))
                    .isEqualTo(rows(triples));

            Document stars = submit(page(shop.url), "#star", Map.of("p1", NS + "year", "p3", NS + "author"));
            assertThat(rows(stars))
                    .containsExactlyInAnyOrderElementsOf(IntStream.range(0, Bookshop.BOOKS)
                            .mapToObj(i -> ":book" + i + " " + (1950 + i % 70) + " xsd:integer :author" + i % 30)
                            .toList());
            assertThat(rows(submit(stars, "#star", Map.of("o2", NS + "author7", "p3", NS + "title"))))
                    .hasSize(8);
        }
    }

    @Test
    void everyKindOfFragmentHasAPageWhoseFormAsksForItAgain() throws IOException {
        try (var shop = serve(Bookshop.turtle() + ":g { :author2 :b :c } :h { :a :b :c }")) {
            Map<String, Integer> sizes = Map.of(
                    query("subject", NS + "nothing"), 0,
                    query("graph", NS + "h"), 1,
                    query("subject", NS + "author2"), 4,
                    query("subject", NS + "author2", "values", "(?predicate) { (UNDEF) }"), 4,
                    query(
                                    "subject",
                                    "?s",
                                    "predicate",
                                    NS + "title",
                                    "values",
                                    "(?s) { (<" + NS + "book1>) (<" + NS + "book2>) }"),
                            2,
                    query("subject", NS + "author1", "star", "[p1," + NS + "name]", "triples", "2"), 3);
            sizes.forEach((request, size) -> {
                Document page = page(shop.url + request);
                assertThat(rows(page)).as(request).hasSize(size);
                assertThat(rows(submit(page, "details[open] form", Map.of()))).isEqualTo(rows(page));
            });
        }
    }

    @Test
    void aTermLeadsToItsPageAndOnToItsTriplesInEitherDirection() throws IOException {
        try (var shop = serve(Bookshop.turtle())) {
            Document author = follow(page(shop.url + query("subject", NS + "book7")), "#matches a:contains(Author 7)");
            assertThat(author.select("h1").text()).isEqualTo("Author 7");
            Document triples = follow(author, "#formats a:contains(table)");
            assertThat(rows(triples)).hasSize(3).allMatch(row -> row.startsWith(":author7 "));
            assertThat(rows(follow(triples, "#elsewhere a"))).hasSize(8).allMatch(row -> row.endsWith(":author7"));
        }
    }

    @Test
    void hostileTermsStayTextAndCanBeFollowed() throws IOException {
        try (var server = new TestServer(
                directory, Bookshop.HOSTILE, builder -> builder.describe("data", Bookshop.MARKUP, Bookshop.MARKUP))) {
            List<Document> pages = new ArrayList<>(List.of(
                    page(server.url),
                    page(server.url + "/query" + query("query", Bookshop.MARKUP)),
                    page(server.server.uri().toString())));
            assertThat(pages.get(1).select("textarea").val()).isEqualTo(Bookshop.MARKUP);
            assertThat(pages.get(0).select("#matches .literal").eachText()).contains(Bookshop.MARKUP);
            for (String link : new TreeSet<>(pages.get(0).select("td a").eachAttr("abs:href"))) {
                pages.add(page(link));
                assertThat(page(link).select("#matches td, .properties dd, #roles a"))
                        .as(link)
                        .isNotEmpty();
            }
            for (Document page : pages) {
                assertThat(page.select(
                                "main img, body script, script:not([src], [type=application/ld+json]), [^on], [style]"))
                        .isEmpty();
                assertThat(page.select("[rel~=external]").eachAttr("href"))
                        .allMatch(href -> href.startsWith("http://e/"));
                assertThat(page.select("[href]:not([rel~=external])").eachAttr("href"))
                        .allMatch(href -> href.matches("(\\.\\.?/|#).*"));
                assertThat(page.expectFirst("meta[http-equiv]").attr("content"))
                        .contains("default-src 'none'")
                        .doesNotContain("unsafe");
            }
        }
    }

    static Stream<String> graphs() {
        Stream<String> random = IntStream.range(0, 4)
                .mapToObj(Random::new)
                .map(seeded -> IntStream.range(0, 60)
                        .mapToObj(i -> "<http://e/n%d> %s <http://e/n%d> ."
                                .formatted(
                                        seeded.nextInt(20),
                                        List.of(
                                                        "a",
                                                        "<http://e/p>",
                                                        "<http://f/e/p>",
                                                        "<urn:q>",
                                                        "<http://e/1.>",
                                                        "<http://e/subject>")
                                                .get(seeded.nextInt(6)),
                                        seeded.nextInt(30)))
                        .collect(Collectors.joining("\n")));
        return Stream.concat(
                random,
                Stream.of(
                        Bookshop.turtle(),
                        Bookshop.HOSTILE,
                        "<http://e/g> { <http://e/s> <http://e/p> 1 }",
                        "_:g { _:s a _:c }"));
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("graphs")
    void everyExampleHasRows(String trig) throws IOException {
        try (var server = serve(trig)) {
            List<String> links = page(server.url).select("#examples a").eachAttr("abs:href");
            assertThat(links).isNotEmpty();
            DatasetGraph reference = RDFParser.fromString(trig, Lang.TRIG)
                    .errorHandler(ErrorHandlerFactory.errorHandlerNoWarnings)
                    .toDatasetGraph();
            for (String link : links) {
                String example = page(link).select("textarea").val();
                assertThat(QueryExec.dataset(reference).query(example).select().hasNext())
                        .as(example)
                        .isTrue();
            }
        }
    }

    @Test
    void anEmptyDatasetHasItsPages() throws IOException {
        try (var server = serve("")) {
            assertThat(page(server.url).select("#matches").text()).isEqualTo("0 triples No match.");
            assertThat(page(server.url + "/query").select("textarea").val()).startsWith("SELECT");
        }
    }

    @Test
    void linksStayUnderThePathOfAProxy() throws IOException {
        try (var shop = new TestServer(
                directory, Bookshop.turtle(), builder -> builder.baseUrl(URI.create("https://example.org/lod/")))) {
            for (String path : List.of("", "status", "data", "data/", "data/?page=2", "data/query", "data/sparql")) {
                Document page = page(shop.server.uri() + path);
                page.setBaseUri("https://example.org/lod/" + path);
                assertThat(page.expectFirst(".brand").absUrl("href")).isEqualTo("https://example.org/lod/");
                for (String attribute : List.of("href", "src", "action")) {
                    assertThat(page.select("[" + attribute + "]").eachAttr("abs:" + attribute))
                            .allMatch(url -> url.startsWith("https://example.org/lod/"));
                }
            }
        }
    }

    @Test
    void aPrivateDatasetIsOnNoPublicPage() throws IOException {
        String token = "a-token-that-is-long-enough";
        try (var shop = new TestServer(
                directory,
                Bookshop.turtle(),
                builder -> builder.dataset("payroll", directory.resolve("data.trig"))
                        .bearerToken("payroll", token))) {
            String payroll = shop.server.uri("payroll").toString();
            assertThat(page(payroll + "/query", "Authorization", "Bearer " + token)
                            .title())
                    .contains("payroll");
            for (String path : List.of("", "/query", "/sparql", "/star")) {
                assertThat(get(payroll + path, "Accept", Bookshop.BROWSER).statusCode())
                        .isEqualTo(401);
            }
            assertThat(page(shop.server.uri().toString()).select("#datasets h2").eachText())
                    .containsExactly("data");
            assertThat(page(shop.server.uri() + "status").html()).doesNotContain("payroll");
        }
    }

    @Test
    void theQueryPageSaysWhenTheEndpointIsOff() throws IOException {
        try (var shop = new TestServer(directory, Bookshop.turtle(), builder -> builder.sparql(false))) {
            Document page = page(shop.url + "/query");
            assertThat(page.select(".notice").text()).contains("switched off");
            assertThat(page.select("#run")).isEmpty();
        }
    }

    @Test
    void theStatusPageCountsRequestsAndCacheHits() throws IOException {
        try (var shop = serve(Bookshop.turtle())) {
            String plan = get(shop.url + "/plan"
                            + query("bgp", "?s <" + NS + "year> ?y ; <" + NS + "pages> ?p", "strategy", "ship"))
                    .body();
            String partition = shop.url + "/"
                    + new ObjectMapper()
                            .readTree(plan)
                            .at("/steps/0/partitions/0")
                            .asText();
            for (int i = 0; i < 4; i++) assertThat(get(partition).statusCode()).isEqualTo(200);
            // A request is counted just after its last byte has left.
            TestServer.await(() -> shop.status().at("/requests/partition").asInt() == 4);
            Document status = page(shop.server.uri() + "status");
            assertThat(status.select("#requests tbody tr").eachText()).contains("plan 1", "partition 4", "sparql 0");
            assertThat(status.select(".tiles .card").eachText()).contains("Partition cache hits 75% of 4 downloads");
        }
    }

    @Test
    void programsGetNoHtml() throws IOException {
        try (var shop = serve(Bookshop.turtle())) {
            for (String path : List.of("data", "data/sparql", "status")) {
                HttpResponse<String> response = get(shop.server.uri() + path, "Accept", "*/*");
                assertThat(response.statusCode()).isEqualTo(200);
                assertThat(TestServer.header(response, "Content-Type")).doesNotContain("html");
                assertThat(TestServer.header(response, "Vary")).contains("Accept");
            }
        }
    }

    @Test
    void assetsAreRevalidatedAndNothingElseIsServed() throws IOException {
        try (var server = serve("")) {
            String assets = server.server.uri() + "assets/";
            String tag = TestServer.header(get(assets + "yasqe.min.js"), "ETag");
            assertThat(get(assets + "yasqe.min.js", "If-None-Match", tag).statusCode())
                    .isEqualTo(304);
            assertThat(get(assets + "site.css", "If-None-Match", tag).statusCode())
                    .isEqualTo(200);
            for (String name : List.of("", "none.js", "yasqe.html")) {
                assertThat(get(assets + name).statusCode()).isEqualTo(404);
            }
        }
    }

    @Test
    void aQuerysTreeIsPlacedWithoutBeingRun() throws IOException {
        try (var shop = serve(Bookshop.turtle() + ":g { :a :b :c }")) {
            assertThat(tree(shop, "server", "SELECT ?a (COUNT(*) AS ?n) { ?b :author ?a } GROUP BY ?a"))
                    .containsSubsequence("on the server", "strategy server", "group by ?a", "?b :author ?a");
            assertThat(tree(shop, "auto", TestServer.ENDLESS)).contains("on the server", " there");
            assertThat(tree(shop, "server", "CONSTRUCT { ?x :b ?y } { GRAPH :g { ?x :b ?y } }"))
                    .containsSubsequence("?x :b ?y in :g  [server]", "\"patterns\":[]");
            assertThat(tree(shop, "server", "SELECT * { ?b :author ?a }"))
                    .containsSubsequence("?b :author ?a  [server]", "\"estimatedRows\":");
            assertThat(tree(shop, "auto", "ASK { SERVICE <" + shop.url + "/sparql> { ?s ?p ?o } }"))
                    .contains("service <");
            assertThat(tree(shop, "auto", "DESCRIBE :a")).contains("\"lines\"");
            assertThat(tree(shop, "auto", "SELECT * { GRAPH ?g { ?x :b+ ?y } }"))
                    .containsSubsequence("on the server", "path ?x (:b)+ ?y in ?g");
            assertThat(tree(shop, "tpf", "ASK {}")).contains("tpf places only patterns");
            assertThat(shop.status().path("requests").path("sparql").asInt()).isZero();
        }
    }

    private static String tree(TestServer server, String strategy, String query) {
        return TestServer.send(
                        HttpRequest.newBuilder(URI.create(server.url + "/query/tree?strategy=" + strategy))
                                .POST(HttpRequest.BodyPublishers.ofString("PREFIX : <" + NS + "> " + query)),
                        HttpResponse.BodyHandlers.ofString())
                .body();
    }

    @Test
    void aQueryIsSplitIntoPatternsThatThePlanEndpointTakes() throws IOException {
        try (var shop = serve(Bookshop.turtle() + ":g { :a :b :c }")) {
            String sparql = "PREFIX : <" + NS
                    + "> SELECT * { ?b :author [ :name ?n ] GRAPH :g { ?x :b ?y } OPTIONAL { ?b :pages 125 }"
                    + " GRAPH :none { ?x :b ?z } ?b :author+ ?a FILTER NOT EXISTS { ?b :genre ?g } }";
            HttpResponse<String> response = TestServer.send(
                    HttpRequest.newBuilder(URI.create(shop.url + "/query/patterns"))
                            .POST(HttpRequest.BodyPublishers.ofString(sparql)),
                    HttpResponse.BodyHandlers.ofString());
            var json = new ObjectMapper();
            List<String> parts = new ArrayList<>();
            for (JsonNode part : json.readTree(response.body())) {
                parts.add(
                        part.get("bgp").isNull()
                                ? part.get("note").asText()
                                : json.readTree(get(shop.url + "/plan"
                                                                + query(
                                                                        "bgp",
                                                                        part.get("bgp")
                                                                                .asText(),
                                                                        "graph",
                                                                        part.get("graph")
                                                                                .asText()))
                                                        .body())
                                                .get("steps")
                                                .size()
                                        + " in " + part.get("graph"));
            }
            assertThat(parts)
                    .containsExactlyInAnyOrder(
                            "2 in 0",
                            "1 in 1",
                            "1 in 0",
                            "1 in 0",
                            "A pattern is in a graph that this dataset does not have.",
                            "The property path (:author)+ is planned as the query runs.");
        }
    }
}
