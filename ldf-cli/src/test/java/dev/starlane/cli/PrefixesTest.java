package dev.starlane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.store.internal.Store;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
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
}
