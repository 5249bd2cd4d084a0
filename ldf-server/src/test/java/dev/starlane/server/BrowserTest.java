package dev.starlane.server;

import static dev.starlane.server.Bookshop.NS;
import static dev.starlane.server.TestServer.query;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;

/** The pages in headless Chromium. */
class BrowserTest extends InBrowser {
    @Override
    StarlaneServer.Builder serve(StarlaneServer.Builder builder, Path directory) throws IOException {
        return builder.dataset("shop", Files.writeString(directory.resolve("shop.ttl"), Bookshop.turtle()))
                .describe("shop", "Bookshop", "Made-up books and their authors.")
                .dataset("hostile", Files.writeString(directory.resolve("hostile.trig"), Bookshop.HOSTILE));
    }

    private void run(String dataset, String sparql) {
        open(dataset + "/query" + query("query", sparql));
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
        for (String holder : List.of("result", "main")) {
            assertThat(browser.await(holder, "onerror"))
                    .contains(Bookshop.MARKUP, Bookshop.SCRIPT_IRI, Bookshop.DATA_IRI);
            assertThat(browser.number("document.querySelectorAll('main img, main script').length"))
                    .isZero();
            assertThat(browser.number("[...document.links].filter(link => link.origin !== location.origin).length"))
                    .isZero();
            browser.screenshot("hostile-" + holder);
            if (holder.equals("result")) {
                browser.driver.findElement(By.linkText(Bookshop.SCRIPT_IRI)).click();
            }
        }
        assertThat(browser.driver.getCurrentUrl()).contains("/hostile/resource?iri=javascript");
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
