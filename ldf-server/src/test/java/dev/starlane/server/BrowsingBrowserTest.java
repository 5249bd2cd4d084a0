package dev.starlane.server;

import static dev.starlane.server.Museum.NS;
import static dev.starlane.server.TestServer.query;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Resource pages in Chromium. */
class BrowsingBrowserTest extends InBrowser {
    /** The words of the page whose letters are on more than one line. */
    private static final String BROKEN_WORDS = """
            const broken = [];
            const texts = document.createTreeWalker(document.querySelector('main'), NodeFilter.SHOW_TEXT);
            while (texts.nextNode()) {
              for (const word of texts.currentNode.data.matchAll(/[\\p{L}\\p{N}]+/gu)) {
                const range = new Range();
                range.setStart(texts.currentNode, word.index);
                range.setEnd(texts.currentNode, word.index + word[0].length);
                if (new Set([...range.getClientRects()].map(box => box.top)).size > 1) broken.push(word[0]);
              }
            }
            return broken.join(' ');
            """;

    @Override
    StarlaneServer.Builder serve(StarlaneServer.Builder builder, Path directory) throws IOException {
        String longIri = ":rome <http://www.ontology.example/units/measurement/hasConversionMultiplier>"
                + " <http://collection.museum.example/identifiers/thesaurus/placenames/Mediterranean> .";
        return builder.dataset("museum", Files.writeString(directory.resolve("museum.ttl"), Museum.turtle() + longIri))
                .namespace("museum", NS)
                .namespace("museum", "http://museum.example/terms#");
    }

    @Test
    void aVisitorArrivesAtAnIriAndFollowsLabels() {
        open("id/coin7");
        browser.await("resource", "Denarius 7");
        browser.find("#properties dd a.label").click();
        assertThat(browser.await("properties", "4 in other languages")).doesNotContain("Roma");
        browser.find("#properties summary").click();
        assertThat(browser.find("#properties").getText()).contains("Roma");
        open("terms#Mint");
        assertThat(browser.find(":target").getText()).contains("Where coins are struck.");
    }

    @ParameterizedTest
    @CsvSource({"360, dark", "1280, light"})
    void pagesFitTheScreenAndBreakNoWord(int width, String colours) throws IOException {
        browser.emulate(width, 1800, colours);
        Map<String, String> pages = Map.of(
                "resource", "id/rome",
                "triples", "museum" + query("subject", NS + "rome"),
                "museum", "museum",
                "error", "id/atlantis");
        for (Map.Entry<String, String> page : pages.entrySet()) {
            open(page.getValue());
            browser.screenshot(page.getKey() + "-" + width);
            assertThat(browser.driver.executeScript(BROKEN_WORDS))
                    .as(page.getKey())
                    .isEqualTo("");
            assertThat(browser.number("document.documentElement.scrollWidth"))
                    .as(page.getKey())
                    .isLessThanOrEqualTo(width);
        }
    }
}
