package dev.starlane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.store.internal.Store;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFParser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A store keeps the prefixes that its input declares. */
class PrefixesTest {
    @TempDir
    Path directory;

    private Path build(String name, String content) throws IOException {
        Path store = directory.resolve("store");
        CommandRun.of(
                        "build",
                        Files.writeString(directory.resolve(name), content),
                        "--out",
                        store,
                        "--base",
                        "http://e/")
                .out();
        return store;
    }

    static Stream<Arguments> declarations() {
        String turtle = "@prefix : <> . PREFIX ex: <http://x/ns#> PREFIX ex: <http://later/> PREFIX odd: <a\\u0020b> ";
        return Stream.of(
                Arguments.of("a.ttl", turtle + ":s :p :o ."),
                Arguments.of("a.trig", turtle + ":g { :s :p :o }"),
                Arguments.of("a.rdf", """
                        <Thing xmlns='http://e/' xmlns:_r='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>
                          <ex:p xmlns:ex='http://x/ns#' _r:parseType='Literal'><h:b xmlns:h='http://html/'/></ex:p>
                        </Thing>"""),
                Arguments.of("a.jsonld", """
                        {"@context": {"@vocab": "http://e/", "ex": "http://x/ns#", "name": "http://x/name",
                          "sub": "ex:sub/", "a b": "http://spaced/", "typed": {"@id": "http://typed/"}}, "name": 1}"""));
    }

    @ParameterizedTest
    @MethodSource("declarations")
    void everySyntaxGivesThoseThatAQueryCouldDeclare(String name, String content) throws IOException {
        assertThat(Store.open(build(name, content)).prefixes())
                .isEqualTo(Map.of("", "http://e/", "ex", "http://x/ns#"));
    }

    @Test
    void inspectAndExportShowThem() throws IOException {
        Path store =
                build("a.ttl", "PREFIX : <http://e/> PREFIX ex: <http://e/ns#> :s ex:p <<( :s ex:p '1'^^ex:unit )>> .");
        assertThat(CommandRun.of("inspect", store).out())
                .containsPattern("prefixes +: <http://e/>\n +ex: <http://e/ns#>\n");
        assertThat(CommandRun.of("inspect", store, "--json")
                        .json()
                        .at("/prefixes/ex")
                        .asText())
                .isEqualTo("http://e/ns#");
        assertThat(CommandRun.of("export", store, "--format", "ttl").out()).isEqualTo("""
        @prefix : <http://e/> .
        @prefix ex: <http://e/ns#> .

        :s ex:p <<( :s ex:p "1"^^ex:unit )>> .
        """);
    }

    @Test
    void anExportAddsTheWellKnownOnesThatItsIrisUse() throws IOException {
        Path store = build("a.nt", "<http://e/s> <http://www.w3.org/2000/01/rdf-schema#label> \"s\" .");
        assertThat(CommandRun.of("export", store, "--format", "ttl").out())
                .isEqualTo(
                        "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n\n<http://e/s> rdfs:label \"s\" .\n");
    }

    @Test
    void anyIriSurvivesAnExportWithPrefixes() throws IOException {
        var random = new Random(14);
        List<String> pieces = List.of("a", "GO_", "1", ".", "-", "_", "/", ":", "%41", "é", "~", "true");
        Supplier<String> iri = () -> random.ints(random.nextInt(4), 0, pieces.size())
                .mapToObj(pieces::get)
                .collect(Collectors.joining("", "<http://e/", "> "));
        var text = new StringBuilder();
        for (String name : List.of("", "a", "true", "graph", "é.x", "p-1")) {
            text.append("PREFIX " + name + ": " + (name.isEmpty() ? "<http://e/>" : iri.get()) + "\n");
        }
        for (int i = 0; i < 500; i++) {
            text.append(iri.get() + "{ " + iri.get() + iri.get() + iri.get() + ", 'x'^^" + iri.get() + "}\n");
        }
        String exported = CommandRun.of("export", build("a.trig", text.toString()), "--format", "trig")
                .out();
        assertThat(exported).contains(" :a");
        assertThat(quads(exported)).isEqualTo(quads(text.toString()));
    }

    private Set<String> quads(String trig) {
        Set<String> quads = new HashSet<>();
        RDFParser.fromString(trig, Lang.TRIG)
                .resolveURIs(false)
                .checking(false)
                .toDatasetGraph()
                .find()
                .forEachRemaining(quad -> quads.add(quad.toString()));
        return quads;
    }
}
