package dev.starlane.rdf.internal;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.TermSource;
import dev.starlane.hdt.internal.Terms;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import org.apache.jena.vocabulary.RDF;
import org.apache.jena.vocabulary.XSD;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every syntax keeps the same terms, letter for letter, with the same warnings. */
class FlawedTermsTest extends Reading {
    private static final String XSD = "http://www.w3.org/2001/XMLSchema#";
    private static final String RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";

    /** One triple whose object is an IRI, a tagged string or a typed literal. The predicate ends in "p". */
    private record Statement(String subject, String namespace, String object, String tag, String datatype) {
        static Statement ofIri(String iri) {
            return new Statement(iri, "x:", iri, "", "");
        }

        Map<String, String> inEachSyntax() {
            boolean isIri = tag.isEmpty() && datatype.isEmpty();
            String line = "<%s> <%sp> %s .\n"
                    .formatted(
                            turtle(subject),
                            turtle(namespace),
                            isIri
                                    ? "<" + turtle(object) + ">"
                                    : '"'
                                            + turtle(object)
                                            + '"'
                                            + (tag.isEmpty() ? "^^<" + turtle(datatype) + ">" : "@" + tag));
            String element = isIri
                    ? "rdf:resource='" + xml(object) + "'>"
                    : (tag.isEmpty() ? "rdf:datatype='" + xml(datatype) : "xml:lang='" + tag) + "'>" + xml(object);
            String value = isIri
                    ? "\"@id\": " + json(object)
                    : "\"@value\": " + json(object)
                            + (tag.isEmpty() ? ", \"@type\": " + json(datatype) : ", \"@language\": " + json(tag));
            Map<String, String> files = new LinkedHashMap<>();
            files.put("a.ttl", line);
            files.put("a.trig", "{ " + line + " }");
            files.put(
                    "a.rdf",
                    "<rdf:Description xmlns:rdf='%s' xmlns:n='%s' rdf:about='%s'><n:p %s</n:p></rdf:Description>"
                            .formatted(RDF, xml(namespace), xml(subject), element));
            files.put("a.jsonld", "{\"@id\": %s, %s: {%s}}".formatted(json(subject), json(namespace + "p"), value));
            if (subject.matches("(?s)[^/?#:]+:.*")) files.putAll(Map.of("a.nt", line, "a.nq", line));
            return files;
        }
    }

    private static String escaped(String text, String special, IntFunction<String> escape) {
        return text.codePoints()
                .mapToObj(c -> c < ' ' || special.indexOf(c) >= 0 ? escape.apply(c) : Character.toString(c))
                .collect(joining());
    }

    private static String turtle(String text) {
        return escaped(text, " <>\"\\", c -> String.format(Locale.ROOT, "\\u%04X", c));
    }

    private static String json(String text) {
        return '"' + turtle(text) + '"';
    }

    private static String xml(String text) {
        return escaped(text, "<>&'", c -> "&#" + c + ";");
    }

