package dev.starlane.cli;

import dev.starlane.client.StarlaneClient;
import dev.starlane.cost.Strategy;
import dev.starlane.protocol.internal.StaticExport;
import dev.starlane.server.StarlaneServer;
import dev.starlane.store.internal.Store;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.jena.graph.Graph;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.DatasetGraphFactory;
import org.apache.jena.sparql.graph.GraphFactory;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Queries with GRAPH against Jena's reference engine, with pages and quanta so small that every loop is suspended. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class RandomGraphQueriesTest {
    private static final int DATASETS = Integer.getInteger("starlane.randomGraphs", 2);
    private static final int FIRST_SEED = Integer.getInteger("starlane.firstSeed", 0);

    private final List<Data> datasets = new ArrayList<>();
    private StarlaneServer server;

    /** The queries of {@code united} are for a union default graph. */
    private record Data(String name, Path store, List<RandomCase> cases, List<RandomCase> united) {}

    @BeforeAll
    void serve(@TempDir Path directory) {
        StarlaneServer.Builder builder =
                StarlaneServer.builder().port(0).quantum(7, 1).maxPageRows(9).maxBindings(5);
        for (int seed = FIRST_SEED; seed < FIRST_SEED + DATASETS; seed++) {
            var random = new RandomQuads(seed);
            String trig = random.dataset(seed % 2 == 0);
            DatasetGraph data = Clients.parse(trig);
            List<RandomCase> cases = new ArrayList<>(RandomCase.generate(() -> random.query(""), data, 100));
            for (int i = 0; i < 4; i++) cases.addAll(withFrom(random, data, i));
            DatasetGraph union = Clients.parse(trig);
            union.stream().toList().forEach(quad -> union.getDefaultGraph().add(quad.asTriple()));
            String name = "d" + seed;
            datasets.add(new Data(
                    name,
                    Clients.store(directory.resolve(name), trig),
                    cases,
                    RandomCase.generate(() -> random.defaultGraphQuery(""), union, 20)));
            builder.dataset(name, directory.resolve(name));
        }
        server = builder.start();
    }

    /** Jena gets the dataset that the clauses describe, in which a graph that the data lacks is empty. */
    private static List<RandomCase> withFrom(RandomQuads random, DatasetGraph data, int merged) {
        DatasetGraph chosen = DatasetGraphFactory.createGeneral();
        var clauses = new StringBuilder();
        for (int i = 0; i < merged + 2; i++) {
            String name = random.graphName();
            Node iri = NodeFactory.createURI("http://e/" + name.substring(1));
            if (i >= merged && chosen.containsGraph(iri)) continue;
            if (i >= merged) chosen.addGraph(iri, GraphFactory.createDefaultGraph());
            Graph target = i < merged ? chosen.getDefaultGraph() : chosen.getGraph(iri);
            data.stream(iri, Node.ANY, Node.ANY, Node.ANY).forEach(quad -> target.add(quad.asTriple()));
            clauses.append(i < merged ? " FROM " : " FROM NAMED ").append(name);
        }
        return RandomCase.generate(
                () -> merged % 2 == 0 ? random.query(clauses.toString()) : random.defaultGraphQuery(clauses.toString()),
                chosen,
                6);
    }

    @AfterAll
    void stop() {
        server.close();
    }

    @Test
    void onAStore() {
        datasets.forEach(
                data -> check(data, StarlaneClient.builder().source(data.store).quantum(1), 0, 1));
    }

    @ParameterizedTest
    @EnumSource(Strategy.class)
    void underEveryStrategy(Strategy strategy) {
        int every = strategy == Strategy.SERVER || strategy == Strategy.SHIP ? 2 : 10;
        datasets.forEach(data -> check(
                data, Clients.of(server.uri(data.name)).strategy(strategy).explain(true), strategy.ordinal(), every));
    }

    @Test
    void atTheEndpoint() {
        for (Data data : datasets) {
            // The endpoint would try to fetch the graph that the data lacks.
            data.cases.stream()
                    .filter(each -> !each.query().matches(".*FROM (NAMED )?:g4.*"))
                    .forEach(each -> each.check(query -> Clients.atEndpoint(server.uri(data.name), query), data.name));
        }
    }

    @Test
    void overTwoSources(@TempDir Path directory) {
        Path empty = Clients.store(directory.resolve("empty"), "");
        datasets.forEach(
                data -> check(data, StarlaneClient.builder().source(data.store).source(empty), 0, 2));
    }

    @Test
    void onShards(@TempDir Path directory) {
        for (Data data : datasets) {
            CommandRun.of("shard", data.store, "--out", directory.resolve(data.name), "--method", "hash", "--shards", 3)
                    .out();
            check(data, StarlaneClient.builder().source(directory.resolve(data.name)), 0, 3);
        }
    }

    @Test
    void inAStaticExport(@TempDir Path directory) throws IOException {
        try (var host = new LoopbackServer(LoopbackServer.files(directory, true))) {
            for (Data data : datasets) {
                StaticExport.write(Store.open(data.store), directory.resolve(data.name), StaticExport.Limits.DEFAULT);
                check(data, Clients.of(host.uri("/" + data.name + "/")), 1, 3);
            }
        }
    }

    /** Checks every n-th case. */
    private static void check(Data data, StarlaneClient.Builder builder, int offset, int every) {
        for (boolean union : List.of(false, true)) {
            List<RandomCase> cases = union ? data.united : data.cases;
            try (StarlaneClient client = builder.unionDefaultGraph(union).build()) {
                for (int i = offset % every; i < cases.size(); i += every) {
                    cases.get(i).check(client::select, data.name);
                }
            }
        }
    }
}
