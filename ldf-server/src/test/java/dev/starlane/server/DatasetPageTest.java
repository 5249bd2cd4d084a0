package dev.starlane.server;

import static dev.starlane.server.TestServer.get;
import static dev.starlane.server.TestServer.header;
import static dev.starlane.server.TestServer.query;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.starlane.StarlaneException;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.jena.graph.Graph;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.sparql.exec.QueryExec;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Prefixes, the publisher's words and the examples, as people and programs get them from a server. */
class DatasetPageTest {
    private static final String DATA = """
            PREFIX e: <http://e/> PREFIX geo: <http://e/geo/> PREFIX skos: <http://www.w3.org/2004/02/skos/core#>
            e:rome a e:Mint ; skos:prefLabel "Rome"@en ; e:year -289 ; e:at <geo:41,12>, geo:it ; <http://p/code> "a b" .
            e:claim e:says <<( e:rome e:year 1 )>> .
            """;

    @TempDir
    Path directory;

    private static Document page(String url) {
        HttpResponse<String> response = get(url, "Accept", Bookshop.BROWSER);
        if (response.statusCode() == 303) {
            String location = header(response, "Location");
            // URI resolves a bare query by an outdated rule.
            return page(
                    location.startsWith("?")
                            ? url.substring(0, url.indexOf('?')) + location
                            : URI.create(url).resolve(location).toString());
        }
        assertThat(response.statusCode()).as("%s: %s", url, response.body()).isEqualTo(200);
        return Jsoup.parse(response.body(), url);
    }

    private static Graph graph(String url, Lang lang) {
        return RDFParser.fromString(get(url, "Accept", lang.getHeaderString()).body(), lang)
                .toGraph();
    }

    @Test
    void theFormsTakePrefixedNamesAndSpacesWhileAProgramsRequestStaysExact() throws IOException {
        try (var server = new TestServer(directory, DATA, builder -> builder.prefix("data", "p", "http://p/"))) {
            for (String typed : List.of(
                    query("predicate", "skos:prefLabel"),
                    query("subject", " e:rome\u00a0", "predicate", "a"),
                    query("subject", " http://e/rome ", "predicate", "p:code", "object", " \"a b\" "),
                    query("object", "\"-289\"^^xsd:integer"),
                    query("object", "geo:it"),
                    query("object", "<<( e:rome e:year \"1\"^^xsd:integer )>>"))) {
                Document found = page(server.url + typed);
                assertThat(found.select("#matches tbody tr")).as(typed).hasSize(1);
                assertThat(TestServer.all(found.location(), Lang.NQUADS))
                        .as(typed)
                        .hasSize(1);
                if (!typed.contains("+%22")) {
                    assertThat(TestServer.all(server.url + typed, Lang.NQUADS))
                            .as(typed)
                            .isEmpty();
                }
            }
            assertThat(page(server.url + query("object", "geo:41,12")).select("#matches tbody tr"))
                    .hasSize(1);
            assertThat(page(server.url + query("predicate", "<skos:prefLabel>")).select("#matches tbody tr"))
                    .isEmpty();
            assertThat(page(server.url + "/star" + query("p1", "a", "o1", " e:Mint", "p2", "e:at ", "o2", ""))
                            .select("#matches tbody tr"))
                    .hasSize(2);
            assertThat(page(server.url + query("object", "Rome"))
                            .select("#word a")
                            .attr("href"))
                    .endsWith("data/search?q=Rome");
        }
    }

