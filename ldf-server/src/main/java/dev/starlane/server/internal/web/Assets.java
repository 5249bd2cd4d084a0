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
    /** The version is the one in the pom. */
    private static final String EDITOR = "META-INF/resources/webjars/zazuko__yasqe/4.5.0/build/";

    private static final Pattern NAME = Pattern.compile("[a-z]+(\\.min)?\\.(css|js|svg)");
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
        String resource = (name.startsWith("yasqe.") ? EDITOR : Templates.RESOURCES + "assets/") + name;
        try (InputStream in = Assets.class.getResourceAsStream("/" + resource)) {
            if (in == null) throw missing();
            byte[] bytes = in.readAllBytes();
            return new Asset(
                    requireNonNull(TYPES.get(parts.group(2))),
                    bytes,
                    Digests.of(new String(bytes, UTF_8)).substring(0, 16));
        } catch (IOException e) {
            throw Failures.io("read " + resource, e);
        }
    }
}
