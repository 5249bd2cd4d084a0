package dev.starlane.server;

import static dev.starlane.server.TestServer.query;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WindowType;

/** Writing a query: completion, prefixes, tabs and drafts. */
class EditorBrowserTest extends InBrowser {
    private static final String EDITOR = "document.querySelector('.CodeMirror').CodeMirror";

    /** A query with its cursor, and the first suggestion there. */
    private static final String PLACES = """
            SELECT * { ?c stru█ }                                          → struck at ont:p1
            SELECT * { ?c a stru█ }                                        → Struck coin ont:C2
            SELECT * { ?c a ont:C1, stru█ }                                → Struck coin ont:C2
            SELECT * { ?c rdf:type/rdfs:subClassOf* stru█ }                → Struck coin ont:C2
            SELECT * { ?c ont:weight 1.5, "a;"@en, "1"^^xsd:int ; stru█ }  → struck at ont:p1
            SELECT * { ?m ^stru█                                           → struck at ont:p1
            SELECT * { ?m (ont:p2|!(stru█))+ ?x }                          → struck at ont:p1
            SELECT * { ?x ont:p2 [ a ont:C1 ; stru█ ] }                    → struck at ont:p1
            SELECT * { FILTER(?a < 1) ?c ont:p2 [] . OPTIONAL { ?c stru█   → struck at ont:p1
            SELECT * { << ?c ont:p2 ?m >> ont:p2 ?x {| stru█               → struck at ont:p1
            CONSTRUCT { ?c stru█                                           → struck at ont:p1
            SELECT * { ?c ?p ?m VALUES (?m ?p) { (UNDEF UNDEF) (1 stru█    → struck at ont:p1
            SELECT * { VALUES ?t { ont:C1 stru█ } ?c a ?t }                → Struck coin ont:C2
            SELECT * { ?c ?p ?m FILTER(?p IN (ont:p2, stru█)) }            → struck at ont:p1
            SELECT * { ?c ont:p1 ?m FILTER(?m != nime█) }                  → Nîmes id:m2
            SELECT * { ?c ont:p1 id:m3, new ro█ }                          → New Rome id:m1
            SELECT * { BIND(id:lugd█                                       → Lugdunum id:m4
            SELECT * { athe█ ?p ?o }                                       → Athens id:m3
            DESCRIBE lati█                                                 → Latium <http://example.org/region/(1)>
            DESCRIBE trap█                                                 → Trap <img src=x onerror=alert(1)> &lt; id:markup
            SELECT * { ?c <http://example.org/ontology#we█ }               → ont:weight
            SELECT * { ?c prefl█ }                                         → skos:prefLabel
            PREFIX ont: <urn:x:> SELECT * { ?c stru█ }                     → struck at <http://example.org/ontology#p1>
            PREFIX my: <http://example.org/ontology#> SELECT * { ?c stru█  → struck at my:p1
            SELECT * { ?c ont:weight "1"^^inte█ }                          → xsd:integer
            PREFIX sko█                                                    → skos: <http://www.w3.org/2004/02/skos/core#>
            SELECT ?w█ { ?c ont:weight ?weight }                           → ?weight
            """;

    @Override
    StarlaneServer.Builder serve(StarlaneServer.Builder builder, Path directory) throws IOException {
        Path coins = Files.writeString(directory.resolve("coins.trig"), Coins.trig());
        Path bare =
                Files.writeString(directory.resolve("bare.nt"), "<urn:x:s> <http://example.org/zoo/eats> <urn:x:o> .");
        return builder.dataset("coins", coins).dataset("other", bare);
    }

    private String text() {
        return String.valueOf(browser.driver.executeScript("return " + EDITOR + ".getValue()"));
    }

    private List<String> suggestions() {
        browser.driver.executeAsyncScript("""
                const wait = () => document.querySelector('.CodeMirror[aria-busy=true]') ? setTimeout(wait, 5) : arguments[0]();
                wait();""");
        return browser.texts(".CodeMirror-hint");
    }

    private List<String> suggestionsAt(String query) {
        browser.driver.executeScript("""
                const editor = %s;
                editor.focus();
                editor.setValue(arguments[0].replace('█', ''));
                editor.setCursor(editor.posFromIndex(arguments[0].indexOf('█')));
                editor.triggerOnKeyDown(new KeyboardEvent('keydown', { keyCode: 32, ctrlKey: true }));
                """.formatted(EDITOR), query);
        return suggestions();
    }

    private void openWithSearchReady() {
        TestServer.await(() -> TestServer.get(server.uri("coins") + "/search?q=rome", "Accept", "application/json")
                        .statusCode()
                == 200);
        open("coins/query");
    }

    @Test
    void termsAreCompletedByLabelWhereverTheyCanStand() {
        openWithSearchReady();
        SoftAssertions.assertSoftly(softly -> {
            for (String line : PLACES.lines().toList()) {
                String[] parts = line.split(" +→ ", -1);
                softly.assertThat(suggestionsAt(parts[0])).as(parts[0]).startsWith(parts[1]);
            }
        });
        for (String nowhere :
                List.of("SELECT * { ?c ?p 'stru█' }", "SELECT * { ?c # stru█", "SELECT * { ?c no:stru█")) {
            assertThat(suggestionsAt(nowhere)).as(nowhere).isEmpty();
        }
    }

