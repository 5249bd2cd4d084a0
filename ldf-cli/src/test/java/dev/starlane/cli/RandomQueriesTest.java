package dev.starlane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.client.StarlaneClient;
import dev.starlane.cost.Strategy;
import dev.starlane.server.StarlaneServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.apache.jena.query.ARQ;
import org.apache.jena.query.Query;
import org.apache.jena.query.QueryFactory;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.sparql.ARQException;
import org.apache.jena.sparql.algebra.Algebra;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.engine.ref.QueryEngineRef;
import org.apache.jena.sparql.exec.RowSet;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Every strategy against Jena, on random graphs under random pruning, with tiny pages and few bindings a request. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class RandomQueriesTest {
    private static final int GRAPHS = Integer.getInteger("starlane.randomGraphs", 10);
    private static final int PATTERNS_PER_GRAPH = 20;
    private static final int QUERIES_PER_GRAPH = 16;
    /** A larger answer takes too many pages of seven rows, and tests nothing more. */
    private static final int LARGEST_ANSWER = 400;

    private final List<List<Case>> patterns = new ArrayList<>();
    private final List<List<Case>> algebra = new ArrayList<>();
    private final List<Path> stores = new ArrayList<>();
    private StarlaneServer server;

    private record Case(String query, List<String> expected) {}

    @BeforeAll
    void serve(@TempDir Path directory) throws IOException {
        StarlaneServer.Builder builder =
                StarlaneServer.builder().port(0).maxPageRows(7).maxBindings(5);
        for (int seed = 0; seed < GRAPHS; seed++) {
            var random = new RandomData(seed);
            Path file = Files.writeString(directory.resolve(seed + ".trig"), random.dataset());
            DatasetGraph data = RDFParser.source(file).toDatasetGraph();
            stores.add(directory.resolve("store" + seed));
            random.randomlyPruned().input(file).build(stores.get(seed));
            builder.dataset("g" + seed, stores.get(seed));
            patterns.add(cases(random::patternQuery, data, PATTERNS_PER_GRAPH));
            algebra.add(cases(random::algebraQuery, data, QUERIES_PER_GRAPH));
        }
        server = builder.start();
    }

    @AfterAll
    void stop() {
        server.close();
    }

    /** Most random queries have no answer, so only a quarter of the cases may. */
    private static List<Case> cases(Supplier<String> queries, DatasetGraph data, int count) {
        List<Case> cases = new ArrayList<>();
        while (cases.size() < count) {
            String text = queries.get();
            Query query = QueryFactory.create(text);
            // The reference engine evaluates the algebra bottom-up, as the specification defines it.
            var plan = new QueryEngineRef(
                    Algebra.compile(query), data, ARQ.getContext().copy().set(ARQ.optimization, false));
            List<String> expected;
            try {
                expected = Answers.lines(RowSet.create(plan.getPlan().iterator(), query.getProjectVars()));
            } catch (ARQException literalAsPredicate) {
                continue;
            }
            if (expected.size() <= LARGEST_ANSWER && (!expected.isEmpty() || cases.size() % 4 == 0)) {
                cases.add(new Case(text, expected));
            }
        }
        return cases;
    }

    @ParameterizedTest
    @EnumSource(Strategy.class)
    void basicGraphPatternsMatchJena(Strategy strategy) {
        check(
                patterns,
                seed -> StarlaneClient.builder().source(server.uri("g" + seed)).strategy(strategy));
    }

    @ParameterizedTest
    @EnumSource(Strategy.class)
    void nestedOperatorsMatchJena(Strategy strategy) {
        check(
                algebra,
                seed -> StarlaneClient.builder()
                        .source(server.uri("g" + seed))
                        .strategy(strategy)
                        .explain(true));
    }

    @Test
    void aStoreAnswersAlikeWithNoServer() {
        check(patterns, seed -> StarlaneClient.builder().source(stores.get(seed)));
        check(algebra, seed -> StarlaneClient.builder().source(stores.get(seed)));
    }

    /** Partitions left by another strategy give plans that mix the sites, and stars joined from several partitions. */
    @Test
    void autoIsRightWithWhateverIsCached(@TempDir Path cache) {
        IntFunction<StarlaneClient.Builder> client =
                seed -> StarlaneClient.builder().source(server.uri("g" + seed)).cacheDirectory(cache);
        check(
                patterns.stream()
                        .map(cases -> cases.stream()
                                .filter(each -> !each.query.matches(".*[{.] \\S+ \\?.*"))
                                .limit(4)
                                .toList())
                        .toList(),
                seed -> client.apply(seed).strategy(Strategy.SHIP));
        check(patterns, client);
        check(algebra, client);
    }

    private void check(List<List<Case>> cases, IntFunction<StarlaneClient.Builder> clients) {
        for (int seed = 0; seed < GRAPHS; seed++) {
            try (StarlaneClient client = clients.apply(seed).build()) {
                for (Case each : cases.get(seed)) {
                    assertThat(Answers.lines(client.select(each.query)))
                            .as("graph %d: %s", seed, each.query)
                            .isEqualTo(each.expected);
                }
            }
        }
    }
}
