package dev.starlane.rdf.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleTerms;
import java.util.function.IntFunction;
import org.apache.jena.graph.Node;
import org.apache.jena.query.QueryParseException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class QueryParserTest {
    private static final String BASE = "http://example.org/a/b";

    private static Node term(String prologue, String term) {
        return QueryParser.parse(prologue + " CONSTRUCT { ?s ?p " + term + " } {}", BASE)
                .getConstructTemplate()
                .getTriples()
                .get(0)
                .getObject();
    }

    @Test
    void anIriWithASchemeIsKeptLetterForLetterAsInData() {
        assertThat(term("", "<http://example.org/x/../y>").getURI()).isEqualTo("http://example.org/x/../y");
        assertThat(term("", "<file:x>").getURI()).isEqualTo("file:x");
        assertThat(term("", "<../100%>").getURI()).isEqualTo("http://example.org/100%");
        assertThat(term("BASE <c/> PREFIX p: <d#>", "p:e").getURI()).isEqualTo("http://example.org/a/c/d#e");
        assertThat(term("BASE <http://e:port/100%/>", "<a>").getURI()).isEqualTo("http://e:port/100%/a");
    }

    @Test
    void aTimeMayHaveAFractionOfAnyLength() {
        String stored = "\"2020-01-01T00:00:00.123456789012345678901Z\"^^<http://www.w3.org/2001/XMLSchema#dateTime>";
        assertThat(Terms.text(term("", stored))).isEqualTo(stored);
        assertThat(Terms.node(stored)).isEqualTo(term("", stored));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            SELECT * { ?s ?p }         | unexpected '}' at line 1, column 18
            SELECT * { ?s ?p ?o        | it ends too soon at line 1, column 19; a closing '}' is missing
            ` `                        | it is empty
            SELEKT * {}                | unexpected 'SELEKT' at line 1, column 1; did you mean SELECT?
            ASK { ?s ?p “a” }          | unexpected U+201C (left double quotation mark) at line 1, column 13
            ASK { ?s ?p "a }           | the string that starts with '"a }' is not closed or has a bad escape at line 1, column 13
            DROP ALL                   | unexpected 'DROP', which belongs to SPARQL Update, at line 1, column 1
            ASK { ?s ?p "C:\\users" }  | the string that starts with '"C:\\users" }' is not closed or has a bad escape at line 1, column 13
            ASK { ?s ?p "\\u00e9" ) }  | unexpected ')' at line 1, column 22
            ASK { VALUES (?a ?a) { (1 1) } } | VALUES lists ?a twice at line 1, column 18
            ASK { VALUES ?a { <<( 1 <p> 2 )>> } } | a triple term has a subject that is no IRI, ending at line 1, column 31
            ASK { ?s ?p <<( ?a ?b ?c )>> BIND(1 AS ?c) } | BIND assigns ?c, which is already in use
            SELECT (<<( ?s ?p ?o )>> AS ?t) { ?s ?p ?o } GROUP BY ?s ?p | SELECT reads ?o, which is not a key of GROUP BY
            """)
    void aSyntaxErrorIsInPlainWords(String query, String message) {
        assertThatThrownBy(() -> QueryParser.parse(query, BASE))
                .isInstanceOf(QueryParseException.class)
                .hasMessage(message);
    }

    @ParameterizedTest
    @ValueSource(strings = {"\\u0041SK {}", "ASK { ?s ?p '\\uD83C\\uDCA1' }", "SELECT (1 AS ?z) {} GROUP BY ?z"})
    void whatOnlySparql11AllowsIsRefusedOnlyWithAVersion(String query) {
        assertThat(QueryParser.parse(query, BASE).getQueryPattern()).isNotNull();
        assertThatThrownBy(() -> QueryParser.parse("VERSION '1.2' " + query, BASE))
                .isInstanceOf(QueryParseException.class);
    }

    @Test
    void aComparisonWithAnIriNeedsNoSpace() {
        assertThat(QueryParser.parse("ASK { FILTER(?a<<http://e/b>) }", BASE).toString())
                .contains("?a < <http://e/b>");
    }

    @Test
    void anEscapeStandsForItsCharacterAlone() {
        assertThat(term("# C:\\users\n", "'\\u005Cn \\\\u0041 \\u0027'").getLiteralLexicalForm())
                .isEqualTo("\\n \\u0041 '");
    }

    @Test
    void tripleTermsNestAsDeepAsInData() {
        IntFunction<String> nested = depth -> "<<( ?s ?p ".repeat(depth) + "1" + " )>>".repeat(depth);
        assertThat(term("", nested.apply(TripleTerms.MAX_DEPTH)).isTripleTerm()).isTrue();
        assertThatThrownBy(() -> term("", nested.apply(TripleTerms.MAX_DEPTH + 1)))
                .hasMessageContaining("more than 64 deep");
    }
}
