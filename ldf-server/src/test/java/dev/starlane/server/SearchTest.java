package dev.starlane.server;

import static dev.starlane.server.TestServer.get;
import static dev.starlane.server.TestServer.query;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.starlane.family.internal.Json;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What {@code /NAME/search} finds, and in what order. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class SearchTest {
    private static final String PREFIXES = """
            @prefix : <http://e/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
            @prefix skos: <http://www.w3.org/2004/02/skos/core#> .
            """;
    private static final String MARKUP = "<script>alert(\"x\")</script> & co";
    private static final String DATA = PREFIXES + """
            :juliet rdfs:label "Juliet and Romeo" . :romeo rdfs:label "Romeo" . :chrome rdfs:label "Chrome" .
            :mint rdfs:label "Mint of Rome" . :uncertain rdfs:label "Rome, Uncertain Mint" .
            :aTown rdfs:label "Rome" .
            :rome a :CapitalCity ; skos:prefLabel "Rome"@en, "Rom"@de, "Ρώμη"@el ; skos:altLabel "Urbs Aeterna"@la ;
                skos:definition "A city on the Tiber" .
            :coin :struckAt :rome . :struckAt rdfs:label "minted in" .
            :lodz :name "Łódź" . :street :title "Große Straße" . :tokyo rdfs:label "東京都"@ja .
            :odos rdfs:label "ΟΔΟΣ" . :decomposed rdfs:label "Cafe\\u0301" . :wide rdfs:label "ＷＩＤＥ" .
            :markup rdfs:label "<script>alert(\\"x\\")</script> & co" .
            [] rdfs:label "Nameless" . :odd rdfs:label :notALiteral, "", "--" .
            :g { :rome rdfs:label "Rome", "Roma"@it . :hidden rdfs:label "Catacomb" }
            """ + ":long rdfs:label \"Lengthy " + "é".repeat(40_000) + "\" .";

    private TestServer site;

    @BeforeAll
    void start(@TempDir Path directory) throws IOException {
        site = new TestServer(
                directory,
                DATA,
                builder -> builder.dataset("secret", directory.resolve("data.trig"))
                        .bearerToken("secret", "key"));
    }

    @AfterAll
    void stop() {
        site.close();
    }

    /** The first answer that is no longer a request to wait. */
    static HttpResponse<String> settled(String url, String... headers) {
        var answer = new AtomicReference<HttpResponse<String>>();
        TestServer.await(() -> answer.updateAndGet(last -> get(url, headers)).statusCode() != 202);
        return answer.get();
    }

    static JsonNode json(HttpResponse<String> response) {
        return Json.read("search", response.body().getBytes(UTF_8), JsonNode.class);
    }

    /** The local names of the results. */
    static List<String> found(String dataset, String... parameters) {
        HttpResponse<String> response = settled(dataset + "/search" + query(parameters));
        assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
        return json(response).findValuesAsText("iri").stream()
                .map(iri -> iri.replaceFirst(".*[/#]", ""))
                .toList();
    }

    private static Document page(String url) {
        return Jsoup.parse(settled(url, "Accept", "text/html").body(), url);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            rome            | rome aTown uncertain mint romeo juliet
            '  ROME, mint!' | mint uncertain
            unc ro          | uncertain
            lodz            | lodz
            GROSSE strasse  | street
            ρωμη            | rome
            οδος            | odos
            café            | decomposed
            wide            | wide
            京都            | tokyo
            東              | tokyo
            aeterna         | rome
            catacomb        | hidden
            lengthy         | long
            :chrome         | chrome
            <http://e/coin> | coin
            tiber           | ''
            rome OR lodz    | ''
            *               | ''
            """)
    void findsWordsAndTheirStartsBestFirst(String text, String expected) {
        assertThat(String.join(" ", found(site.url, "q", text))).isEqualTo(expected);
    }

    @Test
    void classesAndPredicatesGoByTheirLabelsAndLocalNames() {
        assertThat(found(site.url, "q", "city", "kind", "class")).containsExactly("CapitalCity");
        assertThat(found(site.url, "q", "mint", "kind", "predicate")).containsExactly("struckAt");
        assertThat(found(site.url, "q", "struckat", "kind", "predicate")).containsExactly("struckAt");
        assertThat(found(site.url, "q", "rome", "kind", "class")).isEmpty();
    }

    @Test
    void aResultHasItsLabelInTheVisitorsLanguageAndTheNameThatMatched() {
        HttpResponse<String> response = settled(site.url + "/search?q=urbs", "Accept-Language", "de");
        assertThat(json(response))
                .hasToString("{\"ready\":true,\"more\":false,\"results\":[{\"iri\":\"http://e/rome\",\"label\":\"Rom\","
                        + "\"language\":\"de\",\"matched\":\"Urbs Aeterna\",\"types\":[\"http://e/CapitalCity\"]}]}");
        assertThat(TestServer.header(response, "Vary")).contains("Accept,", "Accept-Language");
    }

    @Test
    void thePagesLinksLeadThroughAllResultsAndToEach() {
        List<String> labels = new ArrayList<>();
        for (String url = site.url + "/search?q=rome&limit=4"; !url.isEmpty(); ) {
            Document page = page(url);
            labels.addAll(page.select("#found h3 a").eachText());
            url = page.select("a[rel=next]").attr("abs:href");
        }
        assertThat(labels)
                .containsExactly("Rome", "Rome", "Rome, Uncertain Mint", "Mint of Rome", "Romeo", "Juliet and Romeo");
        for (String name : List.of("Nameless", "Catacomb")) {
            String link =
                    page(site.url + "/search?q=" + name).select("#found h3 a").attr("abs:href");
            assertThat(page(link).select("h1").text()).isEqualTo(name);
        }
        assertThat(found(site.url, "q", "nameless", "kind", "resource")).isEmpty();
    }

    @Test
    void labelsAndSearchesStayText() {
        Document page = page(site.url + "/search" + query("q", MARKUP));
        assertThat(page.select("#found h3").text()).isEqualTo(MARKUP);
        assertThat(page.select("input[name=q]").eachAttr("value")).containsExactly(MARKUP);
        assertThat(page.select("script")).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"'', 'q'", "q=a&kind=thing, kind", "q=a&limit=0, limit", "q=a&offset=1000, first 1000", "q=%FF, UTF-8"})
    void badParametersAreNamed(String parameters, String words) {
        HttpResponse<String> response = get(site.url + "/search?" + parameters);
        assertThat(response.statusCode()).isEqualTo(400);
        assertThat(response.body()).contains(words);
    }

    @Test
    void theLongestSearchesAreAnsweredAndLongerOnesRefused() {
        assertThat(found(site.url, "q", "rome ".repeat(64))).contains("rome");
        assertThat(found(site.url, "q", "я".repeat(2000))).isEmpty();
        assertThat(get(site.url + "/search" + query("q", "rome ".repeat(65))).body())
                .contains("up to 64 words");
    }

    @Test
    void aPrivateDatasetsSearchNeedsItsToken() {
        String url = site.server.uri("secret") + "/search?q=catacomb";
        HttpResponse<String> allowed = settled(url, "Authorization", "Bearer key");
        assertThat(allowed.body()).contains("Catacomb");
        assertThat(TestServer.header(allowed, "Cache-Control")).startsWith("private");
        for (String type : List.of("application/json", "text/html")) {
            HttpResponse<String> refused = get(url, "Accept", type);
            assertThat(refused.statusCode()).isEqualTo(401);
            assertThat(refused.body()).doesNotContain("Catacomb");
        }
    }

    @Test
    void randomSearchesFindWhatAScanFinds(@TempDir Path directory) throws IOException {
        var random = new Random(16);
        Supplier<String> word = () -> random.ints(1 + random.nextInt(3), 0, 6)
                .mapToObj(i -> "aÁoÖbB".substring(i, i + 1))
                .collect(Collectors.joining());
        var data = new StringBuilder(PREFIXES);
        Map<String, String> words = new HashMap<>();
        for (int i = 0; i < 150; i++) {
            String subject = "s" + random.nextInt(80);
            String label = word.get() + " " + word.get();
            words.merge(subject, " " + plain(label), String::concat);
            String predicate = List.of("rdfs:label", "skos:prefLabel", ":name").get(random.nextInt(3));
            // All of one subject's labels are in one table, as words from two tables do not combine.
            String graph = subject.hashCode() % 2 == 0 ? "" : ":g" + random.nextInt(3);
            data.append("%s { :%s %s \"%s\" }\n".formatted(graph, subject, predicate, label));
        }
        try (var other = new TestServer(directory, data.toString(), builder -> builder)) {
            for (int i = 0; i < 40; i++) {
                List<String> asked = Stream.generate(word).limit(1 + i % 2).toList();
                assertThat(found(other.url, "q", String.join(" ", asked), "limit", "100"))
                        .as("%s", asked)
                        .containsExactlyInAnyOrderElementsOf(words.keySet().stream()
                                .filter(subject -> asked.stream()
                                        .allMatch(start -> words.get(subject).contains(" " + plain(start))))
                                .toList());
            }
        }
    }

    private static String plain(String text) {
        return text.replace('Á', 'a').replace('Ö', 'o').replace('B', 'b');
    }

    @Test
    @Tag("external")
    void nomismasMintOfRomeComesFirst() {
        Path nomisma = Path.of(System.getProperty("starlane.shared"), "data/real/nomisma.nt.gz");
        try (var server =
                StarlaneServer.builder().port(0).dataset("nomisma", nomisma).start()) {
            JsonNode first =
                    json(settled(server.uri("nomisma") + "/search?q=rome")).at("/results/0");
            assertThat(first.path("iri").asText()).isEqualTo("http://nomisma.org/id/rome");
            assertThat(first.path("types").toString()).contains("http://nomisma.org/ontology#Mint");
        }
    }
}
