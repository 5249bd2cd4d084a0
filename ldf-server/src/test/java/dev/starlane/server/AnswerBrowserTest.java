package dev.starlane.server;

import static dev.starlane.server.Bookshop.NS;
import static dev.starlane.server.TestServer.query;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.jena.query.ResultSetFormatter;
import org.apache.jena.riot.RDFLanguages;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.riot.ResultSetMgr;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;

/** What the query page shows of a query that has run: its table, chart, plan and downloads. */
class AnswerBrowserTest extends InBrowser {
    /** Needs far more than the server's memory for a query. */
    private static final String TOO_MUCH = "{ { SELECT (GROUP_CONCAT(CONCAT(STR(?a), STR(?d), STR(?g))) AS ?all)"
            + " { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i } } FILTER(STRLEN(?all) > 0) }";

    @Override
    StarlaneServer.Builder serve(StarlaneServer.Builder builder, Path directory) throws IOException {
        return builder.dataset("shop", Files.writeString(directory.resolve("shop.ttl"), Bookshop.turtle()))
                .dataset("coins", Files.writeString(directory.resolve("coins.trig"), Coins.trig()))
                .search(false)
                .sparqlMemoryBytes(8 << 20);
    }

    private void run(String dataset, String sparql) {
        open(dataset + "/query" + query("query", sparql));
    }

    private List<String> column(int number) {
        browser.find("#result:not([aria-busy=true]) td");
        return browser.texts("#result td:nth-child(" + number + ")");
    }

    private void sortBy(int column) {
        browser.find("#result th:nth-child(" + column + ") [role=button]").sendKeys(Keys.ENTER);
    }

    /** Waits for a chart, and returns a part of its data as JSON. */
    private Object chart(String description, String part) {
        return browser.driver.executeScript(
                "return JSON.stringify(Chart.getChart(arguments[0]).data." + part + ")",
                browser.find("canvas[aria-label='" + description + "']"));
    }

    @Test
    void theTableHasLabelsAndIsSortedAndFilteredByThemOnAllItsPages() throws IOException {
        run("coins", "SELECT ?coin ?mint ?weight { ?coin ont:p1 ?mint ; ont:weight ?weight } ORDER BY ?coin");
        browser.await("summary", "120 rows");
        assertThat(column(2)).hasSize(50).contains("Rome id:m0");
        sortBy(3);
        assertThat(column(3))
                .isEqualTo(
                        IntStream.range(0, 50).mapToObj(i -> i + " xsd:integer").toList());
        browser.find(".dt-paging .next").click();
        assertThat(column(3)).startsWith("50 xsd:integer");
        // The labels run against the IRIs, and the first one has been on no page so far.
        sortBy(1);
        assertThat(column(1)).startsWith("Denarius 1 id:c119", "Denarius 2 id:c118");
        browser.find("#filter").sendKeys("NIMES denarius");
        browser.await("result", "1 to 20 of 20");
        assertThat(column(2)).containsOnly("Nîmes id:m2");
        browser.screenshot("table");
        browser.find("#result td:nth-child(2) a").click();
        assertThat(browser.find("h1").getText()).contains("Nîmes");
    }

    @Test
    void numbersAndDatesAreSortedByValue() {
        List<String> sorted = List.of(
                "'-INF'^^xsd:double",
                "'-2'^^xsd:integer",
                "'9.5'^^xsd:decimal",
                "'1e1'^^xsd:double",
                "'-0300'^^xsd:gYear",
                "'-0044-03-15'^^xsd:date",
                "'2020-01-01T12:00:00+05:00'^^xsd:dateTime",
                "'2020-01-01T09:00:00Z'^^xsd:dateTime",
                "'apple'",
                "'Éclair'",
                "'Zebra'");
        List<String> shuffled = new ArrayList<>(sorted);
        Collections.shuffle(shuffled, new Random(1));
        run("shop", "SELECT ?v { VALUES ?v { UNDEF " + String.join(" ", shuffled) + " } }");
        sortBy(1);
        assertThat(browser.texts("#result .literal"))
                .isEqualTo(sorted.stream().map(term -> term.split("'", -1)[1]).toList());
        assertThat(column(1)).endsWith("");
    }

    @Test
    void aNumericAnswerIsChartedAsTheTableHasIt() throws IOException {
        run("coins", "SELECT ?mint (SUM(?w) AS ?weight) { ?coin ont:p1 ?mint ; ont:weight ?w } GROUP BY ?mint");
        browser.find("#filter").sendKeys("ro");
        sortBy(2);
        browser.find("#views label:nth-child(2)").click();
        String bars = "A bar chart of ?weight by ?mint";
        assertThat(chart(bars, "labels")).isEqualTo("[\"Rome\",\"New Rome\"]");
        assertThat(chart(bars, "datasets[0].data")).isEqualTo("[1140,1160]");
        browser.screenshot("bars");

        run("shop", "SELECT * { VALUES (?year ?n) { ('0014'^^xsd:gYear 3) ('-0027'^^xsd:gYear 1.5) } }");
        browser.await("summary", "2 rows");
        browser.find("#views label:nth-child(3)").click();
        assertThat(chart("A line chart of ?n by ?year", "datasets[0].data.map(point => [point.x, point.y])"))
                .isEqualTo("[[-27,1.5],[14,3]]");
    }

