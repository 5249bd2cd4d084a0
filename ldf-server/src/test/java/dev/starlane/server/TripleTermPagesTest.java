package dev.starlane.server;

import static dev.starlane.server.TestServer.get;
import static dev.starlane.server.TestServer.query;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.jena.graph.Graph;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.riot.out.NodeFmtLib;
import org.apache.jena.riot.system.ErrorHandlerFactory;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.util.IsoMatcher;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.jsoup.nodes.Element;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Triple terms and base directions in fragments, in answers and on web pages. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class TripleTermPagesTest {
    private static final String DATA = """
            PREFIX : <http://e/>
            :plain :says <<( :s :p :o )>> .
            :text :says <<( :s :p 'a )>> "b";p2,<i>'@ar--rtl )>> .
            :nested :says <<( _:b :p <<( <http://e/a\\u0020b> :p _:b )>> )>> .
            _:b :name 'x'@he--rtl .
            :control :holds <<( :s :p '\\u0007' )>> .
            """;

    private TestServer site;

    @BeforeAll
    void start(@TempDir Path directory) throws IOException {
        site = new TestServer(directory, DATA, UnaryOperator.identity());
    }

    @AfterAll
    void stop() {
        site.close();
    }

    private List<String> subjects(String... parameters) {
        return site.select(parameters).stream()
                .map(quad -> quad.getSubject().getLocalName())
                .distinct()
                .toList();
    }

    private HttpResponse<String> ask(String text, String type) {
        return get(site.url + "/sparql" + query("query", "PREFIX : <http://e/> " + text), "Accept", type);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            <<( http://e/s http://e/p http://e/o )>>                      | plain
            <<(<http://e/s>  <http://e/p> <http://e/o>)>>                 | plain
            <<http://e/s http://e/p http://e/o>>                          | plain
            <<( http://e/s http://e/p "a )>> "b";p2,<i>"@AR--rtl )>>      | text
            """)
    void aTripleTermSelects(String term, String subject) {
        assertThat(subjects("object", term)).containsExactly(subject);
        assertThat(subjects("s", "?s", "triples", "1", "star", "[o1," + term + ";p1,http://e/says]"))
                .containsExactly(subject);
        assertThat(subjects("subject", term)).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<<( ?s http://e/p http://e/o )>>",
                "<<( http://e/s http://e/p _:o )>>",
                "<<( http://e/s http://e/p )>>"
            })
    void oneThatIsNotGroundIsRefused(String term) {
        HttpResponse<String> response = get(site.url + query("object", term));
        assertThat(response.statusCode()).isEqualTo(400);
        assertThat(response.body()).contains("triple term without variables");
    }

    @Test
    void comunicasTripleTermWithAVariableLeavesItsPlaceOpen() {
        assertThat(subjects("predicate", "http://e/says", "object", "<<?s http://e/p http://e/o>>"))
                .containsExactlyInAnyOrder("plain", "text", "nested");
    }

    @Test
    void deepNestingInARequestIsRefused() {
        String deep = "<<(<x:> <x:> ".repeat(65) + "<x:>" + ")>>".repeat(65);
        assertThat(get(site.url + query("object", deep)).statusCode()).isEqualTo(400);
        assertThat(get(site.url + query("object", "?o", "values", "?o {" + deep + "}"))
                        .body())
                .contains("64 deep");
    }

    @Test
    void theTermsInsideAreSkolemisedAndCanBeAskedFor() {
        Node term = site.select("subject", "http://e/nested").get(0).getObject();
        Triple outer = term.getTriple();
        Triple inner = outer.getObject().getTriple();
        assertThat(outer.getSubject()).isEqualTo(inner.getObject());
        assertThat(inner.getSubject().getURI()).startsWith("urn:starlane:iri:");
        assertThat(site.select("subject", outer.getSubject().getURI()))
                .extracting(quad -> NodeFmtLib.strNT(quad.getObject()))
                .containsExactly("\"x\"@he--rtl");
        assertThat(subjects("object", NodeFmtLib.strNT(term))).containsExactly("nested");
        assertThat(subjects(
                        "object",
                        "?o",
                        "values",
                        "(?o) { (" + NodeFmtLib.strNT(term) + ") (<<<http://e/s> <http://e/p> <http://e/o>>>) }"))
                .containsExactlyInAnyOrder("nested", "plain");
    }

    @Test
    void everySyntaxOfAPageHasTheSameTerms() {
        List<Quad> quads = site.select();
        assertThat(quads).hasSize(5);
        for (Lang lang : List.of(Lang.TRIG, Lang.TURTLE, Lang.NT)) {
            assertThat(TestServer.all(site.url, lang)).containsAll(quads);
        }
    }

    @Test
    void jsonLdHasDirectionsAndRefusesTripleTerms() {
        for (String says : List.of(
                query("predicate", "http://e/says"),
                "/sparql" + query("query", "CONSTRUCT WHERE { ?s <http://e/says> ?o }"))) {
            HttpResponse<String> refused = get(site.url + says, "Accept", "application/ld+json");
            assertThat(refused.statusCode()).isEqualTo(406);
            assertThat(refused.body()).contains("JSON-LD cannot hold a triple term");
            assertThat(get(site.url + says.replace("says", "name"), "Accept", "application/ld+json")
                            .body())
                    .contains("{\"@value\":\"x\",\"@language\":\"he\",\"@direction\":\"rtl\"}");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"text/turtle", "application/n-triples", "application/trig", "application/n-quads"})
    void constructKeepsBlankNodesInsideAndOutsideTheSame(String type) {
        assertSameAsData(ask("CONSTRUCT WHERE { ?s ?p ?o }", type).body());
    }

    @Test
    void theDumpHasEveryTerm() {
        assertSameAsData(get(site.url + "/dump.nq").body());
    }

    private static void assertSameAsData(String text) {
        assertThat(IsoMatcher.isomorphic(graph(text), graph(DATA))).as(text).isTrue();
    }

    private static Graph graph(String text) {
        return RDFParser.fromString(text, Lang.TRIG)
                .errorHandler(ErrorHandlerFactory.errorHandlerNoWarnings)
                .toGraph();
    }

    @Test
    void aCharacterThatXmlLacksIsFoundInsideATripleTerm() {
        assertThat(ask("SELECT * { ?s :holds ?o }", "application/sparql-results+xml")
                        .statusCode())
                .isEqualTo(406);
        assertThat(ask("CONSTRUCT WHERE { ?s :holds ?o }", "application/rdf+xml")
                        .statusCode())
                .isEqualTo(406);
    }

    @Test
    void csvQuotesALiteralInsideATripleTermTwice() {
        assertThat(ask("SELECT ?o { ?s :says ?o FILTER(?s != :nested) } ORDER BY ?s", "text/csv")
                        .body()
                        .lines())
                .containsExactly(
                        "o",
                        "<<( http://e/s http://e/p http://e/o )>>",
                        "\"<<( http://e/s http://e/p \"\"a )>> \"\"\"\"b\"\"\"\";p2,<i>\"\" )>>\"");
    }

    @Test
    void aWebPageLinksATripleTermAndEachPart() {
        Document page = html(site.url + query("predicate", "http://e/says"));
        Element text = page.expectFirst("#matches tr:contains(:text) td:last-child");
        assertThat(text.text()).isEqualTo("<<( :s :p a )>> \"b\";p2,<i> @ar--rtl )>>");
        assertThat(text.select("bdi[dir]").eachAttr("dir")).containsExactly("rtl");
        assertThat(text.select("i")).isEmpty();
        for (Element row : page.select("#matches tbody tr")) {
            Document found = html(row.expectFirst("td:last-child a").absUrl("href"));
            assertThat(found.select("#matches tbody tr").eachText()).containsExactly(row.text());
        }
        String blankNode = page.expectFirst("#matches tr:contains(:nested) a[href*=genid][href*=resource]")
                .absUrl("href");
        assertThat(html(blankNode).select("#properties dd").text()).endsWith("x @he--rtl");
    }

    private static Document html(String url) {
        return Jsoup.parse(get(url, "Accept", Bookshop.BROWSER).body(), url);
    }
}