    @Test
    void whatFitsThePatternsAroundComesFirst() {
        openWithSearchReady();
        List<String> ofMints = List.of("rdf:type", "skos:prefLabel", "lies in ont:p2", "skos:definition");
        for (String query : List.of("SELECT * { ?m █ . ?m a ont:C1 }", "SELECT * { ?c ont:p1/█", "ASK { id:m0 █")) {
            List<String> suggested = suggestionsAt(query);
            assertThat(suggested.subList(0, 4)).as(query).hasSameElementsAs(ofMints);
            assertThat(suggested).contains("ont:weight");
        }
        assertThat(suggestionsAt("SELECT * { ?c ont:weight 3 ; ont:p1 █")).startsWith("Athens id:m3");
        assertThat(suggestionsAt("SELECT * { ?c ont:weight 1 ; ont:p1 ro█")).startsWith("New Rome id:m1");
        assertThat(suggestionsAt("SELECT * { ?c ont:weight 1 ; ont:p1 rome█")).startsWith("Rome id:m0");
    }

    @Test
    void aQueryIsTypedByLabelsAndGetsItsPrefixes() throws IOException {
        openWithSearchReady();
        browser.find("#new-tab").click();
        browser.type("SELECT * { ?coin stru");
        suggestions();
        browser.type(Keys.ENTER, " rom");
        assertThat(suggestions()).containsExactly("Rome id:m0", "New Rome id:m1");
        browser.screenshot("completion");
        browser.type(Keys.DOWN, Keys.ENTER, " ; rdfs:label", Keys.ENTER, "?label }");
        assertThat(browser.texts(".parseErrorIcon")).isEmpty();
        browser.control(Keys.ENTER);
        browser.await("summary", "20 rows");
        assertThat(text()).isEqualToIgnoringWhitespace("""
                PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
                PREFIX id: <http://example.org/id/>
                PREFIX ont: <http://example.org/ontology#>
                SELECT * { ?coin ont:p1 id:m1 ; rdfs:label ?label }""");
        assertThat(browser.driver.getCurrentUrl()).contains("query=PREFIX+rdfs");
        browser.type(Keys.TAB);
        assertThat(browser.driver.switchTo().activeElement().getText()).isEqualTo("Run");
    }

    @Test
    void aVocabularyWithoutAPrefixGetsOne() {
        open("other/query");
        suggestionsAt("ASK { ?s ea█ ?o }");
        browser.find(".CodeMirror-hint").click();
        assertThat(text()).isEqualTo("PREFIX zoo: <http://example.org/zoo/>\nASK { ?s zoo:eats ?o }");
    }

    @Test
    void aDeclaredPrefixWinsAndAnUnknownOneIsAnError() {
        String declared = "prefix rdfs:<urn:x:> SELECT (STR(rdfs:a) AS ?a) ('skos:b' AS ?b) {} # owl:c";
        open("coins/query" + query("query", declared));
        browser.await("result", "urn:x:a");
        assertThat(text()).isEqualTo(declared);
        open("coins/query" + query("query", "SELECT * { ?s rdfs:label ?o ;\n nosuch:p ?x }"));
        assertThat(browser.await("problem", "nosuch")).containsIgnoringCase("line 3");
        assertThat(browser.texts(".parseErrorIcon")).hasSize(1);
    }

    @Test
    void eachTabHasItsAnswerAndDraftsAreKept() {
        open("coins/query" + query("query", "ASK {}"));
        browser.await("summary", "Yes");
        browser.find("#new-tab").click();
        browser.type("# <b>Mine", Keys.ENTER, "SELECT (1 AS ?n) {}");
        browser.control(Keys.ENTER);
        browser.await("summary", "1 row");
        browser.type(" LIMIT");
        browser.find(".tab button").click();
        browser.await("summary", "Yes");
        assertThat(text()).isEqualTo("ASK {}");

        open("other/query");
        assertThat(browser.texts(".tab > :first-child")).containsExactly("Query 1");
        open("coins/query");
        String draft = "# <b>Mine\nSELECT (1 AS ?n) {} LIMIT";
        assertThat(text()).isEqualTo(draft);
        open("coins/query" + query("query", "ASK {}"));
        assertThat(browser.texts(".tab > :first-child")).containsExactly("<b>Mine", "Query 1");
        browser.find(".tab .close").click();
        assertThat(browser.number("Object.values(localStorage).filter(value => value.includes('Mine')).length"))
                .isZero();
        browser.find("#reopen").click();
        browser.driver.navigate().refresh();
        assertThat(text()).isEqualTo(draft);
    }

    @Test
    void twoWindowsKeepEachOthersDrafts() {
        open("coins/query");
        String first = browser.driver.getWindowHandle();
        browser.driver.switchTo().newWindow(WindowType.TAB);
        open("coins/query");
        browser.find("#new-tab").click();
        browser.type("# There");
        browser.driver.close();
        browser.driver.switchTo().window(first);
        browser.await("tabs", "There");
        browser.find("#new-tab").click();
        browser.type("# Here");
        open("coins/query");
        assertThat(browser.texts(".tab > :first-child")).containsExactly("There", "Here");
    }
}