    @Test
    void aLargeAnswerShowsItsFirstRowsAndItsCount() throws IOException {
        String pairs = "?a <" + NS + "year> ?rows . ?b <" + NS + "year> ?y";
        run("shop", "# {\nSELECT ?rows ('\\\"}{' AS ?text) { " + pairs + " } # no line ends here");
        browser.await("summary", "57,600 rows");
        assertThat(browser.find("#partial").getText()).contains("first 10,000 rows");
        assertThat(column(2)).hasSize(50).containsOnly("\"}{");
        browser.screenshot("large");
        run("shop", "CONSTRUCT { ?a <urn:x:p> ?b } { " + pairs + " } LIMIT 12345");
        browser.await("summary", "12,345 triples");
        assertThat(browser.find(".dt-info").getText()).isEqualTo("1 to 50 of 10,000");
    }

    @Test
    void theCountKeepsTheGraphsAndModifiersOfItsQuery() {
        open("coins/query");
        Map<String, Integer> counts = Map.of(
                "SELECT * FROM <urn:x:g> FROM NAMED <urn:x:g> { ?s ?p ?o GRAPH ?g { ?a ?b ?c } }",
                4,
                "BASE <urn:x:> select distinct ?p { ?s ?p 'FROM <x> SELECT' }",
                0,
                "SELECT ?s { ?s ?p ?o } GROUP BY ?s OFFSET 3 LIMIT 7",
                7,
                "SELECT * { ?s a ?type } VALUES ?type { <" + Coins.ONTOLOGY + "C1> }",
                6);
        counts.forEach((select, count) -> {
            Object counting = browser.driver.executeScript(
                    "return import('../assets/syntax.js').then(module => module.countingQuery(arguments[0]))", select);
            String url = server.uri("coins") + "/sparql" + query("query", counting.toString());
            assertThat(TestServer.get(url, "Accept", "text/csv").body().lines())
                    .as(select)
                    .endsWith(count.toString());
        });
    }

    @Test
    void triplesAreShownAsTheSameTermsInRowsAre() {
        String values = """
                { VALUES ?o { 'a "b" \\\\u0041 \\t<c> . é😀' 'x'@de-1996 'y'@ar--rtl 1.50 <urn:x:é> ''
                              <<( <urn:x:s> <urn:x:p> <<( <urn:x:s> <urn:x:p> ')>>'@en )>> )>> } }""";
        run("shop", "SELECT ?o " + values);
        List<String> expected = column(1);
        run("shop", "CONSTRUCT { [] <urn:x:p> ?o } " + values);
        assertThat(column(3)).hasSize(7).isEqualTo(expected);
    }

    @Test
    void aLongTextIsFoldedUntilItIsAskedFor() {
        String text = "many words ".repeat(100) + "end";
        run("shop", "SELECT ('" + text + "' AS ?text) {}");
        assertThat(column(1).get(0)).hasSizeLessThan(210).endsWith("words …");
        browser.find("#result .more").click();
        assertThat(column(1)).containsExactly(text);
    }

    @Test
    void aQueryIsStoppedAndWithoutSearchTheVocabularyIsStillCompleted() {
        run("coins", TestServer.ENDLESS);
        browser.find("#stop").click();
        browser.await("problem", "Stopped.");
        browser.find("#new-tab").click();
        browser.type("ASK { ?c stru");
        browser.await("editor-note", "switched off");
        assertThat(browser.texts(".CodeMirror-hint")).containsExactly("struck at ont:p1");
    }

    @Test
    void aFailureIsShownAsOne() throws IOException {
        run("shop", "SELECT * {\n ?s ?p }");
        assertThat(browser.await("problem", "line 2")).contains("Syntax error");
        browser.screenshot("error");
        // The first branch fills the server's buffer, so the second can only fail by cutting the answer off.
        String failsAfter = "SELECT * { { SELECT * { ?a ?b ?c . ?d ?e ?f } %s } UNION " + TOO_MUCH + " }";
        run("shop", failsAfter.formatted("LIMIT 9000"));
        browser.await("problem", "cut off");
        assertThat(browser.texts("#result td")).isEmpty();
        // A million rows are more than the page reads, so only their count reaches the second branch.
        run("shop", failsAfter.formatted(""));
        browser.await("problem", "could not be counted");
        assertThat(browser.find("#summary").getText()).isEqualTo("More than 10,000 rows");
    }