    @Test
    void turtleIsShortenedAndSaysTheSameAsNTriples() throws IOException {
        // The last prefixes come into use long after the start of a streamed answer.
        String data = TestServer.numbers(1500) + DATA
                + "<http://z/a> <http://z/a.> <http://z/-a>, <http://z/>, <http://z/a/b> .";
        try (var server = new TestServer(directory, data, builder -> builder.prefix("data", "z", "http://z/"))) {
            String everything = "/sparql" + query("query", "CONSTRUCT WHERE { ?s ?p ?o }");
            for (String path :
                    List.of(everything, query("subject", "http://e/rome"), query("subject", "http://z/a"), "/void")) {
                for (Lang lang : List.of(Lang.TURTLE, Lang.TRIG)) {
                    Lang lines = lang.equals(Lang.TRIG) ? Lang.NQUADS : Lang.NTRIPLES;
                    assertThat(graph(server.url + path, lang).isIsomorphicWith(graph(server.url + path, lines)))
                            .as(path)
                            .isTrue();
                }
            }
            assertThat(get(server.url + everything, "Accept", "text/turtle").body())
                    .startsWith("@prefix e: <http://e/> .\n")
                    .contains("skos:prefLabel", "z:a ")
                    .doesNotContain("foaf");
            assertThat(get(server.url + query("s", "http://e/rome", "triples", "1"), "Accept", "text/turtle")
                            .body())
                    .contains("<http://e/rome>")
                    .doesNotContain("@prefix");
            assertThat(get(server.url + "/sparql" + query("query", "ASK { ?s skos:prefLabel ?o }"))
                            .statusCode())
                    .isEqualTo(400);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"https://example.org/licence?a=1&b='2'", Bookshop.SCRIPT_IRI, Bookshop.MARKUP})
    void thePublishersWordsAreTextOnThePageInTheMarkupAndInVoid(String license) throws IOException {
        String words = Bookshop.MARKUP + "<!-- \\ \u2028 \ud83d\ude00";
        String example = "PREFIX e: <http://e/>\nSELECT * { e:rome skos:prefLabel ?l ; p:code ?c } # </script>";
        String complete = "PREFIX p: <http://p/>\nPREFIX skos: <http://www.w3.org/2004/02/skos/core#>\n" + example;
        try (var server = new TestServer(
                directory,
                DATA,
                builder -> builder.describe("data", words, "About " + words)
                        .license("data", license)
                        .prefix("data", "p", "http://p/")
                        .namespace("data", "http://e/")
                        .example("data", words, example))) {
            Document page = page(server.url);
            assertThat(page.select("h1, #examples h3").eachText()).containsExactly(words, words);
            assertThat(page.select("#license").text()).isEqualTo("Licence: " + license);
            assertThat(page.select("#license a").eachAttr("href"))
                    .isEqualTo(license.startsWith("https") ? List.of(license) : List.of());
            assertThat(page.select("#prefixes dt").eachText()).containsExactly("e:", "geo:", "p:", "rdf:", "skos:");
            assertThat(page.select("main img, body script")).isEmpty();
            assertThat(page(page.expectFirst("#examples a").absUrl("href"))
                            .select("textarea")
                            .val())
                    .isEqualTo(complete);

            JsonNode markup = new ObjectMapper()
                    .readTree(
                            page.expectFirst("script[type=application/ld+json]").data());
            assertThat(Stream.of(
                                    "/@type",
                                    "/name",
                                    "/description",
                                    "/workExample/0/text",
                                    license.startsWith("https") ? "/license" : "/license/name")
                            .map(path -> markup.at(path).asText()))
                    .containsExactly("Dataset", words, "About " + words, complete, license);
            assertThat(markup.findValuesAsText("contentUrl")).hasSize(3).allMatch(url -> get(url).statusCode() == 200);

            var described = QueryExec.graph(graph(server.url + "/void", Lang.TURTLE))
                    .query("""
                    PREFIX dct: <http://purl.org/dc/terms/> PREFIX sh: <http://www.w3.org/ns/shacl#>
                    SELECT ?title ?about (COALESCE(?label, ?license) AS ?terms) ?namespace ?space ?query {
                      ?d dct:title ?title ; dct:description ?about ; dct:license ?license ; <http://rdfs.org/ns/void#uriSpace> ?space ;
                         sh:declare [ sh:prefix "p" ; sh:namespace ?namespace ] ;
                         <http://schema.org/workExample>/<http://schema.org/text> ?query
                      OPTIONAL { ?license <http://www.w3.org/2000/01/rdf-schema#label> ?label } }
                    """)
                    .select()
                    .next();
            assertThat(Stream.of("title", "about", "terms", "namespace", "space", "query")
                            .map(described::get)
                            .map(term -> term.isURI() ? term.getURI() : term.getLiteralLexicalForm()))
                    .containsExactly(words, "About " + words, license, "http://p/", "http://e/", complete);
        }
    }

    @Test
    void badSettingsAreNamed() {
        Map.<String, UnaryOperator<StarlaneServer.Builder>>of(
                        "'a b' is not a prefix", builder -> builder.prefix("data", "a b", "http://e/"),
                        "'e/' is relative", builder -> builder.prefix("data", "e", "e/"),
                        "not 'urn:x:'", builder -> builder.namespace("data", "urn:x:"),
                        "'Mine' cannot be used", builder -> builder.example("data", "Mine", "ASK { ?s nope:p ?o }"))
                .forEach(
                        (words, settings) -> assertThatThrownBy(() -> new TestServer(directory, DATA, settings).close())
                                .isInstanceOf(StarlaneException.class)
                                .hasMessageContaining(words));
    }

    @Test
    void examplesShowLabelledThingsInOneLanguageAndNotTheirProvenance() throws IOException {
        var data = new StringBuilder("PREFIX e: <http://e/> PREFIX skos: <http://www.w3.org/2004/02/skos/core#>\n");
        for (int i = 0; i < 60; i++) {
            data.append("""
                    e:m%1$d a skos:Concept, e:Mint ; skos:prefLabel "Mint %1$d"@en, "Atelier %1$d"@fr ; e:year %1$d ; e:in e:r%2$d ;
                        e:change [ a e:Change ; e:by e:editor ; e:at %1$d ; e:kind "a" ], [ a e:Change ; e:by e:editor ; e:at 0 ; e:kind "b" ] .
                    e:r%2$d a skos:Concept, e:Region ; skos:prefLabel "Region %2$d"@en, "Pays %2$d"@fr .
                    """.formatted(i, i % 5));
        }
        Graph reference = RDFParser.fromString(data.toString(), Lang.TURTLE).toGraph();
        try (var server = new TestServer(directory, data.toString(), UnaryOperator.identity())) {
            Document page = page(server.url);
            assertThat(page.select("#examples h3").eachText())
                    .hasSize(4)
                    .first()
                    .asString()
                    .startsWith("Mint with prefLabel");
            List<Integer> sizes = new ArrayList<>();
            for (String example : page.select("#examples pre").eachText()) {
                List<String> rows = QueryExec.graph(reference).query(example).select().stream()
                        .map(Object::toString)
                        .toList();
                assertThat(rows)
                        .as(example)
                        .allMatch(row -> row.contains("@en") && !row.contains("@fr") && !row.contains("_:"));
                sizes.add(rows.size());
            }
            assertThat(sizes).containsExactly(60, 5, 60, 5);
        }
    }
}
