package dev.starlane.server;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.starlane.Progress;
import dev.starlane.protocol.internal.StaticExport;
import dev.starlane.server.internal.Metadata;
import dev.starlane.server.internal.web.StaticPage;
import dev.starlane.store.internal.Sources;
import dev.starlane.store.internal.Store;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPInputStream;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFParser;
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
    void aStaticPageIsStyledKnowsItsUrlAndJoinsItsDownload(@TempDir Path directory) throws IOException {
        Store store = Sources.open(Files.writeString(directory.resolve("shop.ttl"), Bookshop.turtle()), Progress.NONE);
        Path site = directory.resolve("it's");
        Metadata metadata = Metadata.titled(Bookshop.MARKUP).withDescription(Bookshop.MARKUP);
        StaticExport.write(
                store,
                site,
                new StaticExport.Limits(1000, 1_000_000),
                StaticExport.OldClients.NO,
                StaticPage.of(store, metadata, Long.MAX_VALUE),
                warning -> {});
        HttpServer host = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        host.createContext("/", exchange -> {
            Path file = directory.resolve(exchange.getRequestURI().getPath().substring(1));
            exchange.sendResponseHeaders(Files.isRegularFile(file) ? 200 : 404, 0);
            try (OutputStream body = exchange.getResponseBody()) {
                if (Files.isRegularFile(file)) Files.copy(file, body);
            }
        });
        host.start();
        try {
            String url = "http://127.0.0.1:" + host.getAddress().getPort() + "/";
            browser.emulate(390, 844, "dark");
            browser.downloadTo(directory);
            browser.driver.get(url + "it's/index.html");
            assertThat(browser.find("#command").getText()).contains("'" + url + "it%27s/' ");
            assertThat(browser.find(".tiles").getCssValue("display")).isEqualTo("grid");
            assertThat(browser.number("document.documentElement.scrollWidth")).isLessThanOrEqualTo(390);
            browser.screenshot("static-export");

            assertThat(browser.texts("#parts a")).hasSizeGreaterThan(2);
            browser.find("#download").click();
            Path download = directory.resolve("data.nt.gz");
            TestServer.await(() -> download.toFile().length() > 0);
            try (var joined = new GZIPInputStream(Files.newInputStream(download))) {
                assertThat(RDFParser.source(joined)
                                .lang(Lang.NTRIPLES)
                                .toGraph()
                                .isIsomorphicWith(RDFParser.fromString(Bookshop.turtle(), Lang.TURTLE)
                                        .toGraph()))
                        .isTrue();
            }

            Files.delete(site.resolve(browser.find("#parts a + a").getDomAttribute("href")));
            browser.find("#download").click();
            assertThat(browser.await("problem", "Part 2")).contains("404");
            browser.screenshot("static-export-parts");
            assertThat(browser.requests()).allMatch(request -> request.startsWith("data:") || request.startsWith(url));
        } finally {
            host.stop(0);
        }
        // The check after each test wants a request to the server.
        open("shop");
    }
}
