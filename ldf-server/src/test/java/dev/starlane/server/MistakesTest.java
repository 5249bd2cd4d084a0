package dev.starlane.server;

import static dev.starlane.server.TestServer.get;
import static dev.starlane.server.TestServer.header;
import static dev.starlane.server.TestServer.numbers;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** A user's mistake, on any route, gets a 4xx in plain words, and is nothing for the operator's log. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class MistakesTest {
    private static final Pattern JAVA = Pattern.compile(
            "[a-z]Exception|[a-z]Error\\b|\\b(java|javax|jakarta|org|com|dev)\\.[a-z]+\\.|@[0-9a-f]{6,}|\\bnull\\b(?!\\))");
    private static final List<String> ROUTES = List.of(
            "/",
            "/health",
            "/status",
            "/metrics",
            "/assets/site.css",
            "/data",
            "/data/void",
            "/data/dump.hdt",
            "/data/dump.nq",
            "/data/query",
            "/data/query/patterns",
            "/data/query/tree",
            "/data/star",
            "/data/resource",
            "/data/labels",
            "/.well-known/genid/data/b1",
            "/data/sparql",
            "/data/plan",
            "/data/match",
            "/data/run",
            "/data/v/VERSION/0/catalog.json",
            "/data/v/VERSION/0/p0.hdt");
    private static final List<String> PARAMETERS = List.of(
            "iri",
            "subject",
            "predicate",
            "object",
            "graph",
            "values",
            "star",
            "triples",
            "s",
            "page",
            "skip",
            "cursor",
            "version",
            "query",
            "bgp",
            "strategy",
            "speed",
            "request",
            "default-graph-uri");
    private static final List<String> VALUES = List.of(
            "",
            "%",
            "%zz",
            "%C3",
            "%00",
            "%22",
            "%22a%22@",
            "%22a%22@1-",
            "%22a%22%5E%5E",
            "%3C",
            "-1",
            "0",
            "1",
            "99999999999999999999",
            "%3F",
            "_:",
            "%5B%5D",
            "(%3Fs)%7B(",
            "{|}",
            "AAAA",
            "%3Fs+%3Fp",
            "[p1,a;o1,b]",
            "%5Cu12",
            "%3Fs+%3Fp+%22a%22@x--y",
            "a%0Db");

    private TestServer site;
    private String version;
    private String closedPort;
    private CapturedLog log;
    private SoftAssertions softly;

    @BeforeAll
    void start(@TempDir Path directory) throws IOException {
        try (var free = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
            closedPort = "127.0.0.1:" + free.getLocalPort();
        }
        site = new TestServer(
                directory, numbers(20), builder -> builder.allowHost(closedPort).trustProxy("127.0.0.1"));
        version = header(get(site.url), "Starlane-Version");
    }

    @AfterAll
    void stop() {
        site.close();
    }

    @BeforeEach
    void listen() {
        log = new CapturedLog();
        softly = new SoftAssertions();
    }

    @AfterEach
    void nothingWasLogged() {
        log.close();
        softly.assertThat(log.text()).isEmpty();
        softly.assertAll();
    }

    /** Some of these requests are no mistake on some routes, so any status below 500 will do. */
    private void check(String method, String target, String body, String header) throws IOException {
        try (Socket socket = site.open(
                method + " " + target.replace("VERSION", version),
                "Connection: close",
                "Content-Length: " + body.length(),
                header)) {
            socket.getOutputStream().write(body.getBytes(ISO_8859_1));
            String[] response = new String(socket.getInputStream().readAllBytes(), ISO_8859_1).split("\r\n\r\n", 2);
            String request = String.join(" ", method, target.substring(0, Math.min(200, target.length())), header);
            softly.assertThat(response[0]).as(request).matches("(?s)HTTP/1.1 [234].*");
            if (response[0].startsWith("HTTP/1.1 4")) {
                softly.assertThat(response[1]).as(request).doesNotContainPattern(JAVA);
            }
        }
    }

    @Test
    void badParameters() throws IOException {
        var random = new Random(12);
        for (String route : ROUTES.subList(ROUTES.indexOf("/data"), ROUTES.size())) {
            for (int i = 0; i < (route.equals("/data") ? 300 : 60); i++) {
                var target = new StringBuilder(route);
                for (int pair = 0; pair <= i % 3; pair++) {
                    target.append(pair == 0 ? '?' : '&')
                            .append(PARAMETERS.get(random.nextInt(PARAMETERS.size())))
                            .append('=')
                            .append(VALUES.get(random.nextInt(VALUES.size())));
                }
                check("GET", target.toString(), "", i % 2 == 0 ? "Accept: text/html" : "Accept: */*");
            }
        }
        for (String value : VALUES) {
            for (String start : List.of(
                    "/",
                    "/assets/",
                    "/data/",
                    "/data/v/VERSION/0/",
                    "/data/plan?bgp=",
                    "/data/match?request=",
                    "/data/run?request=",
                    "/data/dump.hdt?graph=")) {
                check("GET", start + value, "", "Accept: */*");
            }
            check("GET", "/data/v/VERSION/0/" + value + ".hdt", "", "Accept: */*");
            check("GET", "/" + value + "/void", "", "Accept: */*");
        }
        // The redirect spells each of these characters with three.
        for (int length : List.of(10_000, 40_000)) {
            check("GET", "/data/star?s=%3Fs&p1=%3Fp&o1=" + ":".repeat(length), "", "Accept: */*");
        }
    }

    @Test
    void badHeadersMethodsAndBodies() throws IOException {
        for (String route : ROUTES) {
            for (String name : List.of(
                    "Accept",
                    "Accept-Encoding",
                    "Accept-Language",
                    "Content-Type",
                    "Content-Encoding",
                    "If-Match",
                    "If-None-Match",
                    "If-Modified-Since",
                    "Range",
                    "Cookie",
                    "Forwarded",
                    "X-Forwarded-Port",
                    "X-Forwarded-Prefix")) {
                for (String value : List.of("\"a;=,/ [", "a/b;q=x;charset=?")) {
                    check("GET", route, "", name + ": " + value);
                }
            }
            for (String method : List.of("POST", "PUT", "DELETE", "PATCH", "TRACE", "FETCH")) {
                check(method, route, "\u00ff{ x", "Content-Type: application/x-www-form-urlencoded");
                check(method, route, "", "Content-Type: application/sparql-query");
            }
        }
    }

    @Test
    void badQueries() throws IOException {
        for (String text : List.of(
                "SELECT",
                "SELECT * { ?s ?p \"\\u12\" }",
                "SELECT * { ?s ?p 'a'@x--y }",
                "SELECT * { ?s no:p ?o }",
                "BASE <::> SELECT * { <a> ?p ?o }",
                "SELECT * { ?s ?p ?o } LIMIT 99999999999999999999",
                "SELECT ?s { ?s ?p ?o } GROUP BY ?p",
                "SELECT * { VALUES (?a ?b) { (1) } }",
                "SELECT * { ?s ?p ?o FILTER REGEX(?o, '(') }",
                "SELECT * { ?s ?p ?o BIND(REPLACE('a', 'a', '$9\\\\', 'z') AS ?x) }",
                "SELECT * { ?s ?p ?o FILTER(1" + "+1".repeat(10_000) + ") }",
                "INSERT DATA { <a> <b> <c> }",
                "CONSTRUCT { <http://e/a> <http://e/1> 1 } {}",
                "CONSTRUCT { <http://e/%> <http://e/p> 'a'@abcdefghijk } {}",
                "SELECT * { SERVICE ?unbound { ?s ?p ?o } }",
                "SELECT * { SERVICE <http://" + closedPort + "/sparql> { ?s ?p ?o } }",
                "SELECT * FROM <http://" + closedPort + "/data.ttl> { ?s ?p ?o }")) {
            for (String route : List.of("/data/sparql", "/data/query/patterns", "/data/query/tree")) {
                check(
                        "POST",
                        route,
                        text,
                        "Content-Type: application/sparql-query\r\nAccept: application/rdf+xml, text/csv");
            }
        }
    }
}
