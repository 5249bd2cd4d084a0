package dev.starlane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.client.internal.Outline;
import dev.starlane.rdf.internal.Prefixes;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jline.reader.Candidate;
import org.jline.reader.Parser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** When the shell runs what has been typed, and what it offers for Tab. */
class ShellTextTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "help",
                "format csv",
                "SELCT * {",
                "ASK {}",
                "select * { ?s ?p '{' } limit 1",
                "SELECT * { ?s <http://e/#p> ?o }",
                "SELECT * { FILTER(?a<1 && ?b>2) }",
                "CONSTRUCT WHERE { ?s ?p ?o }",
                "CONSTRUCT { ?s ?p ?o } { ?s ?p ?o }",
                "DESCRIBE :a",
                "PREFIX a: <http://e/>",
                "ASK {\n};",
                "ASK {\n} ; # done",
                "ASK {\n}\n",
                "ASK {\n\n",
                "ASK { }}",
                "ASK { ?s ?p :a\\( }"
            })
    void enterRuns(String text) {
        assertThat(new ShellText(text).isFinished()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "SELECT *",
                "SELECT * {",
                "SELECT * { ?s :p ?o ;",
                "SELECT * {\n}",
                "SELECT * { # }",
                "SELECT * {\n",
                "SELECT (EXISTS {} AS ?e)",
                "CONSTRUCT { ?s ?p ?o }",
                "DESCRIBE",
                "PREFIX a:",
                "BASE <http://e/>",
                "ASK { ?s ?p '''}\n\n\n",
                "ASK { ?s ?p \"\\\"}\""
            })
    void enterStartsAnotherLine(String text) {
        assertThat(new ShellText(text).isFinished()).isFalse();
    }

    @Test
    void onlyAFinalSemicolonIsDropped() {
        assertThat(new ShellText("ASK { ?s :p ';' ; :q 1 }; # ;").withoutEnd())
                .isEqualTo("ASK { ?s :p ';' ; :q 1 } # ;");
    }

    private static List<String> offers(String line) {
        var contents = new Outline.Contents(
                false,
                null,
                Outline.Basis.EXACT,
                List.of(new Outline.Count("http://e/Book", 1)),
                Stream.of("http://e/title", "http://other/year", "http://e/\033[2J")
                        .map(iri -> new Outline.Count(iri, 1))
                        .toList());
        List<Candidate> candidates = new ArrayList<>();
        new ShellCompleter(() -> Prefixes.NONE.with(Map.of("ex", "http://e/")), () -> List.of(contents))
                .complete(null, new ShellParser().parse(line, line.length(), Parser.ParseContext.COMPLETE), candidates);
        return candidates.stream().map(Candidate::value).toList();
    }

    @Test
    void tabOffersWhatCanStandThere() {
        assertThat(offers("ASK { ?s ")).containsExactly("ex:title", "<http://other/year>");
        assertThat(offers("ASK { ?s a ")).containsExactly("ex:Book");
        assertThat(offers("ASK { ?s <http://e/t")).contains("<http://e/title>");
        assertThat(offers("PREFIX o: <http://other/> ASK { ?s ex:title/o:")).contains("o:year");
        assertThat(offers("ASK { ?s e")).contains("ex:", "EXISTS").doesNotContain("ex:title");
        assertThat(offers("SELECT ?book { ?b")).containsExactly("?book");
        assertThat(offers("PREFIX e")).containsExactly("ex: <http://e/>");
        assertThat(offers("ASK { ?s ?p 'ti")).isEmpty();
    }
}
