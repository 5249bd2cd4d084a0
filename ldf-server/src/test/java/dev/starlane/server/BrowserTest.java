package dev.starlane.server;

import static dev.starlane.server.Bookshop.NS;
import static dev.starlane.server.TestServer.query;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.jena.query.ResultSetFormatter;
import org.apache.jena.riot.RDFLanguages;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.riot.ResultSetMgr;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;

/** The pages in headless Chromium. */
class BrowserTest extends InBrowser {
    @Override
    StarlaneServer.Builder serve(StarlaneServer.Builder builder, Path directory) throws IOException {
        return builder.dataset("shop", Files.writeString(directory.resolve("shop.ttl"), Bookshop.turtle()))
                .describe("shop", "Bookshop", "Made-up books and their authors.")
                .dataset("hostile", Files.writeString(directory.resolve("hostile.trig"), Bookshop.HOSTILE))
                .sparqlTimeout(Duration.ofSeconds(5));
    }

    private void run(String dataset, String sparql) {
        open(dataset + "/query" + query("query", sparql));
    }

    @Test
    void anUnknownFunctionIsNamedAboveTheAnswer() {
        open("shop/query?query=" + URLEncoder.encode("SELECT * { ?s ?p ?o FILTER(<urn:x:near>(?o)) }", UTF_8));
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
    void aTypedQueryIsCompletedRunPagedAndFollowed() {
        open("shop/query");
        browser.find(".CodeMirror-code").click();
        browser.control("a");
        browser.type("SELECT * { ?book <" + NS + "au");
        browser.control(Keys.SPACE);
        assertThat(browser.find(".CodeMirror-hint").getText()).isEqualTo("<" + NS + "author>");
        browser.type(Keys.ENTER, " ?who } ORDER BY ?book ");
        browser.control(Keys.ENTER);
        browser.await("summary", "240 rows");
        browser.type(Keys.TAB);
        assertThat(browser.driver.switchTo().activeElement().getText()).isEqualTo("Run");
        browser.find("#next").click();
        List<String> books = IntStream.range(0, Bookshop.BOOKS)
                .mapToObj(i -> NS + "book" + i)
                .sorted()
                .toList();
        assertThat(browser.find("#result td a").getText()).isEqualTo(books.get(50));
        browser.find("#result td a").click();
        assertThat(browser.await("matches", "Book")).contains(books.get(50), ":title");
    }

    @Test
    void thePlanShowsWhereEachStarRunsAndWhy() throws IOException {
        open("shop");
        browser.find("#examples a").click();
        browser.await("summary", "100 rows");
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

    @Test
    void aFailureIsShownAsOne() throws IOException {
        run("shop", "SELECT * {\n ?s ?p }");
        assertThat(browser.await("problem", "Syntax error")).contains("line 2");
        browser.screenshot("error");
        // The first branch fills the server's buffer, and the second runs into its time limit.
        run(
                "shop",
                "SELECT * { { SELECT * { ?a ?b ?c . ?d ?e ?f } LIMIT 10000 } UNION"
                        + " { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i FILTER (CONCAT(STR(?c), STR(?f), STR(?i)) = '') } }");
        browser.await("problem", "cut off");
        assertThat(browser.find("#result").getText()).isEmpty();
    }

    @Test
    void formsAndPagingWorkByKeyboardWithoutScripts() throws IOException {
        browser.driver.executeCdpCommand("Emulation.setScriptExecutionDisabled", Map.of("value", true));
        try {
            open("shop");
            browser.find("#pattern [name=predicate]").sendKeys(NS + "year", Keys.ENTER);
            browser.await("matches", "100 of 240 triples");
            browser.find("details:not([open]) summary").sendKeys(Keys.ENTER, Keys.TAB);
            browser.type(Keys.TAB, NS + "title", Keys.TAB, Keys.TAB, NS + "author", Keys.ENTER);
            browser.await("matches", "stars");
            browser.screenshot("star");
            browser.find("a[rel=next]").sendKeys(Keys.ENTER);
            browser.await("matches", "First");
            browser.find("#matches td:last-child a").sendKeys(Keys.ENTER);
            assertThat(browser.await("resource", "Author")).contains("Person");
        } finally {
            browser.driver.executeCdpCommand("Emulation.setScriptExecutionDisabled", Map.of("value", false));
        }
    }

    @Test
    void hostileTermsStayText() throws IOException {
        run("hostile", "SELECT * { ?s ?p ?o ; <" + Bookshop.SCRIPT_IRI + "> '''" + Bookshop.MARKUP + "''' }");
        assertThat(browser.await("plan", "onerror")).contains(Bookshop.SCRIPT_IRI);
        for (String holder : List.of("result", "matches")) {
            assertThat(browser.await(holder, "onerror"))
                    .contains(Bookshop.MARKUP, Bookshop.SCRIPT_IRI, Bookshop.DATA_IRI);
            assertThat(browser.number("document.querySelectorAll('main img, main script').length"))
                    .isZero();
            assertThat(browser.number("[...document.links].filter(link => link.origin !== location.origin).length"))
                    .isZero();
            browser.screenshot("hostile-" + holder);
            browser.driver.findElement(By.linkText(Bookshop.SCRIPT_IRI)).click();
        }
    }

    @Test
    void theStatusPageKeepsUp() {
        open("status");
        TestServer.get(server.uri("shop") + "/dump.hdt");
        String row = "//tr[td[1] = 'dump' and td[3] = '%d']";
        browser.driver.findElement(By.xpath(row.formatted(1)));
        TestServer.get(server.uri("shop") + "/dump.hdt");
        assertThat(browser.driver.findElement(By.xpath(row.formatted(2))).isDisplayed())
                .isTrue();
    }

    @ParameterizedTest
    @CsvSource({"360, 1800, dark, phone", "1280, 2000, light, desktop"})
    void everyPageFitsItsScreen(int width, int height, String colours, String screen) throws IOException {
        browser.emulate(width, height, colours);
        Map<String, String> pages = Map.of(
                "start",
                "",
                "status",
                "status",
                "dataset",
                "shop",
                "hostile",
                "hostile",
                "fragment",
                "shop" + query("subject", NS + "author7"),
                "query",
                "shop/query");
        for (Map.Entry<String, String> page : pages.entrySet()) {
            open(page.getValue());
            if (page.getKey().equals("query")) {
                browser.find("#run").click();
                browser.await("summary", "rows");
                browser.find(".step");
            }
            browser.screenshot(screen + "-" + page.getKey());
            assertThat(browser.number("document.documentElement.scrollWidth"))
                    .as(page.getKey())
                    .isLessThanOrEqualTo(width);
        }
    }
}
