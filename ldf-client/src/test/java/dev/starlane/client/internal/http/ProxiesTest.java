package dev.starlane.client.internal.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.URI;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProxiesTest {
    private static final Map<String, String> ENVIRONMENT = Map.of(
            "http_proxy", "plain.test:3128",
            "HTTPS_PROXY", "http://secure.test/",
            "no_proxy", "direct.test, .inner.test,port.test:8080");

    @ParameterizedTest
    @CsvSource({
        "http://data.test/d, plain.test:3128",
        "https://data.test/d, secure.test:80",
        "http://indirect.test/, plain.test:3128",
        "http://port.test/, plain.test:3128",
        "http://port.test:8080/, direct",
        "http://DIRECT.test/, direct",
        "https://a.inner.test/, direct",
        "http://localhost:8080/, direct",
        "http://[::1]/, direct"
    })
    void theEnvironmentChoosesAProxy(URI uri, String expected) {
        Proxy proxy = new Proxies(ENVIRONMENT).select(uri).get(0);
        assertThat(
                        proxy.address() instanceof InetSocketAddress address
                                ? address.getHostString() + ":" + address.getPort()
                                : "direct")
                .isEqualTo(expected);
    }

    @Test
    void aMalformedProxyIsNamedWithoutItsPassword() {
        assertThatThrownBy(() -> new Proxies(Map.of("http_proxy", "socks5://me:secret@proxy.test"))
                        .select(URI.create("http://data.test/")))
                .hasMessage("http_proxy must look like http://HOST:PORT");
    }
}
