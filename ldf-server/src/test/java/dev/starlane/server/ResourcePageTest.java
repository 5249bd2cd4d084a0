package dev.starlane.server;

import static dev.starlane.server.Museum.NS;
import static dev.starlane.server.Museum.page;
import static dev.starlane.server.Museum.urlOf;
import static dev.starlane.server.TestServer.get;
import static dev.starlane.server.TestServer.header;
import static dev.starlane.server.TestServer.query;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jsoup.nodes.Document;
import org.jsoup.nodes.Element;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The pages of resources, labels and errors, as a browser without JavaScript has them. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class ResourcePageTest {
    private static final String ODD = """
            :loop v:p _:a . _:a v:p _:b ; v:n 1 . _:b v:p _:a ; v:n 2 .
            :ring v:p _:r1 . _:r1 rdf:first 1 ; rdf:rest _:r2 . _:r2 rdf:first 2 ; rdf:rest _:r1 .
            :fork v:p [ rdf:first 1 ; rdf:rest [ rdf:first 2, 3 ; rdf:rest rdf:nil ] ] .
            :noted v:p [ rdf:first 1 ; rdf:rest rdf:nil ; v:note "kept" ] .
            :deep v:p [ v:p [ v:p [ v:p [ v:p [ v:p [ v:p "bottom" ] ] ] ] ] ] .
            :links v:p <javascript:alert(1)>, <ftp://files.example/a>, <http://bank.example@thief.example/>,
              "javascript:alert(1)"^^xsd:anyURI, "http://a.example/text", "HTTPS://a.example/"^^xsd:anyURI, :gold .
            :claim v:p :gold {| v:source :latium |} ; v:q <<( :quoted v:p 1 )>> .
            :g1 { :spread rdfs:label "Spread"@en ; v:p 1, 2 . :coin0 v:mint :gold }
            :g2 { :spread v:p 2, 3 }
            :twins v:title "Twins" ; v:shortDescription "Two of a name" ; v:p :ann1, :ann2, :gold .
            :ann1 v:name "Ann" . :ann2 v:name "Ann" .
            :spread v:p 3, 4 . :coin0 v:mint :gold .
            """;

    private TestServer site;

    @BeforeAll
    void start(@TempDir Path directory) throws IOException {
        String large = ":long v:p (" + numbered("%d", " ", 250) + ") . :many v:p " + numbered("%d", ",", 400) + " ."
                + ":wide " + numbered("rdf:_%d 0", ";", 250) + " . :essay v:p '" + "ä".repeat(50_000) + "'@de ."
                + numbered("_:d%1$d v:left _:d%2$d ; v:right _:d%2$d .", "\n", 40) + " :doubling v:p _:d1 .";
        String markup = ":markup a :markup ; :markup :markup, '' ; rdfs:label '''%1$s''' ; rdfs:comment '''%1$s''' ."
                .formatted(Bookshop.MARKUP);
        site = new TestServer(directory, Museum.turtle() + ODD + large + markup, builder -> builder);
    }

    private static String numbered(String format, String separator, int count) {
        return IntStream.rangeClosed(1, count)
                .mapToObj(i -> format.formatted(i, i + 1))
                .collect(Collectors.joining(separator));
    }

    @AfterAll
    void stop() {
        site.close();
    }

    private Document resource(String name) {
        return page(urlOf(site, NS + name), "en");
    }

    private static Document follow(Element from, String link) {
        return page(from.expectFirst(link).absUrl("href"), "en");
    }

    private static Element values(Document page, String predicate) {
        return page.expectFirst("dt:has([title$=" + predicate + "]) + dd");
    }

    private static List<String> literals(Element holder) {
        return holder.select(".literal").eachText();
    }

    @Test
    void aPageHasALabelTypesADescriptionAndLabelledProperties() {
        Document rome = resource("rome");
        assertThat(rome.title()).startsWith("Rome · ");
        assertThat(rome.select("h1, #iri, #types a, #description").eachText())
                .containsExactly("Mint", "Rome", NS + "rome", "The mint in Latium.");
        assertThat(rome.select("#properties .sheet > dl > div > dt bdi").eachText())
                .containsExactly(
                        "type", "label", "pref label", "definition", "lies in", "location", "match", "metals", "site");
        assertThat(follow(values(rome, "region"), "a").select("h1").text()).isEqualTo("Latium");
        assertThat(literals(values(rome, "prefLabel").expectFirst("ul"))).containsExactly("Rome");
        assertThat(values(rome, "prefLabel").select("summary").text()).isEqualTo("4 in other languages");
        assertThat(values(rome, "prefLabel")
                        .select("details [lang=ar][dir=rtl]")
                        .text())
                .isEqualTo("روما");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            de                     | Rom
            DE-at, en;q=0.5        | Rom
            en;q=0.2, it;q=0.9     | Roma
            fi, pt                 | Roma antiga
            it;q=0, en             | Rome
            fi                     | Urbs
            *                      | Urbs
            ;;,=q,--               | Urbs
            """)
    void labelsFollowTheBrowsersLanguage(String languages, String label) {
        assertThat(page(urlOf(site, NS + "rome"), languages).select("h1").text())
                .isEqualTo(label);
        assertThat(page(site.url + query("subject", NS + "coin1"), languages)
                        .select("td a.label")
                        .eachText())
                .contains(label);
        assertThat(get(site.url + "/labels" + query("iri", NS + "rome"), "Accept-Language", languages)
                        .body())
                .isEqualToIgnoringWhitespace("{\"labels\":{\"" + NS + "rome\":\"" + label + "\"}}");
    }

    @Test
    void aCacheKeepsLanguagesApart() {
        for (String url : List.of(
                urlOf(site, NS + "rome"),
                site.url + query("subject", NS + "rome"),
                site.url + "/labels" + query("iri", NS + "rome"))) {
            String tag = header(get(url, "Accept", "text/html", "Accept-Language", "de"), "ETag");
            for (String language : List.of("de", "it")) {
                HttpResponse<String> again =
                        get(url, "Accept", "text/html", "Accept-Language", language, "If-None-Match", tag);
                assertThat(again.statusCode()).as(url).isEqualTo(language.equals("de") ? 304 : 200);
                assertThat(header(again, "Vary")).contains("Accept-Language");
                assertThat(header(again, "Cache-Control")).isEqualTo("public, max-age=60");
            }
            if (url.contains("/labels")) continue;
            HttpResponse<String> rdf = get(url, "Accept", "text/turtle", "If-None-Match", tag);
            assertThat(rdf.statusCode()).isEqualTo(200);
            assertThat(header(rdf, "Vary").split(", ", -1)).containsExactlyInAnyOrder("Accept", "Accept-Encoding");
        }
    }

    @Test
    void manyLabelsComeByPost() throws IOException {
        String form = numbered("iri=" + NS + "coin%d", "&", 1000);
        JsonNode labels = new ObjectMapper().readTree(post(form).body()).get("labels");
        assertThat(labels).hasSize(Museum.COINS - 1);
        assertThat(labels.get(NS + "coin7").asText()).isEqualTo("Denarius 7");
        assertThat(post(form + "&iri=x:one-more").statusCode()).isEqualTo(413);
        assertThat(post("").statusCode()).isEqualTo(400);
    }

    private HttpResponse<String> post(String form) {
        return TestServer.send(
                HttpRequest.newBuilder(URI.create(site.url + "/labels"))
                        .POST(HttpRequest.BodyPublishers.ofString(form)),
                HttpResponse.BodyHandlers.ofString());
    }

    @Test
    void blankNodesAndListsAreInline() {
        Document rome = resource("rome");
        assertThat(literals(values(rome, "location"))).containsExactly("12.5");
        assertThat(literals(values(rome, "site"))).containsExactly("41.9", "1998");
        assertThat(values(rome, "metals").select("bdi").eachText()).containsExactly("Gold", "silver", "1", "2");
        assertThat(literals(values(rome, "metals").expectFirst("ol ol"))).containsExactly("1", "2");
        assertThat(literals(follow(values(rome, "survey"), "a"))).containsExactly("1998");
    }

    @Test
    void cyclesAndOddListsEndAndHideNothing() {
        assertThat(literals(resource("loop"))).containsExactly("1", "2");
        assertThat(literals(resource("ring"))).containsExactly("1", "2");
        assertThat(resource("ring").select(".note").text()).isEqualTo("the list goes on");
        assertThat(literals(follow(resource("fork"), ".note a"))).containsExactly("2", "3");
        assertThat(literals(resource("noted"))).containsExactly("1", "kept");
        assertThat(literals(follow(resource("deep"), ".blank li:not(.blank) > a")))
                .containsExactly("bottom");
        assertThat(resource("doubling").select(".blank")).hasSize(4);
    }

    @Test
    void whatIsLeftOutIsCountedAndLinked() {
        Document rome = resource("rome");
        assertThat(rome.select("#incoming dt").eachText()).containsExactly("mint v:mint 120", "near v:near 1");
        assertThat(values(rome, "near").text()).endsWith("in :hoard");
        assertThat(values(rome, "mint").select("li")).hasSize(50);
        assertThat(follow(rome, "#incoming .all a").select("#matches h2").text())
                .endsWith(" 120 triples");
        assertThat(follow(resource("many"), ".all a:contains(400)")
                        .select("#matches h2")
                        .text())
                .isEqualTo("100 of 400 triples");
        assertThat(resource("wide").select("dt")).hasSize(200);
        assertThat(follow(resource("wide"), ".all a").select("#matches h2").text())
                .isEqualTo("100 of 250 triples");
        assertThat(literals(resource("long"))).hasSize(100).endsWith("100");
        assertThat(literals(follow(resource("long"), ".note a"))).startsWith("101", "102");
        assertThat(literals(resource("essay")).get(0)).matches("ä{3000,4000}");
        assertThat(literals(follow(resource("essay"), ".note a"))).containsExactly("ä".repeat(50_000));
    }

    @Test
    void markupInLabelsAndDescriptionsStaysText() {
        Document page = resource("markup");
        assertThat(page.title()).startsWith(Bookshop.MARKUP);
        assertThat(page.select("h1, #description, #types a, dt .label").eachText())
                .hasSize(5)
                .containsOnly(Bookshop.MARKUP);
        assertThat(page.select("meta[name=description]").attr("content")).isEqualTo(Bookshop.MARKUP);
        Document error = resource(Bookshop.MARKUP);
        for (Document each : List.of(page, follow(page, "#formats a:contains(table)"), error)) {
            assertThat(each.select("main img, script, [^on]")).isEmpty();
        }
        assertThat(page.select(".literal bdi").stream().filter(text -> text.childNodeSize() == 0))
                .as("the empty text")
                .hasSize(1);
    }

    @Test
    void onlyWebAddressesLeadOut() {
        assertThat(resource("links").select("#properties [rel~=external]").eachAttr("href"))
                .containsExactly("HTTPS://a.example/");
        assertThat(resource("links").select("[href]:not([rel~=external])").eachAttr("href"))
                .allMatch(href -> href.startsWith("../") || href.equals("#main"));
        assertThat(resource("rome").select("[rel~=noreferrer]").eachAttr("href"))
                .containsExactly(NS + "rome", "https://gazetteer.example/places/423025?a=1&b=2");
    }

    @Test
    void allGraphsCountAndATripleIsShownOnce() {
        Document spread = resource("spread");
        assertThat(spread.select("h1").text()).isEqualTo("Spread");
        assertThat(literals(values(spread, "#p"))).containsExactly("1", "2", "3", "4");
        assertThat(spread.select("#graphs a").eachText()).containsExactlyInAnyOrder(":g1", ":g2");
        assertThat(resource("gold").select("#incoming dt").eachText()).contains("mint v:mint 1");
        assertThat(follow(resource("g2"), "#roles a:contains(graph of 2)").select("#matches tbody tr"))
                .hasSize(2);
    }

    @Test
    void tripleTermsAndAnnotationsCanBeFollowed() {
        Document claim = resource("claim");
        Document reifier = follow(follow(claim, ".note a:contains(about this statement)"), "#matches td a");
        assertThat(values(reifier, "source").text()).startsWith("Latium");
        Document quoted = follow(claim, "a[title$=quoted]");
        assertThat(literals(follow(quoted, "#roles a:contains(subject in 1 triple term)")))
                .containsExactly("1");
    }

    @Test
    void aVocabularysOwnWordsCountAndEqualLabelsAreToldApart() {
        Document twins = resource("twins");
        assertThat(twins.select("h1, #description").eachText()).containsExactly("Twins", "Two of a name");
        assertThat(values(twins, "#p").select("li").eachText()).containsExactly("Ann :ann1", "Ann :ann2", "Gold");
    }

    @Test
    void aResourceMayBeTypedLoosely() {
        for (String typed : List.of(" " + NS + "rome ", "<" + NS + "rome>", ":rome")) {
            assertThat(page(urlOf(site, typed), "en").select("h1").text()).isEqualTo("Rome");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            data/resource?iri=%3Cb%3Ex   | 404 | no resource '<b>x'
            data/resource                | 400 | 'iri' is missing
            data?page=x                  | 400 | whole number
            data/sparql?query=SELEC      | 400 | line 1
            data/dump.hdt?graph=9        | 404 | no graph number 9
            data/no/such/page            | 404 | Not Found
            nothing                      | 404 | no dataset 'nothing'
            a;b/c                        | 400 | no ';'
            """)
    void anErrorIsAPageForABrowserAndALineForAProgram(String path, int status, String words) {
        String url = site.server.uri() + path;
        Document page = page(url, "en");
        assertThat(page.select("h1").text()).endsWith(" " + status);
        assertThat(page.select("#problem").text()).containsIgnoringCase(words);
        assertThat(page.expectFirst("link[rel=stylesheet]").absUrl("href"))
                .isEqualTo(site.server.uri() + "assets/site.css");
        assertThat(page.select("form[role=search]").eachAttr("abs:action"))
                .isEqualTo(path.startsWith("data") ? List.of(site.url + "/search") : List.of());
        assertThat(get(url, "Accept", Bookshop.BROWSER).statusCode()).isEqualTo(status);
        HttpResponse<String> plain = get(url);
        assertThat(plain.statusCode()).isEqualTo(status);
        assertThat(header(plain, "Content-Type")).startsWith("text/plain");
        assertThat(plain.body()).containsIgnoringCase(words).hasLineCount(1);
    }
}
