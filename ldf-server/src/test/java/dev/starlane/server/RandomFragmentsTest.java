package dev.starlane.server;

import static dev.starlane.server.TestServer.all;
import static dev.starlane.server.TestServer.get;
import static dev.starlane.server.TestServer.query;
import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.server.TestServer.Page;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.query.ARQ;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.DatasetGraphFactory;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.exec.QueryExec;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** Seeded requests, sound and mangled, on a random dataset with named graphs and tiny pages. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class RandomFragmentsTest {
    private static final String DEFAULT_GRAPH = "urn:ldf:defaultGraph";

    private final DatasetGraph reference = DatasetGraphFactory.create();
    private TestServer site;

    private static String iri(Random random) {
        return "http://e/" + random.nextInt(4);
    }

    @BeforeAll
    void start(@TempDir Path directory) throws IOException {
        var random = new Random(1);
        var trig = new StringBuilder();
        for (String graph : List.of("", "<http://e/1>", "<http://e/2>", "<http://e/g>")) {
            trig.append(graph).append(" {\n");
            for (int i = 0; i < 25; i++) {
                trig.append("<%s> <%s> <%s> .\n".formatted(iri(random), iri(random), iri(random)));
            }
            trig.append("}\n");
        }
        RDFParser.fromString(trig.toString(), Lang.TRIG).parse(reference);
        site = new TestServer(directory, trig.toString(), builder -> builder.maxPageRows(7));
    }

    @AfterAll
    void stop() {
        site.close();
    }

    private static String term(Random random) {
        return random.nextInt(4) == 0 ? iri(random) : "?" + "abcdef".charAt(random.nextInt(6));
    }

    private static String sparql(String term) {
        return term.startsWith("?") ? term : "<" + term + ">";
    }

    private static String rows(Random random) {
        Supplier<String> cell = () -> random.nextInt(3) == 0 ? "UNDEF" : "<" + iri(random) + ">";
        return Stream.generate(() -> "(" + cell.get() + " " + cell.get() + " " + cell.get() + ")")
                .limit(random.nextInt(6))
                .collect(Collectors.joining(" ", " {", "}"));
    }

    /** What Jena makes of a star, as the quads of each distinct solution. */
    private List<List<Quad>> solutions(String graph, List<String> star, String values) {
        String pattern = IntStream.range(0, star.size() / 2)
                .mapToObj(i -> sparql(star.get(0)) + " " + sparql(star.get(2 * i + 1)) + " "
                        + sparql(star.get(2 * i + 2)) + " .")
                .collect(Collectors.joining());
        String inDefault = "{ " + pattern + " }";
        String inNamed = "{ GRAPH " + sparql(graph) + " { " + pattern + " } }";
        String where = graph.equals(DEFAULT_GRAPH)
                ? inDefault
                : graph.startsWith("?")
                        ? inNamed + " UNION { " + inDefault + " VALUES " + graph + " { <" + DEFAULT_GRAPH + "> } }"
                        : inNamed;
        Set<List<Quad>> found = new HashSet<>();
        try (QueryExec run = QueryExec.dataset(reference)
                .query("SELECT * { {" + where + "} " + values + " }")
                .set(ARQ.optimization, false)
                .build()) {
            run.select().forEachRemaining(row -> {
                Function<String, Node> node =
                        term -> term.startsWith("?") ? row.get(term.substring(1)) : NodeFactory.createURI(term);
                Node name = node.apply(graph).hasURI(DEFAULT_GRAPH) ? Quad.defaultGraphIRI : node.apply(graph);
                found.add(IntStream.range(0, star.size() / 2)
                        .mapToObj(i -> Quad.create(
                                name,
                                node.apply(star.get(0)),
                                node.apply(star.get(2 * i + 1)),
                                node.apply(star.get(2 * i + 2))))
                        .toList());
            });
        }
        return List.copyOf(found);
    }

    @Test
    void everyInterfaceAgreesWithJena() {
        int matches = 0;
        for (int seed = 0; seed < 150; seed++) {
            var random = new Random(seed * 7919L);
            int size = random.nextInt(3) == 0 ? 2 : 1;
            List<String> star =
                    Stream.generate(() -> term(random)).limit(1 + 2L * size).toList();
            String graph = random.nextBoolean() ? DEFAULT_GRAPH : term(random);
            List<String> parameters = new ArrayList<>(List.of("subject", star.get(0), "graph", graph));
            parameters.addAll(
                    size == 1
                            ? List.of("predicate", star.get(1), "object", star.get(2))
                            : List.of(
                                    "triples",
                                    "2",
                                    "star",
                                    "[p1,%s;o1,%s;p2,%s;o2,%s]"
                                            .formatted(star.subList(1, 5).toArray())));
            String values = random.nextBoolean() ? "(?a ?b ?c)" + rows(random) : "";
            parameters.addAll(List.of("values", values));
            String url = site.url + query(parameters.toArray(String[]::new));
            List<Quad> quads = all(url, seed % 10 == 0 ? Lang.JSONLD : seed % 2 == 0 ? Lang.TRIG : Lang.NQUADS);
            List<List<Quad>> expected = solutions(graph, star, values.isEmpty() ? "" : "VALUES " + values);
            if (size == 2 && seed % 10 == 0) {
                // JSON-LD keeps neither order nor repeats.
                assertThat(quads)
                        .as(url)
                        .hasSameElementsAs(
                                expected.stream().flatMap(List::stream).toList());
            } else {
                assertThat(IntStream.range(0, quads.size() / size)
                                .mapToObj(i -> quads.subList(size * i, size * (i + 1))))
                        .as(url)
                        .containsExactlyInAnyOrderElementsOf(expected);
            }
            if (!expected.isEmpty()) assertThat(Page.at(url).count()).as(url).isPositive();
            matches += expected.size();
        }
        assertThat(matches).isGreaterThan(1000);
    }

    @Test
    void aSyntaxWithoutGraphsGetsTheDefaultGraph() {
        assertThat(Page.at(site.url, Lang.TURTLE).count())
                .isEqualTo(reference.getDefaultGraph().size());
        assertThat(Page.at(site.url).count()).isEqualTo(reference.stream().count());
    }

    @Test
    void aCursorFitsOnlyItsOwnRequest() {
        String next = Page.at(site.url + query("subject", "?s", "triples", "2", "values", "?s {<http://e/1>}"))
                .next()
                .orElseThrow();
        assertThat(get(next).statusCode()).isEqualTo(200);
        assertThat(get(next.replace("%2F1", "%2F2")).statusCode()).isEqualTo(400);
        assertThat(get(next.replace("triples=2", "triples=3")).statusCode()).isEqualTo(400);
        assertThat(get(next + "&graph=http://e/g").statusCode()).isEqualTo(400);
        // The last character of Base64 has bits that mean nothing.
        for (int at = next.indexOf("cursor=") + 7; at < next.length() - 1; at++) {
            String forged = next.substring(0, at) + (next.charAt(at) == '7' ? '8' : '7') + next.substring(at + 1);
            assertThat(get(forged).statusCode()).as(forged).isEqualTo(400);
        }
    }

    @Test
    void mangledParametersAreAnsweredOrRefusedButNeverBreakTheServer() {
        List<String> pieces = List.of(
                "\"",
                "'",
                "<",
                ">",
                "(",
                ")",
                "{",
                "}",
                "[",
                "]",
                ";",
                ",",
                "?",
                "_:",
                "^^",
                "@",
                "--",
                "\\",
                "\\u",
                "\\U0011ffff",
                "%",
                "\0",
                "\n",
                " ",
                "#",
                "p1,",
                ";o1,",
                ";p999999999,",
                "UNDEF",
                "1e",
                "true",
                "\u00e9",
                "urn:starlane:iri:",
                "urn:starlane:iri:%22",
                site.server.uri() + ".well-known/genid/data/");
        var random = new Random(2);
        Set<Integer> statuses = new HashSet<>();
        for (int i = 0; i < 1500; i++) {
            String[] parameters = {
                "subject",
                "?s",
                "star",
                "[p1,http://e/1;o1,?o;p2,?p;o2,\"a\"@en]",
                "values",
                "(?s ?o) {(<http://e/1> UNDEF) (UNDEF \"1\"^^<http://e/t>) (_:b 'x'@en)}"
            };
            int target = 1 + 2 * random.nextInt(3);
            for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
                int at = random.nextInt(parameters[target].length() + 1);
                int end = Math.min(parameters[target].length(), at + random.nextInt(4));
                parameters[target] = parameters[target].substring(0, at)
                        + pieces.get(random.nextInt(pieces.size()))
                        + parameters[target].substring(end);
            }
            HttpResponse<String> response = get(site.url + query(parameters));
            assertThat(response.statusCode()).as(Arrays.toString(parameters)).isIn(200, 400, 413);
            statuses.add(response.statusCode());
        }
        assertThat(statuses).contains(200, 400);
    }
}
