package dev.starlane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.client.StarlaneClient;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.jena.sparql.core.DatasetGraph;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Patterns whose meaning would change if bindings were fed in carelessly, against Jena. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class ScopingTest {
    private static final String DATA =
            ":a :p 1, 2 ; :q 2 ; :k :b . :b :p 3 ; :q 1 ; :k :c ; :r 5 . :c :p 2.0 ; :q 7 ; :k :a ; :r '2.'^^<http://www.w3.org/2001/XMLSchema#decimal> .";

    private final DatasetGraph data = Clients.parse(DATA);
    private StarlaneClient client;
    private LoopbackServer service;

    @BeforeAll
    void open(@TempDir Path directory) throws IOException {
        client = StarlaneClient.builder()
                .source(Clients.store(directory.resolve("store"), DATA))
                .memoryBudgetBytes(1 << 20)
                .build();
        service = new LoopbackServer(ServiceTest.endpoint(data));
    }

    @AfterAll
    void close() {
        client.close();
        service.close();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "?s { ?s :k ?t FILTER EXISTS { ?s :q ?x { SELECT ?x { ?z :q ?x } ORDER BY DESC(?x) LIMIT 1 } } }",
                "?s { ?s :k ?t FILTER NOT EXISTS { ?s :q ?x { SELECT ?x { ?z :q ?x } ORDER BY DESC(?x) LIMIT 1 } } }",
                "?s { ?s :k ?t FILTER EXISTS { ?s :p ?y OPTIONAL { ?s :q ?x } VALUES ?x {1} } }",
                "?s { ?s :k ?t FILTER EXISTS { ?s :q ?x { ?s :p ?y FILTER(BOUND(?x)) } } }",
                "?s { ?s :k ?t OPTIONAL { ?s :r ?x FILTER(?s = :b) } FILTER EXISTS { ?s :q ?x { SELECT ?x { ?z :q ?x } ORDER BY DESC(?x) LIMIT 1 } } }",
                "(COUNT(DISTINCT ?u) AS ?n) { BIND(UUID() AS ?u) VALUES ?x {1 2 3} }",
                "(COUNT(DISTINCT ?u) AS ?n) { ?s :k ?t BIND(BNODE() AS ?u) VALUES ?x {1 2} }",
                "* { SERVICE { { ?s :k ?t FILTER NOT EXISTS { ?s :r ?x } } OPTIONAL { ?s :q ?x } } }",
                "* { SERVICE { { ?s :k ?t OPTIONAL { ?s :r ?x } FILTER(!BOUND(?x)) } OPTIONAL { ?s :q ?x } } }",
                "* { SERVICE { SELECT ?s (COUNT(*) AS ?c) { ?s :p ?o } GROUP BY ?s VALUES ?s { :a } } }",
                "* { ?s :r ?x SERVICE { [] :r ?x ; :k/:q ?n } }",
                "?s { ?s :q ?o FILTER EXISTS { SERVICE { ?s :p ?y FILTER(?y > ?o) } } }",
                "?s { { SELECT ?s { ?s :q ?o FILTER NOT EXISTS { SERVICE { ?s :p ?y FILTER(?y > ?o) } } } } }"
            })
    void agreesWithJena(String query) {
        assertThat(Answers.lines(client.select(
                        Clients.PREFIX + "SELECT " + query.replace("SERVICE", "SERVICE <" + service.uri("/") + ">"))))
                .isEqualTo(Answers.ofJena(Clients.PREFIX + "SELECT " + query.replace("SERVICE", ""), data));
    }

    /** Jena matches a path of no steps on any term that it is fed, so these answers are worked out from the specification. */
    @ParameterizedTest
    @ValueSource(
            strings = {"?x :k* ?y", "?y :k* ?x", "?x :k? ?x", "{ SELECT ?x { VALUES ?x { :out :other } ?x :k* ?y } }"})
    void aPathOfNoStepsLeavesTheGraphOnlyForATermThatExistsSubstituted(String path) {
        String query =
                "SELECT ?row { VALUES (?row ?x) { (1 :out) (2 UNDEF) } FILTER %s { VALUES ?x { :out :other } %s } }";
        assertThat(client.select(Clients.PREFIX + query.formatted("EXISTS", path)).stream()
                        .map(row -> row.get("row").getLiteralLexicalForm()))
                .containsExactly("1");
        assertThat(client.select(Clients.PREFIX + query.formatted("NOT EXISTS", path)).stream()
                        .map(row -> row.get("row").getLiteralLexicalForm()))
                .containsExactly("2");
    }

    @Test
    @Timeout(60)
    void nestedClosuresAreCompiledOnlyInTheDirectionUsed() {
        assertThat(
                        client
                                .select(Clients.PREFIX + "SELECT * { :a " + "(".repeat(30) + ":k" + ")*".repeat(30)
                                        + " ?o }")
                                .stream())
                .hasSize(3);
    }

    @Test
    void aLimitGivesBackTheMemoryBelowIt() {
        String values = IntStream.range(0, 5000).mapToObj(Integer::toString).collect(Collectors.joining(" "));
        assertThat(client
                        .select(Clients.PREFIX + "SELECT ?n { VALUES ?n { " + values
                                + " } FILTER EXISTS { SELECT DISTINCT ?n ?o { ?s ?p ?o } ORDER BY ?o LIMIT 1 } }")
                        .stream())
                .hasSize(5000);
    }
}