    @Test
    void onAPhoneTheAnswerComesIntoViewAndNoWordIsBroken() throws IOException {
        browser.emulate(390, 640, "dark");
        run("coins", "SELECT * { ?coin ont:p1 ?mint ; rdfs:label ?label . ?mint skos:definition ?text ; ?p ?o }");
        column(1);
        browser.screenshot("phone-answer");
        assertThat(browser.number("document.querySelector('#result td').getBoundingClientRect().bottom"))
                .isBetween(0L, 640L);
        assertThat(browser.number("document.documentElement.scrollWidth")).isEqualTo(390);
        browser.find(".step");
        assertThat((List<?>) browser.driver.executeScript("""
                const broken = [];
                const texts = document.createTreeWalker(document.querySelector('.workbench'), NodeFilter.SHOW_TEXT);
                while (texts.nextNode()) {
                  for (const { 0: word, index } of texts.currentNode.data.matchAll(/\\w+/g)) {
                    const range = new Range();
                    range.setStart(texts.currentNode, index);
                    range.setEnd(texts.currentNode, index + word.length);
                    if (new Set(Array.from(range.getClientRects(), box => box.top)).size > 1) broken.push(word);
                  }
                }
                return broken;""")).isEmpty();
    }

    @Test
    void anUnknownFunctionIsNamedAboveTheAnswer() {
        run("shop", "SELECT * { ?s ?p ?o FILTER(<urn:x:near>(?o)) }");
        browser.await("summary", "0 rows");
        assertThat(browser.find("#warning").getText()).contains("<urn:x:near> is unknown");
    }

    @Test
    void anAnswerShowsATripleTermAndTheDirectionOfItsText() throws IOException {
        run("shop", "SELECT ?t { VALUES ?t { <<( <x:s> <x:p> <<( <x:a> <x:b> '<i>1</i> !'@ar--rtl )>> )>> } }");
        browser.await("summary", "1 row");
        assertThat(browser.find("#result td").getText())
                .isEqualTo("<<( x:s x:p <<( x:a x:b <i>1</i> ! @ar--rtl )>> )>>");
        assertThat(browser.find("#result td .literal bdi").getCssValue("direction"))
                .isEqualTo("rtl");
        browser.screenshot("triple-term");
        assertThat(browser.texts(".parseErrorIcon")).isEmpty();
        browser.find(".CodeMirror-code").click();
        browser.control("a");
        browser.type("SELECT nothing");
        assertThat(browser.find(".parseErrorIcon").isDisplayed()).isTrue();
    }

    @Test
    void thePlanShowsWhereEachStarRunsAndWhy() throws IOException {
        run(
                "shop",
                "PREFIX shop: <" + NS
                        + "> SELECT * { ?book shop:author ?author ; shop:year ?year . ?author shop:name ?name }");
        browser.await("summary", "240 rows");
        assertThat(browser.find(".step .reason").getText()).isNotBlank();
        browser.screenshot("plan-auto");
        for (Map.Entry<String, String> site :
                Map.of("ship", "2. On the client", "tpf", "through TPF").entrySet()) {
            browser.driver
                    .findElement(By.xpath("//option[.='" + site.getKey() + "']"))
                    .click();
            assertThat(browser.await("plan", site.getValue())).contains("shop:author ?author");
            browser.screenshot("plan-" + site.getKey());
        }
    }

    @Test
    void thePlanShowsWhereACountRunsAndWhy() throws IOException {
        run(
                "shop",
                "PREFIX : <" + NS
                        + ">\nSELECT ?name (COUNT(*) AS ?books) {\n  ?book :author ?author .\n  ?author :name ?name\n  OPTIONAL { ?book :pages ?pages FILTER(?pages > 120) }\n}\nGROUP BY ?name ORDER BY DESC(?books) LIMIT 5");
        assertThat(browser.await("plan", "group by ?name")).containsSubsequence("best 5", "on the server", "optional");
        assertThat(browser.find(".tree .reason").getText()).contains("shipping");
        browser.screenshot("plan-tree");
    }

    @Test
    void anAnswerDownloadsInEveryFormat(@TempDir Path downloads) throws IOException {
        browser.downloadTo(downloads);
        Map<String, List<String>> endings = Map.of(
                "SELECT *",
                List.of("srj", "srx", "csv", "tsv"),
                "CONSTRUCT",
                List.of("ttl", "nt", "trig", "nq", "jsonld", "rdf"));
        for (Map.Entry<String, List<String>> form : endings.entrySet()) {
            run("shop", form.getKey() + " WHERE { ?s <" + NS + "name> ?name }");
            browser.await("summary", "30 ");
            List<WebElement> buttons = browser.driver.findElements(By.cssSelector("#downloads button"));
            assertThat(buttons).hasSameSizeAs(form.getValue());
            for (int i = 0; i < buttons.size(); i++) {
                buttons.get(i).click();
                Path file = downloads.resolve("result." + form.getValue().get(i));
                TestServer.await(() -> file.toFile().length() > 0);
                if (form.getKey().equals("CONSTRUCT")) {
                    assertThat(RDFParser.source(file).toGraph().size()).isEqualTo(30);
                } else {
                    var in = new ByteArrayInputStream(Files.readAllBytes(file));
                    assertThat(ResultSetFormatter.consume(
                                    ResultSetMgr.read(in, RDFLanguages.filenameToLang(file.toString()))))
                            .isEqualTo(30);
                }
            }
        }
    }
}
