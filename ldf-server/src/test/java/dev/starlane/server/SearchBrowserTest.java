package dev.starlane.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.Progress;
import dev.starlane.store.internal.Sources;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

/** The search page in Chromium. */
class SearchBrowserTest extends InBrowser {
    @Override
    StarlaneServer.Builder serve(StarlaneServer.Builder builder, Path directory) {
        return builder.dataset("sample", Sources.sample(Progress.NONE).directory());
    }

    @Test
    void aVisitorTypesTheStartOfANameAndReachesItsPage() throws IOException {
        open("sample");
        browser.find("header input[name=q]").sendKeys("jup", Keys.ENTER);
        browser.await("found", "Jupiter");
        browser.screenshot("search");
        browser.find("#found h3 a").click();
        browser.await("main", "radiusKm");
        assertThat(browser.find("h1").getText()).isEqualTo("Jupiter");
    }

    @Test
    void theResultsFitAPhoneAndCanBeNarrowed() throws IOException {
        browser.emulate(390, 800, "dark");
        open("sample/search?q=m");
        browser.await("found", "Mars");
        browser.screenshot("search-phone");
        assertThat(browser.number("document.documentElement.scrollWidth")).isEqualTo(390);
        browser.find(".kinds a[href$=predicate]").click();
        browser.find(".kinds a[href$=predicate][aria-current]");
        assertThat(browser.texts("#found h3 a")).contains("massKg").doesNotContain("Mars");
    }
}
