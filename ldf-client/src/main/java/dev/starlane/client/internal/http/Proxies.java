package dev.starlane.client.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.Failures;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.ProxySelector;
import java.net.SocketAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Chooses a proxy by the JVM's properties if they name one, else by {@code http_proxy}, {@code https_proxy} and
 * {@code no_proxy}. As with the JVM's own default, the environment's proxy is not used for loopback.
 */
final class Proxies extends ProxySelector {
    private static final Pattern LOOPBACK = Pattern.compile("localhost|127(\\.[0-9]{1,3}){3}|::1");

    private final Map<String, String> environment;

    Proxies(Map<String, String> environment) {
        this.environment = environment;
    }

    @Override
    public List<Proxy> select(URI uri) {
        Optional<URI> proxy = fromEnvironment(uri);
        if (proxy.isPresent()) {
            int port = proxy.get().getPort();
            return List.of(new Proxy(
                    Proxy.Type.HTTP,
                    InetSocketAddress.createUnresolved(proxy.get().getHost(), port < 0 ? 80 : port)));
        }
        ProxySelector standard = ProxySelector.getDefault();
        return standard == null ? List.of(Proxy.NO_PROXY) : standard.select(uri);
    }

    @Override
    public void connectFailed(URI uri, SocketAddress address, IOException failure) {
        // There is no other proxy to turn to.
    }

    /** The Proxy-Authorization for a request, if its proxy's URL has a user and password. */
    Optional<String> authorization(URI uri) {
        return fromEnvironment(uri)
                .map(URI::getUserInfo)
                .map(user -> "Basic " + Base64.getEncoder().encodeToString(user.getBytes(UTF_8)));
    }

    /** The environment's proxy for a URL; fails if the variable is malformed. */
    private Optional<URI> fromEnvironment(URI uri) {
        String scheme = uri.getScheme().toLowerCase(Locale.ROOT);
        String value = variable(scheme + "_proxy");
        if (value.isEmpty() || System.getProperty(scheme + ".proxyHost") != null || isExempt(uri)) {
            return Optional.empty();
        }
        try {
            var proxy = new URI(value.contains("://") ? value : "http://" + value);
            if ("http".equalsIgnoreCase(proxy.getScheme()) && proxy.getHost() != null && proxy.getPort() <= 0xFFFF) {
                return Optional.of(proxy);
            }
        } catch (URISyntaxException e) {
            throw malformed(scheme);
        }
        throw malformed(scheme);
    }

    /** The value is left out, as it may hold a password. */
    private static StarlaneException malformed(String scheme) {
        return Failures.badInput(scheme + "_proxy must look like http://HOST:PORT");
    }

    private boolean isExempt(URI uri) {
        String host = uri.getHost().toLowerCase(Locale.ROOT).replaceAll("[\\[\\]]", "");
        return LOOPBACK.matcher(host).matches()
                || Pattern.compile("[,\\s]+")
                        .splitAsStream(variable("no_proxy").toLowerCase(Locale.ROOT))
                        .map(entry ->
                                entry.replaceFirst("^\\*?\\.", "").replaceFirst(":" + Transport.portOf(uri) + "$", ""))
                        .anyMatch(entry -> entry.equals("*") || host.equals(entry) || host.endsWith("." + entry));
    }

    private String variable(String name) {
        return environment
                .getOrDefault(name, environment.getOrDefault(name.toUpperCase(Locale.ROOT), ""))
                .strip();
    }
}