    /** Returns the stored terms, after checking that all syntaxes agree on them and on the warnings. */
    private List<String> termsOf(Statement statement) throws IOException {
        List<List<String>> outcomes = new ArrayList<>();
        for (Map.Entry<String, String> file : statement.inEachSyntax().entrySet()) {
            warnings.clear();
            List<String> outcome = new ArrayList<>(List.of(read(file.getKey(), file.getValue())));
            warnings.stream()
                    .map(text -> text.split(": ", 2)[1])
                    .distinct()
                    .sorted()
                    .forEach(outcome::add);
            outcomes.add(outcome);
            assertThat(outcome).as(file.getValue()).isEqualTo(outcomes.get(0));
        }
        IndexedGraph stored = defaultGraph;
        assertThat(stored.tripleCount()).isOne();
        TermSource reader = stored.dictionary().reader();
        List<String> terms = new ArrayList<>();
        for (int id = 1; id <= stored.dictionary().maxId(); id++) terms.add(Terms.text(Terms.decode(reader.term(id))));
        return terms;
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "http://e/a b",
                "http://e/a ",
                "http://e/100%",
                "http://e/%zz",
                "http://e/a|b",
                "http://e/{a}",
                "http://e/a^`b",
                "http://e/a\\b",
                "http://e/<a>",
                "http://e/a#b#c",
                "http://e/[1]",
                "http://e:port/",
                "http://[e/",
                "http:a",
                "http:///a",
                "http://a b/",
                "1a:b",
                " http://e/a",
                "a b:c",
                "é:a",
                "http://e/a\tb",
                "http://e/a\nb",
                "http://e/\u0085"
            })
    void aFlawedIriIsKeptInEveryPlace(String iri) throws IOException {
        assertThat(termsOf(new Statement(iri, iri, iri, "", ""))).containsExactlyInAnyOrder(iri, iri + "p");
        assertThat(warnings).isNotEmpty();
        assertThat(termsOf(new Statement("x:s", "x:", "1", "", iri))).contains("\"1\"^^<" + iri + ">");
        assertThat(warnings).isNotEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "http://e/a/../b",
                "http://e/./a",
                "HTTP://E:80/%7e%7E",
                "http://e",
                "file:a",
                "file:/a",
                "http://[::1]/a",
                "http://e/e\u0301",
                "http://e/?",
                "http://e/#",
                "urn:uuid:1",
                "mailto:a@e",
                "http://e/\uF700\uF720"
            })
    void aValidIriIsNotNormalized(String iri) throws IOException {
        assertThat(termsOf(Statement.ofIri(iri))).containsExactlyInAnyOrder(iri, "x:p");
        assertThat(warnings).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"a b", "a%20b", "a%2Fb", "100%", "#a b", "?a|b", "a#b#c", "[a]", "@a", " a", "a ", "é/\"a\""})
    void aRelativeIriIsResolvedWhateverItsCharacters(String reference) throws IOException {
        assertThat(termsOf(Statement.ofIri(reference))).containsExactlyInAnyOrder(BASE + reference, "x:p");
    }

    @Test
    void randomReferencesGiveOneIriInAllSyntaxes() throws IOException {
        List<String> parts = List.of(
                "a", "b", "/", "/", "//", ".", "..", "../", "./", "?", "#", ":", "%", "%41", " ", "|", "é", "[", "@",
                "x:");
        var random = new Random(1);
        int compared = 0;
        for (int round = 0; round < 150; round++) {
            String reference = random.ints(random.nextInt(6), 0, parts.size())
                    .mapToObj(parts::get)
                    .collect(joining());
            List<String> terms = termsOf(Statement.ofIri(reference));
            // The JDK follows an older RFC, which agrees with today's on such paths.
            if (reference.matches("(?:[ab.é]|%41)(?:[ab.é]|%41|/(?!/))*")) {
                String expected = URI.create(BASE).resolve(reference).toString();
                if (!expected.contains("/..")) assertThat(terms).as(reference).contains(expected);
                compared++;
            }
        }
        assertThat(compared).isGreaterThan(5);
    }

    @ParameterizedTest
    @CsvSource({"en_US, 1", "abcdefghijk, 1", "en-abcdefghijk, 1", "x, 1", "EN-gb, 0", "i-klingon, 0", "zh-Hant-TW, 0"})
    void aLanguageTagIsKeptInLowerCaseWithHyphens(String tag, int warned) throws IOException {
        assertThat(termsOf(new Statement("x:s", "x:", " a ", tag, "")))
                .contains("\" a \"@" + tag.toLowerCase(Locale.ROOT).replace('_', '-'));
        assertThat(warnings).hasSize(warned);
    }

    @ParameterizedTest
    @CsvSource({
        "many, integer, 1",
        "'', integer, 1",
        "300, byte, 1",
        "yes, boolean, 1",
        "2023-02-30, date, 1",
        "123456789013-02-29, date, 1",
        "'1,5', decimal, 1",
        "+01, integer, 0",
        "1.50, decimal, 0",
        "1e0, double, 0",
        "1, boolean, 0",
        "'a  b', anyURI, 0",
        "2020-01-01T00:00:00.123456789012345678901Z, dateTime, 0",
        "00:00:00.12345678901234567890, time, 0",
        "2020-01-01T00:00:00.12345678901Z, dateTimeStamp, 0",
        "P99999999999999999999Y, duration, 0",
        "PT0.12345678901234567890S, dayTimeDuration, 0",
        "123456789012-01-01, date, 0",
        "123456789012, gYear, 0"
    })
    void aLiteralKeepsItsText(String text, String type, int warned) throws IOException {
        assertThat(termsOf(new Statement("x:s", "x:", text, "", XSD + type)))
                .contains('"' + text + "\"^^<" + XSD + type + ">");
        assertThat(warnings).hasSize(warned);
    }

    @ParameterizedTest
    @ValueSource(strings = {"XMLLiteral", "JSON", "HTML", "langString"})
    void aLiteralOfRdfsOwnTypesKeepsItsText(String type) throws IOException {
        assertThat(termsOf(new Statement("x:s", "x:", "<a  b='c'>{", "", RDF + type)))
                .contains("\"<a  b='c'>{\"^^<" + RDF + type + ">");
    }

    @Test
    void aBareSpaceEndsAnIriInTurtleAndTheErrorSaysHowToKeepIt() {
        assertThatThrownBy(() -> read("a.ttl", "<x:s> <x:p> <x:a b> .")).hasMessageContainingAll("line 1", "\\u0020");
    }

    @Test
    void whatJsonLdLeavesOutIsNamed() throws IOException {
        assertThat(read("a.jsonld", """
                {"@context": {"name": "x:name", "hidden": null},
                 "@id": "x:s", "name": "A", "name": {"@value": "B", "@direction": "rtl"},
                 "age": 3, "hidden": 1, "_:p": 2, "@note": 4}""")).isEqualTo("<x:s> <x:name> \"B\" .\n");
        assertThat(warnings).hasSize(5);
        assertThat(String.join("\n", warnings))
                .contains("base direction", "\"name\" is repeated", "\"age\"", "_:p", "\"@note\"");
    }

    @Test
    void jsonLdKeepsFlawedGraphNamesTypesAndTermsOfItsContext() throws IOException {
        String json = """
                {"@context": {"@base": "http://e/a b/", "@vocab": "http://e/v|", "my link": {"@type": "@id"}},
                 "@id": "g 1", "@graph": {"@id": "s", "@type": "A b", "my link": ["o 1", "o 2"], "n": 12345678901234567890}}""";
        String trig = """
                BASE <http://e/a\\u0020b/>
                <g\\u00201> { <s> a <http://e/v|A\\u0020b> ; <http://e/v|my\\u0020link> <o\\u00201>, <o\\u00202> ;
                    <http://e/v|n> 12345678901234567890 }""";
        assertThat(read("a.jsonld", json)).hasLineCount(4).isEqualTo(read("a.trig", trig));
    }

    @Test
    void xmlEntitiesAreBoundedByTheirSizeAndNotByTheirCount() throws IOException {
        String start = "<!DOCTYPE rdf:RDF [%s]><rdf:RDF xmlns:rdf='" + RDF + "'>";
        var many = new StringBuilder(start.formatted("<!ENTITY e 'http://e/'>"));
        for (int i = 0; i < 35_000; i++) many.append("<rdf:Description rdf:about='&e;" + i + "' rdf:type='&e;C'/>");
        assertThat(read("a.rdf", many + "</rdf:RDF>")).hasLineCount(35_000);

        for (String seed : List.of("", "a".repeat(1000))) {
            var entities = new StringBuilder("<!ENTITY e0 '" + seed + "'>");
            for (int i = 1; i < 12; i++) {
                entities.append("<!ENTITY e" + i + " '" + ("&e" + (i - 1) + ";").repeat(10) + "'>");
            }
            String bomb = start.formatted(entities)
                    + "<rdf:Description><rdf:value>&e11;</rdf:value></rdf:Description></rdf:RDF>";
            assertThatThrownBy(() -> read("a.rdf", bomb))
                    .hasMessageContaining("expand far beyond the size of the file");
        }
    }

    @Test
    void anUndeclaredXmlEntityIsNotReadAsNothing() {
        String xml =
                "<!DOCTYPE r SYSTEM 'r.dtd'><rdf:Description xmlns:rdf='" + RDF + "' rdf:about='&e;a' rdf:value='1'/>";
        assertThatThrownBy(() -> read("a.rdf", xml)).hasMessageContainingAll("a.rdf, line 1", "\"e\"");
    }
}
