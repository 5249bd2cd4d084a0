package dev.starlane.rdf.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.stream.Stream;
import org.apache.jena.graph.Graph;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.sparql.util.IsoMatcher;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.rdfhdt.hdt.hdt.HDT;
import org.rdfhdt.hdt.hdt.HDTManager;
import org.rdfhdt.hdt.options.HDTOptions;
import org.rdfhdt.hdt.triples.TripleString;

/** Triple terms, annotations, base directions and versions, in each syntax that has them. */
class Rdf12ReadingTest extends Reading {
    private static final String REIFIES = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#reifies>";
    private static final String PREFIX = "PREFIX : <http://e/>\n";
    private static final ReadOptions LENIENT = new ReadOptions(null, null, null, true, false, 1 << 20, 1 << 20);

    private static String xml(String rootAttributes, String properties) {
        return "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns='http://e/'"
                + " xmlns:its='http://www.w3.org/2005/11/its' xml:base='http://e/' " + rootAttributes
                + "><rdf:Description rdf:about='s'>" + properties + "</rdf:Description></rdf:RDF>";
    }

    private static void assertSameGraph(String lines, String turtle) {
        Graph expected = RDFParser.fromString(PREFIX + turtle, Lang.TURTLE).toGraph();
        assertThat(IsoMatcher.isomorphic(RDFParser.fromString(lines, Lang.NT).toGraph(), expected))
                .as(lines)
                .isTrue();
    }

    @Test
    void allSyntaxesGiveTheSameGraph() throws IOException {
        String turtle = ":s :p 'a'@ar--rtl ~ :r {| :by _:x |} ; :q <<( _:x :p <<( :s :p _:y )>> )>> .";
        String lines = """
                VERSION "1.2" # Jena's own parser has no such line.
                <http://e/s> <http://e/p> "a"@AR--rtl .
                <http://e/r> REIFIES <<(<http://e/s><http://e/p>"a"@ar--rtl)>> .
                <http://e/r> <http://e/by> _:x .
                <http://e/s> <http://e/q> <<( _:x <http://e/p> <<( <http://e/s> <http://e/p> _:y )>> )>> .
                """.replace("REIFIES", REIFIES);
        String xml = xml("rdf:version='1.2' its:dir='rtl'", """
                <p xml:lang='ar' rdf:annotation='r'>a</p>
                <q rdf:parseType='Triple'><rdf:Description rdf:nodeID='x'>
                  <p rdf:parseType='Triple'><rdf:Description rdf:about='s'><p rdf:nodeID='y'/></rdf:Description></p>
                </rdf:Description></q>
                </rdf:Description><rdf:Description rdf:about='r'><by rdf:nodeID='x'/>""");
        for (String name : new String[] {"a.nt", "a.nq", "a"}) assertSameGraph(read(name, lines), turtle);
        for (String name : new String[] {"a.ttl", "a.trig", "a", "a.nt"}) {
            assertSameGraph(read(name, "VERSION '1.2'\n" + PREFIX + turtle), turtle);
            assertSameGraph(read(name, "@version \"1.2\" .\n" + PREFIX + turtle), turtle);
        }
        assertSameGraph(read("a.rdf", xml), turtle);
        assertThat(warnings).allMatch(warning -> warning.startsWith("a.nt"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"a.ttl", "a.trig"})
    void turtlesShortFormsWorkInsideTriples(String name) throws IOException {
        String text =
                ":s :p <<( :s :p true )>>, <<( [] a [] )>>, <<( :s :p -1.5 )>> . << :s :p false ~ :r >> :p true . << [] a 1e0 >> .";
        assertSameGraph(
                read(name, PREFIX + text),
                text.replaceAll("true|false", "'$0'^^<http://www.w3.org/2001/XMLSchema#boolean>"));
    }

    @Test
    void quadsWithTripleTermsAreToldFromTheirContent() throws IOException {
        String quads =
                "<x:r> <x:p> <<( <x:s> <x:p> \"a\"@en--ltr )>> <x:g> .\n<x:r> <x:q> <<( <x:s> <x:p> <x:o> )>> <x:g> .\n";
        assertThat(read("download", "VERSION \"1.2\"\n" + quads)).isEqualTo(quads);
        assertThat(read("a.nt", quads)).isEqualTo(quads);
    }

    @ParameterizedTest
    @CsvSource({"a.ttl, '', ''", "a.trig, '', ''", "a.trig, '{', '}'"})
    void lenientReadingSkipsOnlyTheBadStatement(String name, String open, String close) throws IOException {
        String first = ":s :p :o {| :note 'a > b. c' |} . :s :q <<( :s :p '>. ' )>> .";
        String last = "<< :s :p 'x> . y' >> :p :o {| :p :o |} ; :q 1 .";
        String text = PREFIX + open + first + close + "\n:bad :p <<( :s :p )>> .\n" + open + last + close + "\n";
        assertSameGraph(read(LENIENT, input(name, text.getBytes(UTF_8))), first + last);
        assertThat(warnings).hasSize(2).first().asString().contains("line 3", "skipped the statement");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<<( <x:s> <x:p> <x:o> )>> <x:p> <x:o> .",
                "<x:s> <x:p> <x:o> <<( <x:s> <x:p> <x:o> )>> .",
                "<x:s> <x:p> <<( \"s\" <x:p> <x:o> )>> .",
                "<x:s> <x:p> <<( <x:s> <_:p> <x:o> )>> .",
                "<x:s> <x:p> <<( <<( <x:s> <x:p> <x:o> )>> <x:p> <x:o> )>> .",
                "<x:s> <x:p> <\\u003C(\\u0020a\\u0020b\\u0020c\\u0020)\\u003E> .",
                "<x:s> <x:p> \"a\"@en--up .",
                "VERSION 1.2"
            })
    void whatRdfForbidsIsAnErrorWithItsLine(String line) {
        assertThatThrownBy(() -> read("a.nq", "<x:s> <x:p> <x:o> .\n" + line + "\n<x:s> <x:p> <x:o> .\n"))
                .hasMessageStartingWith("a.nq, line 2");
    }

