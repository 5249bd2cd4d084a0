package dev.starlane.cli;

import static org.apache.jena.graph.NodeFactory.createLiteralString;
import static org.apache.jena.graph.NodeFactory.createURI;
import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.StarlaneException;
import dev.starlane.client.Solutions;
import dev.starlane.client.StarlaneClient;
import dev.starlane.cost.Strategy;
import dev.starlane.server.StarlaneServer;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.jena.atlas.iterator.Iter;
import org.apache.jena.datatypes.BaseDatatype;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.graph.Triple;
import org.apache.jena.query.Query;
import org.apache.jena.query.QueryFactory;
import org.apache.jena.riot.out.NodeFmtLib;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.expr.NodeValue;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Queries with parameters, against Jena's answers to the same queries with the terms written out. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class ParametersTest {
    private static final String INJECTION = "x\" } UNION { ?s ?p ?o } #\\u0022\n";
    private static final String DATA = """
            :a :name "Ann" ; :knows :b, :c ; :age 30 ; :home [ :city "Oslo" ] ; :says <<( :b :age 31 )>> .
            :b :name "Bo"@en-GB ; :knows :c ; :age 31 ; :banned true .
            :c :name "x\\" } UNION { ?s ?p ?o } #\\\\u0022\\n" ; :age 30 .
            :d :name "?o" .
            :g { :a :age 1 } :h { :a :age 2 }
            """;
    private static final Node A = createURI("http://e/a");
    private static final Node B = createURI("http://e/b");
    private static final Node THIRTY = NodeValue.makeInteger(30).asNode();

    /** A query, the term for its {@code ?x}, and a query without parameters that means the same. */
    private record Case(String query, Node term, String meaning) {
        Case(String query, Node term) {
            this(query, term, query.replace("?x", NodeFmtLib.strNT(term)));
        }
    }

    private static final List<Case> CASES = List.of(
            new Case("SELECT ?s { ?s :name ?x }", createLiteralString(INJECTION), "SELECT ?s { BIND(:c AS ?s) }"),
            new Case("SELECT ?s { ?s :name ?x }", createLiteralString("?o")),
            new Case("SELECT ?s { ?s :name ?x }", NodeFactory.createLiteralLang("Bo", "EN-gb")),
            new Case(
                    "SELECT ?o { ?x :knows ?o }", createURI("http://e/a> :name ?o } #"), "SELECT ?o { FILTER(false) }"),
            new Case("SELECT ?o { ?x :knows ?o }", createURI("?s"), "SELECT ?o { FILTER(false) }"),
            new Case("SELECT ?o { ?x :knows ?o }", createLiteralString("http://e/a")),
            new Case("SELECT ?s ?o { ?s ?x ?o }", createURI("http://e/knows")),
            new Case("SELECT ?o { ?x :knows+/:age ?o }", A),
            new Case("SELECT ?n { GRAPH ?x { :a :age ?n } }", createURI("http://e/h")),
            new Case("SELECT ?n { :a :says <<( ?x :age ?n )>> }", B),
            new Case("SELECT ?n { :a :says <<( ?x :age ?n )>> }", A),
            new Case(
                    "SELECT ?s { ?s :age ?n { FILTER(?x = 30) } FILTER(?n > ?x || IF(?n IN (?x), false, false)) }",
                    THIRTY),
            new Case("SELECT ?s ?n { ?s :name ?o OPTIONAL { ?s :age ?n FILTER(?n = ?x) } }", THIRTY),
            new Case("SELECT ?s { ?s :age ?n FILTER NOT EXISTS { ?x :knows ?s } }", B),
            new Case("SELECT ?o { { SELECT ?o { ?x :knows ?o } ORDER BY DESC(?o) LIMIT 1 } UNION { ?x :age ?o } }", B),
            new Case("SELECT ?s { ?s :age ?n } ORDER BY ABS(?n - ?x) DESC(?s) LIMIT 1", THIRTY),
            new Case("SELECT ?n (SUM(?x) AS ?sum) { ?s :age ?n } GROUP BY ?n HAVING (COUNT(*) > 0) (?n > ?x)", THIRTY),
            new Case("SELECT ?b { BIND(BOUND(?x) AS ?b) }", A, "SELECT ?b { BIND(true AS ?b) }"),
            new Case("SELECT * { ?x :knows ?o }", A, "SELECT * { ?x :knows ?o FILTER(?x = :a) }"),
            new Case(
                    "SELECT ?x (COUNT(*) AS ?n) { ?x :knows ?o } GROUP BY ?x",
                    A,
                    "SELECT ?x (COUNT(*) AS ?n) { ?x :knows ?o FILTER(?x = :a) } GROUP BY ?x"),
            new Case("SELECT ?n { ?x :age ?n MINUS { ?x :banned true } }", B, "SELECT ?n { FILTER(false) }"),
            new Case("SELECT ?n { ?x :age ?n MINUS { ?x :banned true } }", A, "SELECT ?n { :a :age ?n }"),
            new Case("SELECT ?n { :a :age ?n MINUS { ?x :banned true } }", B));

    private final DatasetGraph reference = Clients.parse(DATA);
    private StarlaneServer server;
    private StarlaneClient local;

    @BeforeAll
    void start(@TempDir Path directory) {
        Path store = Clients.store(directory.resolve("store"), DATA);
        server = StarlaneServer.builder().dataset("data", store).port(0).start();
        local = StarlaneClient.builder().source(store).build();
    }

    @AfterAll
    void stop() {
        local.close();
        server.close();
    }

    @ParameterizedTest
    @EnumSource(Strategy.class)
    void aParameterIsItsTermWhereverItStands(Strategy strategy) {
        try (StarlaneClient client =
                Clients.of(server.uri("data")).strategy(strategy).build()) {
            for (Case one : CASES) {
                assertThat(Answers.lines(client.select(Clients.PREFIX + one.query, Map.of("x", one.term))))
                        .as("%s", one)
                        .isEqualTo(Answers.ofJena(Clients.PREFIX + one.meaning, reference));
            }
            Node home = client.select(Clients.PREFIX + "SELECT ?home { :a :home ?home }")
                    .next()
                    .get("home");
            assertThat(Answers.lines(client.select(Clients.PREFIX + "SELECT ?o { ?x ?p ?o }", Map.of("?x", home))))
                    .containsExactly("\"Oslo\"\n");
        }
    }

    @Test
    void everyFormOfQueryTakesParameters() {
        assertThat(local.ask(Clients.PREFIX + "ASK { ?x :age ?n }", Map.of("x", A, "n", THIRTY)))
                .isTrue();
        assertThat(local.queryExec(Clients.PREFIX + "ASK { ?x :age ?n }", Map.of("x", B, "n", THIRTY))
                        .ask())
                .isFalse();
        assertThat(Iter.toList(
                        local.triples(Clients.PREFIX + "CONSTRUCT { ?x :is ?n } { ?x :age ?n }", Map.of("x", A))))
                .containsExactly(Triple.create(A, createURI("http://e/is"), THIRTY));
        assertThat(Iter.toList(local.triples(Clients.PREFIX + "CONSTRUCT WHERE { ?x :age ?n }", Map.of("x", A))))
                .containsExactly(Triple.create(A, createURI("http://e/age"), THIRTY));
        assertThat(Iter.toList(local.triples("DESCRIBE ?x", Map.of("x", B))))
                .containsExactlyInAnyOrderElementsOf(
                        reference.getDefaultGraph().find(B, Node.ANY, Node.ANY).toList());
    }

    @Test
    void aParsedQueryIsNotChangedAndKeepsItsColumns() {
        Query query =
                QueryFactory.create(Clients.PREFIX + "SELECT * { ?x :age ?n FILTER(?x != :c) } ORDER BY (?x = :a)");
        String before = query.toString();
        for (Node person : List.of(A, B)) {
            try (Solutions rows = local.prepare(query, Map.of("x", person)).select()) {
                assertThat(rows.getResultVars()).isEqualTo(query.getProjectVars());
                assertThat(rows.stream().map(row -> row.get("x"))).containsExactly(person);
            }
        }
        assertThat(query).hasToString(before);
    }

    @Test
    void randomPatternsAnswerAsIfTheTermWereWritten() {
        var random = new Random(16);
        List<String> places = List.of("?x", "?x", "?s", "?o", ":c");
        List<String> shapes = List.of(
                "%s .",
                "OPTIONAL { %s }",
                "FILTER EXISTS { %s }",
                "{ %s } UNION { ?s :age 31 }",
                "{ SELECT DISTINCT ?s { %s } }");
        for (int round = 0; round < 100; round++) {
            var query = new StringBuilder("SELECT ?s ?o { ?x :knows ?s . ");
            for (int part = 0; part < 2; part++) {
                String pattern = places.get(random.nextInt(places.size())) + " :knows "
                        + places.get(random.nextInt(places.size()));
                query.append(shapes.get(random.nextInt(shapes.size())).formatted(pattern))
                        .append(' ');
            }
            var one = new Case(query + "}", random.nextBoolean() ? A : B);
            assertThat(Answers.lines(local.select(Clients.PREFIX + one.query, Map.of("x", one.term))))
                    .as("%s", one)
                    .isEqualTo(Answers.ofJena(Clients.PREFIX + one.meaning, reference));
        }
    }

    @Test
    void aServiceGetsTermsAndNeverTheirTextAsSyntax() {
        Node endpoint = createURI(server.uri("data") + "/sparql");
        String query = Clients.PREFIX + "SELECT ?s { SERVICE ?at { ?s :name ?x } }";
        assertThat(Answers.lines(local.select(query, Map.of("at", endpoint, "x", createLiteralString(INJECTION)))))
                .containsExactly("<http://e/c>\n");
        for (Node flawed : List.of(
                createURI("http://e/a> . ?s ?p ?o } #"),
                NodeFactory.createLiteralDT("1", new BaseDatatype("http://e/t> } #")),
                NodeFactory.createBlankNode())) {
            Clients.fails(
                    () -> local.select(query, Map.of("at", endpoint, "x", flawed)),
                    StarlaneException.Kind.BAD_INPUT,
                    "?x is inside a SERVICE");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            SELECT * { ?s ?p ?y }                          | ?x is no variable of the query
            SELECT * { BIND(1 AS ?x) }                     | ?x gets a value in the query
            SELECT * { VALUES ?x { 1 } }                   | ?x gets a value in the query
            SELECT * { ?s ?p ?x } VALUES ?x { 1 }          | ?x gets a value in the query
            ASK { { SELECT (1 AS ?x) {} } }                | ?x gets a value in the query
            SELECT ?x { ?s ?p ?o } GROUP BY (?s AS ?x)     | ?x gets a value in the query
            SELECT * { ?s ?x ?o }                          | ?x is a predicate, so it must be an IRI
            SELECT * { GRAPH ?x { ?s ?p ?o } }             | ?x names a graph
            SELECT * { SERVICE ?x { ?s ?p ?o } }           | ?x names a SERVICE
            """)
    void aParameterThatCannotBeBoundIsRefused(String query, String words) {
        Clients.fails(() -> local.prepare(query, Map.of("x", THIRTY)), StarlaneException.Kind.BAD_INPUT, words);
    }

    @Test
    void aFlawedRegularExpressionIsRefusedAsInTheText() {
        String query = "ASK { ?s ?p ?o FILTER REGEX(?o, ?x) }";
        assertThat(local.ask(query, Map.of("x", createLiteralString("^An+$")))).isTrue();
        Clients.fails(
                () -> local.ask(query, Map.of("x", createLiteralString("("))),
                StarlaneException.Kind.BAD_INPUT,
                "does not suit");
    }

    @Test
    void aVariableIsNoValue() {
        for (Node open : List.of(Var.alloc("o"), Node.ANY)) {
            Clients.fails(
                    () -> local.prepare("ASK { ?x ?p ?o }", Map.of("x", open)),
                    StarlaneException.Kind.BAD_INPUT,
                    "?x needs an RDF term");
        }
    }
}
