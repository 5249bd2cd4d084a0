package dev.starlane.cli;

import dev.starlane.rdf.internal.TextFiles;
import java.net.URI;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.jena.rdf.model.Model;
import org.apache.jena.rdf.model.Property;
import org.apache.jena.rdf.model.RDFList;
import org.apache.jena.rdf.model.RDFNode;
import org.apache.jena.rdf.model.Resource;
import org.apache.jena.rdf.model.ResourceFactory;
import org.apache.jena.rdf.model.Statement;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.vocabulary.RDF;

/** Reads the tests of queries in the manifests of the W3C SPARQL suites. */
final class W3cManifest {
    private static final String MF = "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#";
    private static final String QT = "http://www.w3.org/2001/sw/DataAccess/tests/test-query#";

    /** One test. Its files are given as URLs. */
    record Entry(
            String name,
            String type,
            String query,
            List<String> data,
            List<String> graphs,
            String result,
            boolean laxCardinality) {
        String queryText() {
            return TextFiles.read(Path.of(URI.create(query)), null);
        }

        @Override
        public String toString() {
            return name;
        }
    }

    private W3cManifest() {}

    static List<Entry> entries(String... manifests) {
        Path root = Path.of(System.getProperty("starlane.shared"), "data/w3c/sparql")
                .normalize();
        return Arrays.stream(manifests)
                .flatMap(manifest -> read(root.resolve(manifest).toUri().toString()))
                .toList();
    }

    private static Stream<Entry> read(String manifest) {
        Model model = RDFParser.source(manifest).toModel();
        return Stream.concat(
                members(model, "include").flatMap(included -> read(included.getURI())),
                members(model, "entries")
                        .filter(test -> !type(test).contains("Update"))
                        .map(W3cManifest::entry));
    }

    private static Stream<Resource> members(Model model, String list) {
        return model.listObjectsOfProperty(mf(list)).toList().stream()
                .flatMap(head -> head.as(RDFList.class).asJavaList().stream())
                .map(RDFNode::asResource);
    }

    private static Entry entry(Resource test) {
        Resource action = test.getPropertyResourceValue(mf("action"));
        String query = action.isURIResource()
                ? action.getURI()
                : values(action, qt("query")).get(0);
        String name = Path.of(URI.create(query)).getParent().getFileName() + "/"
                + test.getURI().replaceFirst(".*#", "");
        return new Entry(
                name,
                type(test),
                query,
                values(action, qt("data")),
                values(action, qt("graphData")),
                values(test, mf("result")).stream().findFirst().orElse(""),
                test.hasProperty(mf("resultCardinality")));
    }

    private static String type(Resource test) {
        return test.getPropertyResourceValue(RDF.type).getLocalName();
    }

    private static List<String> values(Resource subject, Property property) {
        return subject.listProperties(property).toList().stream()
                .map(Statement::getResource)
                .map(Resource::getURI)
                .sorted()
                .toList();
    }

    private static Property mf(String name) {
        return ResourceFactory.createProperty(MF + name);
    }

    private static Property qt(String name) {
        return ResourceFactory.createProperty(QT + name);
    }
}
