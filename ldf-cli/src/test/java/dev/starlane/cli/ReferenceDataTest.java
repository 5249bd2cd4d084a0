package dev.starlane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.starlane.hdt.internal.HdtFile;
import dev.starlane.store.internal.Store;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.jena.graph.Graph;
import org.apache.jena.rdf.model.Model;
import org.apache.jena.rdf.model.Resource;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.riot.RDFParserBuilder;
import org.apache.jena.riot.system.ErrorHandlerFactory;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.util.IsoMatcher;
import org.apache.jena.vocabulary.RDF;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.rdfhdt.hdt.hdt.HDT;
import org.rdfhdt.hdt.hdt.HDTManager;

/** Builds published graphs and the W3C syntax suites, whose right answers are known. */
@Tag("external")
class ReferenceDataTest {
    private static final Path DATA = Path.of(System.getProperty("starlane.shared"), "data");
    private static final String MANIFEST = "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#";

    @TempDir
    Path directory;

    private static List<Integer> counts(Path source, String... keys) throws IOException {
        JsonNode report = CommandRun.of("inspect", source, "--json").json();
        return Stream.of(keys).map(key -> report.get(key).asInt()).toList();
    }

    @ParameterizedTest
    @ValueSource(strings = {"friends.ttl", "friends-hdt-cpp.hdt"})
    void friendsHasTheFamiliesAndPartitionsOfTheThesis(String name) throws IOException {
        Path store = directory.resolve("store");
        CommandRun.of("build", DATA.resolve("friends").resolve(name), "--out", store, "--materialize", "-m", 100)
                .out();
        assertThat(counts(store, "triples", "predicates", "families", "partitions", "materializedPartitions"))
                .containsExactly(79, 16, 10, 18, 18);
        Graph exported = RDFParser.fromString(CommandRun.of("export", store).out(), Lang.NT)
                .toGraph();
        assertThat(exported.isIsomorphicWith(
                        RDFParser.source(DATA.resolve("friends/friends.ttl")).toGraph()))
                .isTrue();
        for (Path file : Store.open(store).graphs().get(0).materialized(false)) {
            try (HDT hdt = HDTManager.loadHDT(file.toString())) {
                assertThat(hdt.getTriples().getNumberOfElements())
                        .isPositive()
                        .isEqualTo(HdtFile.open(file).tripleCount());
            }
        }
    }

    @ParameterizedTest
    @CsvSource({
        "watdiv/watdiv-10m.hdt, 10894145, 13142",
        "real/nomisma.nt.gz, 643033, 325",
        "real/qudt.nt.gz, 83306, 1136",
        "real/npg.nt.gz, 1309912, 60"
    })
    void publishedGraphsHaveTheirKnownCounts(String file, int triples, int families) throws IOException {
        assertThat(counts(DATA.resolve(file), "triples", "families")).containsExactly(triples, families);
    }

    @ParameterizedTest
    @CsvSource({
        "rdf11/rdf-n-triples, 60",
        "rdf11/rdf-n-quads, 60",
        "rdf11/rdf-turtle, 60",
        "rdf11/rdf-trig, 60",
        "rdf11/rdf-xml, 60",
        "rdf12/rdf-n-triples/syntax, 29",
        "rdf12/rdf-n-triples/c14n, 40",
        "rdf12/rdf-n-quads/syntax, 27",
        "rdf12/rdf-n-quads/c14n, 40",
        "rdf12/rdf-turtle/syntax, 70",
        "rdf12/rdf-turtle/eval, 29",
        "rdf12/rdf-trig/syntax, 35",
        "rdf12/rdf-trig/eval, 25",
        "rdf12/rdf-xml/eval, 30"
    })
    void positiveSyntaxTestsSurviveAndNegativeOnesAreRefused(String suite, int leastTests) {
        Model manifest = RDFParser.source(DATA.resolve("w3c/rdf").resolve(suite).resolve("manifest.ttl"))
                .toModel();
        var action = manifest.createProperty(MANIFEST, "action");
        List<Resource> tests = manifest.listSubjectsWithProperty(action).toList();
        assertThat(tests).hasSizeGreaterThanOrEqualTo(leastTests);
        List<String> wrong = new ArrayList<>();
        for (Resource test : tests) {
            Path file = Path.of(URI.create(test.getPropertyResourceValue(action).getURI()));
            boolean negative = test.getPropertyResourceValue(RDF.type).getURI().contains("Negative");
            String base = "https://example.org/suite/" + file.getFileName();
            CommandRun built = CommandRun.of("build", file, "--out", directory, "--base", base);
            // Jena does not read RDF/XML 1.2, so that suite's own results are the reference.
            Resource result = suite.startsWith("rdf12")
                    ? test.getPropertyResourceValue(manifest.createProperty(MANIFEST, "result"))
                    : null;
            Optional<DatasetGraph> expected =
                    jena(RDFParser.source(result == null ? file : Path.of(URI.create(result.getURI())))
                            .base(base));
            boolean right;
            if (negative) {
                right = built.status() == 1
                        ? Stream.of(file + ", line ", file + " is a SPARQL query")
                                .anyMatch(built.err()::contains)
                        : expected.isPresent();
            } else {
                // Jena refuses a boolean inside a triple term, which leaves nothing to compare with.
                right = built.status() == 0
                        && (expected.isEmpty()
                                ? file.toString().matches(".*turtle12-syntax-basic-0[68].ttl")
                                : IsoMatcher.isomorphic(
                                        expected.get(),
                                        jena(RDFParser.fromString(
                                                        CommandRun.of("export", directory)
                                                                .out(),
                                                        Lang.NQ))
                                                .orElseThrow()));
            }
            if (!right) wrong.add(file.getFileName() + ": " + built.err());
        }
        assertThat(wrong).isEmpty();
    }

    private static Optional<DatasetGraph> jena(RDFParserBuilder parser) {
        try {
            return Optional.of(parser.errorHandler(ErrorHandlerFactory.errorHandlerExceptionOnError())
                    .toDatasetGraph());
        } catch (RuntimeException refused) {
            return Optional.empty();
        }
    }
}
