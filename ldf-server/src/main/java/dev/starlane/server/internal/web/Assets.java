package dev.starlane.server.internal.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.Digests;
import dev.starlane.hdt.internal.Failures;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The styles and scripts under {@code /assets/}, each read from the class path when it is first asked for. */
final class Assets {
    private static final String WEBJARS = "META-INF/resources/webjars/";

    /** The directory of each library's file. The versions are those in the pom. */
    private static final Map<String, String> LIBRARIES = Map.of(
            "yasqe.min.js", WEBJARS + "zazuko__yasqe/4.5.0/build/",
            "yasqe.min.css", WEBJARS + "zazuko__yasqe/4.5.0/build/",
            "jquery.slim.min.js", WEBJARS + "jquery/4.0.0/dist/",
            "dataTables.min.js", WEBJARS + "datatables.net/2.3.7/js/",
            "chart.umd.min.js", WEBJARS + "chart.js/4.5.1/dist/");

    private static final Pattern NAME = Pattern.compile("(?:[a-zA-Z]+\\.){1,3}(css|js|svg)");
    private static final Map<String, String> TYPES =
            Map.of("css", "text/css", "js", "text/javascript", "svg", "image/svg+xml");

    private final Map<String, Asset> loaded = new ConcurrentHashMap<>();

    record Asset(String mediaType, byte[] bytes, String digest) {}

    private static StarlaneException missing() {
        return new StarlaneException(StarlaneException.Kind.NOT_FOUND, "There is no such asset");
    }

    Asset named(String name) {
        return loaded.computeIfAbsent(name, Assets::read);
    }

    private static Asset read(String name) {
        Matcher parts = NAME.matcher(name);
        if (!parts.matches()) throw missing();
        String resource = LIBRARIES.getOrDefault(name, Templates.RESOURCES + "assets/") + name;
        try (InputStream in = Assets.class.getResourceAsStream("/" + resource)) {
            if (in == null) throw missing();
            byte[] bytes = in.readAllBytes();
            return new Asset(
                    requireNonNull(TYPES.get(parts.group(1))),
                    bytes,
                    Digests.of(new String(bytes, UTF_8)).substring(0, 16));
        } catch (IOException e) {
            throw Failures.io("read " + resource, e);
        }
    }
}