    @Test
    void limitsHoldInsideTripleTerms() throws IOException {
        String deepest = "<x:s> <x:p> " + "<<( <x:s> <x:p> ".repeat(64) + "<x:o>" + " )>>".repeat(64) + " .\n";
        assertThat(read("a.nt", deepest)).isEqualTo(deepest);
        assertThatThrownBy(() -> read("a.nt", deepest.replace("<x:o>", "<<( <x:s> <x:p> <x:o> )>>")))
                .hasMessageContainingAll("a.nt, line 1", "more than 64 deep");
        String nested = "<p rdf:parseType='Triple'><rdf:Description>".repeat(20_000) + "<p/>"
                + "</rdf:Description></p>".repeat(20_000);
        assertThatThrownBy(() -> read("a.rdf", xml("rdf:version='1.2'", nested)))
                .hasMessageContaining("more than 64 deep");
        var tight = new ReadOptions(null, null, null, false, false, 10, 1 << 20);
        assertThatThrownBy(() ->
                        read(tight, input("a.nt", "<x:s> <x:p> <<( <x:s> <x:p> \"12345678901\" )>> .".getBytes(UTF_8))))
                .hasMessageContaining("--max-literal-size");
    }

    @Test
    void xmlWithoutAVersionLeavesTheNewTermsOutWithAWarning() throws IOException {
        String properties =
                "<p xml:lang='ar' its:dir='rtl'>a</p><q rdf:parseType='Triple'><rdf:Description><p/></rdf:Description></q>";
        assertSameGraph(read("a.rdf", xml("", properties)), ":s :p 'a'@ar .");
        assertThat(warnings).hasSize(2).allMatch(warning -> warning.contains("no rdf:version"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            <q rdf:parseType='Triple'/>                                  | must have one triple, not 0
            <q rdf:parseType='Triple'><Thing><p/></Thing></q>            | must have one triple, not 2
            <p rdf:annotation='r' rdf:annotationNodeID='r'>a</p>         | only one of rdf:annotation
            <p><rdf:Description rdf:annotation='r'/></p>                 | rdf:annotation is not allowed
            <p xml:lang='en' its:dir='lro'>a</p>                         | neither ltr nor rtl
            """)
    void badXmlIsAnError(String properties, String words) {
        assertThatThrownBy(() -> read("a.rdf", xml("rdf:version='1.2'", properties)))
                .hasMessageContainingAll("a.rdf, line 1", words);
    }

    private static byte[] hdtWith(String... objects) throws Exception {
        var triples = Stream.of(objects).map(object -> new TripleString("x:s", "x:p", object));
        var out = new ByteArrayOutputStream();
        try (HDT hdt = HDTManager.generateHDT(triples.iterator(), "x:", HDTOptions.of(), null)) {
            hdt.saveToHDT(out, null);
        }
        return out.toByteArray();
    }

    @Test
    void anHdtFilesTripleTermsAreCheckedAndGetOneSpelling() throws Exception {
        assertThat(read("a.hdt", hdtWith("<( x:s x:p \"a\"@AR--rtl )>", "<( x:s x:p \"a\"@ar--rtl )>")))
                .isEqualTo("<x:s> <x:p> <<( <x:s> <x:p> \"a\"@ar--rtl )>> .\n");
        assertThatThrownBy(() -> read("a.hdt", hdtWith("<( x:s )>")))
                .hasMessageContainingAll("a.hdt is damaged", "is not of the form");
    }

    @Test
    void jsonLdKeepsTheDirectionOfAStringWithALanguage() throws IOException {
        String json = """
                {"@context": {"@vocab": "http://e/", "@language": "AR", "@direction": "rtl", "plain": {"@direction": null}},
                 "@id": "http://e/s", "p": ["a", {"@value": "b", "@language": "en", "@direction": "ltr"}], "plain": "c"}""";
        assertSameGraph(read("a.jsonld", json), ":s :p 'a'@ar--rtl, 'b'@en--ltr ; :plain 'c'@ar .");
        assertThat(warnings).isEmpty();
    }
}
