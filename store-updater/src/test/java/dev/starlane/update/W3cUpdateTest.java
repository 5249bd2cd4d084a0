package dev.starlane.update;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starlane.StarlaneException;
import dev.starlane.store.StoreBuilder;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.rdf.model.Property;
import org.apache.jena.rdf.model.RDFList;
import org.apache.jena.rdf.model.RDFNode;
import org.apache.jena.rdf.model.Resource;
import org.apache.jena.rdf.model.ResourceFactory;
import org.apache.jena.riot.RDFDataMgr;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.DatasetGraphFactory;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.vocabulary.RDF;
import org.apache.jena.vocabulary.RDFS;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** The W3C's suites of SPARQL Update: every test of syntax and of evaluation. */
@Tag("external")
class W3cUpdateTest {
    private static final String MANIFEST = "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#";
    private static final String UPDATE = "http://www.w3.org/2009/sparql/tests/test-update#";

    @TempDir
    Path directory;

    private static Property property(String namespace, String name) {
        return ResourceFactory.createProperty(namespace + name);
    }

    @TestFactory
    Stream<DynamicTest> everyTestPasses() throws IOException {
        List<Resource> tests;
        try (Stream<Path> files = Files.walk(Path.of(System.getProperty("starlane.shared"), "data/w3c/sparql"))) {
            tests = files.filter(file ->
                            file.endsWith("manifest.ttl") && !file.toString().contains("sparql10"))
                    .sorted()
                    .flatMap(file -> RDFDataMgr.loadModel(file.toUri().toString())
                            .listObjectsOfProperty(property(MANIFEST, "entries"))
                            .toList()
                            .stream())
                    .flatMap(entries -> entries.as(RDFList.class).asJavaList().stream())
                    .map(RDFNode::asResource)
                    .filter(test -> kind(test).contains("Update") || isUpdateFile(test))
                    .toList();
        }
        assertThat(tests).hasSizeGreaterThan(150);
        return tests.stream().map(test -> DynamicTest.dynamicTest(test.getURI(), () -> run(test)));
    }

    private static String kind(Resource test) {
        return test.hasProperty(RDF.type)
                ? test.getPropertyResourceValue(RDF.type).getLocalName()
                : "";
    }

    private static boolean isUpdateFile(Resource test) {
        Resource action = test.getPropertyResourceValue(property(MANIFEST, "action"));
        return action != null && action.isURIResource() && action.getURI().endsWith(".ru");
    }

    private void run(Resource test) throws IOException {
        Resource action = test.getPropertyResourceValue(property(MANIFEST, "action"));
        String request = (action.isURIResource()
                        ? action
                        : action.getPropertyResourceValue(property(UPDATE, "request")))
                .getURI();
        String text = Files.readString(Path.of(URI.create(request)));
        Path store = directory.resolve("store");
        if (kind(test).startsWith("Negative")) {
            assertThatThrownBy(() -> StoreUpdater.of(store).sparql(text, request))
                    .isInstanceOf(StarlaneException.class);
        } else if (kind(test).startsWith("Positive")) {
            assertThatCode(() -> StoreUpdater.of(store).sparql(text, request)).doesNotThrowAnyException();
        } else {
            StoreUpdater.of(Stores.build(dataset(action), StoreBuilder.create(), store))
                    .sparql(text, request)
                    .apply();
            Stores.assertHolds(store, dataset(test.getPropertyResourceValue(property(MANIFEST, "result"))), text);
        }
    }

    private static DatasetGraph dataset(Resource description) {
        DatasetGraph dataset = DatasetGraphFactory.create();
        description
                .listProperties(property(UPDATE, "data"))
                .forEach(data -> RDFDataMgr.read(dataset, data.getResource().getURI()));
        description.listProperties(property(UPDATE, "graphData")).forEach(data -> {
            Node name = NodeFactory.createURI(
                    data.getResource().getProperty(RDFS.label).getString());
            RDFDataMgr.loadGraph(data.getResource()
                            .getPropertyResourceValue(property(UPDATE, "graph"))
                            .getURI())
                    .stream()
                    .forEach(triple -> dataset.add(Quad.create(name, triple)));
        });
        return dataset;
    }
}
