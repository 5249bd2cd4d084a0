package dev.starlane.rdf.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.jena.query.Query;
import org.apache.jena.query.QueryFactory;
import org.apache.jena.query.QueryParseException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PrefixedNamesTest {
    private static final String BASE = "http://base/";

    @Test
    void laterPrefixesWinBothTheNameAndTheNamespace() {
        Prefixes prefixes = Prefixes.wellKnown()
                .with(Map.of("dc", "http://purl.org/dc/terms/", "a", "http://e/", "no name", "http://f/"))
                .with(Map.of("z", "http://e/"));
        assertThat(prefixes.shorten("http://purl.org/dc/terms/title")).contains("dc:title");
        assertThat(prefixes.shorten("http://purl.org/dc/elements/1.1/title")).isEmpty();
        assertThat(prefixes.shorten("http://e/x")).contains("z:x");
        assertThat(prefixes.expand("a:x")).contains("http://e/x");
        assertThat(prefixes.expand("dcterms:title")).contains("http://purl.org/dc/terms/title");
        assertThat(prefixes.declared()).containsOnlyKeys("dc", "a", "z");
        assertThat(Prefixes.wellKnown().with(prefixes.declared()).shorten("http://e/x"))
                .contains("z:x");
        assertThat(prefixes.with(Map.of("http", "http://e/")).expand("http://f/"))
                .isEmpty();
    }

    @Test
    void aShortenedIriMeansTheSameToAnotherParser() {
        Map<String, String> declared =
                Map.of("", "http://e/", "a.b", "http://e/a", "\u00e9", "http://e/a/", "u", "u:v:");
        Prefixes prefixes = Prefixes.NONE.with(declared);
        var prologue = new StringBuilder();
        declared.forEach((name, namespace) -> prologue.append("PREFIX " + name + ": <" + namespace + "> "));
        var random = new Random(1);
        int shortened = 0;
        for (int i = 0; i < 500; i++) {
            String iri = (i % 2 == 0 ? "http://e/" : "u:v:")
                    + random.ints(random.nextInt(4), 0, 10)
                            .mapToObj(at -> "aa1-._/:\u00e9~".substring(at, at + 1))
                            .collect(Collectors.joining());
            String name = prefixes.shorten(iri).orElse(null);
            if (name == null) continue;
            shortened++;
            assertThat(prefixes.expand(name)).contains(iri);
            assertThat(objectOf(QueryFactory.create(prologue + "CONSTRUCT { ?s ?p " + name + " . } {}")))
                    .isEqualTo(iri);
        }
        assertThat(shortened).isBetween(150, 450);
    }

    private static String objectOf(Query query) {
        return query.getConstructTemplate().getTriples().get(0).getObject().getURI();
    }

    @ParameterizedTest
    @ValueSource(strings = {"CONSTRUCT", "\\u0043ONSTRUCT"})
    void aQueryTakesOnlyTheDefaultsThatItUsesAndDoesNotDeclare(String keyword) {
        Query query = QueryParser.parse(
                "PREFIX skos: <http://e/> " + keyword + " { ?s rdfs:label skos:x } {}", BASE, Prefixes::wellKnown);
        assertThat(objectOf(query)).isEqualTo("http://e/x");
        assertThat(query.getPrefixMapping().getNsPrefixMap())
                .isEqualTo(Map.of("skos", "http://e/", "rdfs", "http://www.w3.org/2000/01/rdf-schema#"));
        assertThatThrownBy(() -> QueryParser.parse(keyword + " { ?s ?p rdfs:x } {}", BASE))
                .isInstanceOf(QueryParseException.class);
    }

    @Test
    void theDefaultsAreNotAskedForUnlessAPrefixIsMissing() {
        Supplier<Prefixes> costly = () -> {
            throw new AssertionError("asked");
        };
        assertThat(objectOf(QueryParser.parse("PREFIX : <http://e/> CONSTRUCT { ?s ?p :x } {}", BASE, costly)))
                .isEqualTo("http://e/x");
        assertThatThrownBy(() -> QueryParser.parse("ASK { ?s ?p nope:x }", BASE, Prefixes::wellKnown))
                .hasMessageContaining("unknown prefix 'nope:'");
    }
}
