package dev.starlane.server;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.support.TypeBasedParameterResolver;
import org.junit.jupiter.api.io.TempDir;

/**
 * Tests of one server's pages in headless Chromium. Each test begins on a light desktop screen with nothing stored, and
 * fails if a script failed, the content security policy was broken or a page asked another server. Screenshots are left
 * in {@code target/screenshots}.
 */
@Tag("external")
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@ExtendWith(InBrowser.OneBrowser.class)
abstract class InBrowser {
    StarlaneServer server;
    Chromium browser;

    /** A browser takes seconds to start, so all test classes of a process share one. JUnit closes it. */
    static final class OneBrowser extends TypeBasedParameterResolver<Chromium> {
        @Override
        public Chromium resolveParameter(ParameterContext parameter, ExtensionContext context) {
            return context.getStore(ExtensionContext.StoreScope.LAUNCHER_SESSION, ExtensionContext.Namespace.GLOBAL)
                    .getOrComputeIfAbsent(Chromium.class, type -> new Chromium(), Chromium.class);
        }
    }

    /** Adds the datasets and settings of the class's server. */
    abstract StarlaneServer.Builder serve(StarlaneServer.Builder builder, Path directory) throws IOException;

    @BeforeAll
    void startTheServer(Chromium shared, @TempDir Path directory) throws IOException {
        browser = shared;
        server = serve(StarlaneServer.builder().port(0), directory).start();
    }

    @BeforeEach
    void beginAfresh() {
        browser.forget(server.uri());
        browser.emulate(1280, 860, "light");
    }

    @AfterEach
    void nothingLeftTheServerOrBrokeThePolicy() throws IOException {
        browser.leave();
        var requests = browser.requests();
        assertThat(browser.complaints()).isEmpty();
        assertThat(requests)
                .isNotEmpty()
                .allMatch(url -> url.startsWith(server.uri().toString()));
    }

    @AfterAll
    void stopTheServer() {
        if (server != null) server.close();
    }

    /** Opens a path, given without its first slash. */
    void open(String path) {
        browser.driver.get(server.uri() + path);
    }
}
