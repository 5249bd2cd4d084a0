package dev.starlane.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starlane.StarlaneException.Kind;
import dev.starlane.cost.Strategy;
import dev.starlane.server.StarlaneServer;
import java.nio.file.Path;
import org.apache.jena.atlas.iterator.Iter;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.query.ARQ;
import org.apache.jena.query.QueryExecution;
import org.apache.jena.query.QueryFactory;
import org.apache.jena.rdf.model.Model;
import org.apache.jena.rdf.model.ModelFactory;
import org.apache.jena.rdf.model.Resource;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.exec.QueryExec;
import org.apache.jena.sparql.exec.QueryExecutionAdapter;
import org.apache.jena.sparql.exec.RowSet;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A client behind Jena's own interfaces. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class JenaIntegrationTest {
    private static final String DATASET = new RandomData(5).dataset() + " :home :address [ :town 'Ghent' ] .";
    private static final DatasetGraph DATA = Clients.parse(DATASET);

    private StarlaneServer server;

    @BeforeAll
    void start(@TempDir Path temp) {
        server = StarlaneServer.builder()
                .dataset("d", Clients.store(temp.resolve("store"), DATASET))
                .maxPageRows(20)
                .port(0)
                .start();
    }

    @AfterAll
    void stop() {
        server.close();
    }

    @ParameterizedTest
    @EnumSource(names = {"AUTO", "TPF", "SHIP"})
    void theDatasetIsTheSourcesAndItsBlankNodesCanBeFollowed(Strategy strategy) {
        try (var client = Clients.of(server.uri("d")).strategy(strategy).build()) {
            DatasetGraph remote = client.datasetGraph();
            assertThat(Iter.count(remote.find())).isEqualTo(Iter.count(DATA.find()));
            assertThat(Iter.toSet(remote.listGraphNodes())).isEqualTo(Iter.toSet(DATA.listGraphNodes()));
            assertThat(remote.getDefaultGraph().isIsomorphicWith(DATA.getDefaultGraph()))
                    .isTrue();
            Node name = NodeFactory.createURI("http://e/g");
            assertThat(remote.getGraph(name).isIsomorphicWith(DATA.getGraph(name)))
                    .isTrue();
            assertThat(remote.containsGraph(NodeFactory.createURI("http://e/absent")))
                    .isFalse();
            assertThat(Iter.toList(remote.find()).subList(0, 20)).allMatch(remote::contains);

            Model model = ModelFactory.createModelForGraph(remote.getDefaultGraph());
            Resource address =
                    model.getResource("http://e/home").getPropertyResourceValue(model.getProperty("http://e/address"));
            assertThat(address.getProperty(model.getProperty("http://e/town")).getString())
                    .isEqualTo("Ghent");

            String query = Clients.PREFIX + "SELECT * { ?a :p1 ?b OPTIONAL { GRAPH ?g { ?b :p0 ?c } } }";
            assertThat(Answers.ofJena(query, remote)).isEqualTo(Answers.ofJena(query, DATA));
            assertThatThrownBy(() -> remote.add(name, name, name, name))
                    .isInstanceOf(UnsupportedOperationException.class);
        }
    }

    @Test
    void aQueryExecAnswersEveryFormAndLeavesJenaAsItWas() {
        String globalBefore = ARQ.getContext().toString();
        try (var client = Clients.of(server.uri("d")).build()) {
            try (QueryExecution execution = QueryExecutionAdapter.adapt(client.queryExec(Clients.EVERYTHING))) {
                assertThat(Answers.lines(RowSet.adapt(execution.execSelect())))
                        .isEqualTo(Answers.ofJena(Clients.EVERYTHING, DATA));
            }
            assertThat(client.queryExec("ASK { ?s ?p 'Ghent' }").ask()).isTrue();
            assertThat(client.queryExec("CONSTRUCT WHERE { ?s ?p ?o }")
                            .construct()
                            .isIsomorphicWith(DATA.getDefaultGraph()))
                    .isTrue();
            assertThat(client.queryExec(QueryFactory.create("DESCRIBE <http://e/home>"))
                            .describe()
                            .size())
                    .isEqualTo(2);

            QueryExec aborted = client.queryExec(Clients.EVERYTHING);
            RowSet rows = aborted.select();
            aborted.abort();
            Clients.fails(rows::hasNext, Kind.CANCELLED, "cancelled");
        }
        assertThat(ARQ.getContext()).hasToString(globalBefore);
    }
}
