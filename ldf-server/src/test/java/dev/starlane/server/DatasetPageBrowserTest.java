package dev.starlane.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.Progress;
import dev.starlane.protocol.internal.StaticExport;
import dev.starlane.server.internal.Metadata;
import dev.starlane.server.internal.web.StaticPage;
import dev.starlane.store.internal.Sources;
import dev.starlane.store.internal.Store;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;

/** The dataset's page in a browser, from a server and from a static export. */
class DatasetPageBrowserTest extends InBrowser {
    @Override
    StarlaneServer.Builder serve(StarlaneServer.Builder builder, Path directory) throws IOException {
        return builder.dataset("shop", Files.writeString(directory.resolve("shop.ttl"), Bookshop.turtle()))
                .describe("shop", Bookshop.MARKUP, Bookshop.MARKUP)
                .prefix("shop", "shop", Bookshop.NS);
    }

    @Test
    void aFormTakesAPrefixedName() {
        open("shop");
        browser.find("#pattern [name=predicate]").sendKeys(" shop:born ", Keys.ENTER);
        assertThat(browser.await("matches", "30 triples")).contains("1929");
    }

    @Test
    void aStaticPageIsStyledAndKnowsItsUrl(@TempDir Path directory) throws IOException {
        Store store = Sources.open(Files.writeString(directory.resolve("shop.ttl"), Bookshop.turtle()), Progress.NONE);
        Path site = directory.resolve("it's");
        Metadata metadata = Metadata.titled(Bookshop.MARKUP).withDescription(Bookshop.MARKUP);
        StaticExport.write(
                store,
                site,
                StaticExport.Limits.DEFAULT,
                StaticExport.OldClients.NO,
                StaticPage.of(store, metadata, 0),
                warning -> {});
        String page = site.resolve("index.html").toUri().toString();
        browser.emulate(390, 844, "dark");
        browser.driver.get(page);
        assertThat(browser.find("#command").getText()).contains("/it%27s/' ");
        assertThat(browser.find(".tiles").getCssValue("display")).isEqualTo("grid");
        assertThat(browser.number("document.documentElement.scrollWidth")).isLessThanOrEqualTo(390);
        browser.screenshot("static-export");
        assertThat(browser.requests()).allMatch(url -> url.startsWith("data:") || url.endsWith("/index.html"));
        // The check after each test wants a request to the server.
        open("shop");
    }
}
