package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.StarlaneException;
import dev.starlane.client.QueryRun;
import dev.starlane.client.StarlaneClient;
import dev.starlane.cost.Strategy;
import dev.starlane.engine.internal.sparql.Queries;
import dev.starlane.server.StarlaneServer;
import dev.starlane.store.StoreBuilder;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.query.Query;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.riot.RDFParserBuilder;
import org.apache.jena.riot.RDFWriter;
import org.apache.jena.riot.resultset.ResultSetLang;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.DatasetGraphFactory;
import org.apache.jena.sparql.exec.QueryExec;
import org.apache.jena.sparql.exec.RowSet;
import org.apache.jena.sparql.resultset.ResultsReader;
import org.apache.jena.sparql.resultset.SPARQLResult;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The W3C SPARQL 1.0, 1.1 and 1.2 query suites, through a real server. */
@Tag("external")
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class W3cSparqlTest {
    /** Where SPARQL 1.2 contradicts 1.1, a query gets its rules only by declaring the version. Jena fails these tests. */
    private static final Set<String> CONTRADICT_SPARQL_11 = Set.of(
            "expression/not-not",
            "codepoint-escapes/codepoint-esc-01-bad",
            "codepoint-escapes/codepoint-esc-03-bad",
            "codepoint-escapes/surrogate-esc-01-bad",
            "codepoint-escapes/surrogate-esc-05-bad",
            "syntax/group-by-scope-bad-2",
            "syntax/group-by-scope-bad-3");

    private final List<W3cManifest.Entry> tests = W3cManifest.entries(
            "sparql10/manifest-evaluation.ttl",
            "sparql10/manifest-syntax.ttl",
            "sparql11/manifest-sparql11-query.ttl",
            "sparql11/manifest-sparql11-results.ttl",
            "sparql11/syntax-fed/manifest.ttl",
            "sparql12/manifest.ttl");
    private final Map<W3cManifest.Entry, Setting> settings = new LinkedHashMap<>();
    private StarlaneServer server;

    private record Setting(String dataset, Query query, DatasetGraph data) {}

    @BeforeAll
    void serve(@TempDir Path directory) throws IOException {
        StarlaneServer.Builder builder = StarlaneServer.builder().port(0);
        Map<List<List<String>>, Setting> datasets = new HashMap<>();
        for (W3cManifest.Entry test : tests) {
            if (test.type().contains("Syntax")) continue;
            Query query = parse(test);
            List<String> named = Stream.of(test.graphs(), query.getGraphURIs(), query.getNamedGraphURIs())
                    .flatMap(List::stream)
                    .distinct()
                    .toList();
            Setting shared = datasets.get(List.of(test.data(), named));
            if (shared == null) {
                shared = new Setting("d" + datasets.size(), query, load(test.data(), named));
                datasets.put(List.of(test.data(), named), shared);
                Path file = Files.writeString(
                        directory.resolve(shared.dataset + ".nq"),
                        RDFWriter.source(shared.data).lang(Lang.NQUADS).asString());
                StoreBuilder.create().input(file).build(directory.resolve(shared.dataset));
                builder.dataset(shared.dataset, directory.resolve(shared.dataset));
            }
            settings.put(test, new Setting(shared.dataset, query, shared.data));
        }
        server = builder.start();
    }

    @AfterAll
    void stop() {
        server.close();
    }

    private static DatasetGraph load(List<String> defaults, List<String> named) {
        DatasetGraph data = DatasetGraphFactory.create();
        defaults.forEach(file -> parser(file).parse(data));
        named.forEach(file -> parser(file).parse(data.getGraph(NodeFactory.createURI(file))));
        return data;
    }

    /** Starlane reads the file, since Jena's parser of Turtle rewrites an IRI with dot segments. */
    private static RDFParserBuilder parser(String file) {
        return RDFParser.fromString(
                CommandRun.of("export", Path.of(URI.create(file))).out(), Lang.NQUADS);
    }

    @ParameterizedTest
    @EnumSource(
            value = Strategy.class,
            names = {"AUTO", "TPF", "SPF", "SHIP"})
    void evaluationTestsPass(Strategy strategy) {
        List<String> failed = new ArrayList<>();
        settings.forEach((test, setting) -> {
            if (test.type().equals("CSVResultFormatTest")) return;
            Query query = setting.query;
            W3cOutcome expected = W3cOutcome.expected(test, query);
            W3cOutcome ours;
            try (var client = StarlaneClient.builder()
                            .source(server.uri(setting.dataset))
                            .strategy(strategy)
                            .build();
                    QueryRun run = client.prepare(query)) {
                ours = W3cOutcome.of(query, run::ask, run::triples, run::select);
            }
            if (ours.agreesWith(expected, query, test.laxCardinality(), false)) return;
            // The suite spells some computed numbers in its own way. Those are the tests that Jena fails by term too.
            QueryExec jena = QueryExec.dataset(setting.data).query(query).build();
            W3cOutcome jenas = W3cOutcome.of(query, jena::ask, jena::constructTriples, jena::select);
            boolean byValue = !jenas.agreesWith(expected, query, test.laxCardinality(), false);
            if (!ours.agreesWith(expected, query, test.laxCardinality(), byValue)) failed.add(test + " gave " + ours);
        });
        assertThat(settings).hasSizeGreaterThan(500);
        assertThat(failed).isEmpty();
    }

    @Test
    void syntaxTestsPass() {
        List<W3cManifest.Entry> syntax =
                tests.stream().filter(test -> test.type().contains("Syntax")).toList();
        assertThat(syntax).hasSizeGreaterThan(460);
        assertThat(syntax)
                .filteredOn(test -> parses(() -> parse(test)) != test.type().startsWith("Positive"))
                .isEmpty();
        assertThat(syntax)
                .filteredOn(test -> CONTRADICT_SPARQL_11.contains(test.name()))
                .isNotEmpty()
                .allMatch(test -> parses(() -> Queries.parse(test.queryText(), test.query())));
    }

    /** Beyond parsing: the engine can run whatever the grammar allows. */
    @Test
    void everyValidQueryRuns() {
        try (var client = StarlaneClient.builder().source(server.uri("d0")).build()) {
            assertThat(tests)
                    .filteredOn(test ->
                            test.type().startsWith("Positive") && !test.name().startsWith("syntax-fed"))
                    .allSatisfy(test -> {
                        try (QueryRun run = client.prepare(Queries.parse(test.queryText(), test.query()))) {
                            assertThat(W3cOutcome.of(run.query(), run::ask, run::triples, run::select))
                                    .isNotNull();
                        }
                    });
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"auto", "tpf", "spf", "ship"})
    void theCommandWritesEachResultFormat(String strategy, @TempDir Path cache) {
        assertThat(settings.keySet())
                .filteredOn(test -> test.name().matches("(csv-tsv|json)-res/.*"))
                .hasSize(10)
                .allSatisfy(test -> {
                    String format = test.result().replaceFirst(".*\\.", "").replace("srj", "json");
                    Setting setting = settings.get(test);
                    String written = CommandRun.of(
                                    "query",
                                    server.uri(setting.dataset).toString(),
                                    "-f",
                                    Path.of(URI.create(test.query())).toString(),
                                    "--format",
                                    format,
                                    "--strategy",
                                    strategy,
                                    "--cache-dir",
                                    cache.toString())
                            .out();
                    if (format.equals("csv")) {
                        String expected = Files.readString(Path.of(URI.create(test.result())));
                        assertThat(written.replaceAll("_:\\w+", "_:").lines())
                                .as(test.name())
                                .containsExactlyElementsOf(expected.replaceAll("_:\\w+", "_:")
                                        .lines()
                                        .toList());
                        return;
                    }
                    SPARQLResult read = ResultsReader.create()
                            .lang(format.equals("json") ? ResultSetLang.RS_JSON : ResultSetLang.RS_TSV)
                            .build()
                            .readAny(new ByteArrayInputStream(written.getBytes(UTF_8)));
                    W3cOutcome ours = W3cOutcome.of(
                            setting.query, read::getBooleanResult, null, () -> RowSet.adapt(read.getResultSet()));
                    assertThat(ours.agreesWith(W3cOutcome.expected(test, setting.query), setting.query, false, true))
                            .as(test.name())
                            .isTrue();
                });
    }

    private static Query parse(W3cManifest.Entry test) {
        String version = CONTRADICT_SPARQL_11.contains(test.name()) ? "VERSION '1.2'\n" : "";
        return Queries.parse(version + test.queryText(), test.query());
    }

    private static boolean parses(Runnable parse) {
        try {
            parse.run();
            return true;
        } catch (StarlaneException e) {
            return false;
        }
    }
}
