package dev.starlane.server.internal;

import dev.starlane.hdt.internal.Failures;
import java.net.InetSocketAddress;
import java.util.Objects;
import java.util.regex.Pattern;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpURI;
import org.eclipse.jetty.server.ForwardedRequestCustomizer;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.util.InetAddressSet;
import org.jspecify.annotations.Nullable;

/** Finds the address and URL that a client really used. Only trusted proxies are believed about them. */
final class Proxies extends ForwardedRequestCustomizer {
    private static final String PREFIX = "X-Forwarded-Prefix";
    private static final Pattern PATH = Pattern.compile("/[-\\w.~%/]*");

    private final InetAddressSet trusted = new InetAddressSet();
    private final @Nullable String baseUrl;

    Proxies(ServerSettings settings) {
        baseUrl = settings.baseUrl;
        for (String proxy : settings.trustedProxies) {
            try {
                trusted.add(proxy);
            } catch (IllegalArgumentException e) {
                throw Failures.badInput("The proxy '" + proxy + "' is not an address or a range such as 10.0.0.0/8");
            }
        }
    }

    @Override
    public Request customize(Request request, HttpFields.Mutable responseHeaders) {
        if (!(request.getConnectionMetaData().getRemoteSocketAddress() instanceof InetSocketAddress peer)
                || !trusted.test(peer.getAddress())) {
            return request;
        }
        String prefix = request.getHeaders().get(PREFIX);
        if (prefix != null && PATH.matcher(prefix).matches()) {
            request.setAttribute(PREFIX, prefix.endsWith("/") ? prefix : prefix + "/");
        }
        return super.customize(request, responseHeaders);
    }

    /** The server's URL as this client sees it, ending in a slash. */
    String root(Request request) {
        if (baseUrl != null) return baseUrl;
        HttpURI uri = request.getHttpURI();
        boolean usualPort = uri.getPort() <= 0 || uri.getPort() == ("https".equals(uri.getScheme()) ? 443 : 80);
        return uri.getScheme() + "://" + uri.getHost() + (usualPort ? "" : ":" + uri.getPort())
                + Objects.toString(request.getAttribute(PREFIX), "/");
    }
}
