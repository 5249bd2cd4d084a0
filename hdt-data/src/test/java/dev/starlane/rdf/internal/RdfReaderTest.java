package dev.starlane.rdf.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import dev.starlane.StarlaneException;
import dev.starlane.StarlaneException.Kind;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFLanguages;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.riot.RDFWriter;
import org.apache.jena.riot.system.ErrorHandlerFactory;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.util.IsoMatcher;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RdfReaderTest extends Reading {
    private static final String DATA = """
            @prefix : <http://example.org/> .
            :café :name "Café"@FR, "plain", "01"^^<http://www.w3.org/2001/XMLSchema#integer> ; :near [ :name "über" ] .
            :b :name "x" .
            """;
    private static final String GRAPHS = DATA + ":g { :b :near _:x . _:x :name \"named\" }";
    private static final Map<String, Lang> FORMATS = Map.of(
            "nt",
            Lang.NT,
            "nq",
            Lang.NQ,
            "ttl",
            Lang.TTL,
            "trig",
            Lang.TRIG,
            "rdf",
            Lang.RDFXML,
            "jsonld",
            Lang.JSONLD);
    private static final ReadOptions LENIENT = new ReadOptions(null, null, null, true, false, 1 << 20, 1 << 20);

    private static DatasetGraph jena(String text, Lang lang) {
        return RDFParser.fromString(text, lang)
                .errorHandler(ErrorHandlerFactory.errorHandlerExceptionOnError())
                .toDatasetGraph();
    }

    private static String sample(String extension) {
        Lang lang = FORMATS.get(extension);
        return RDFLanguages.isQuads(lang)
                ? RDFWriter.source(jena(GRAPHS, Lang.TRIG)).lang(lang).asString()
                : RDFWriter.source(jena(DATA, Lang.TTL).getDefaultGraph())
                        .lang(lang)
                        .asString();
    }

    private static byte[] compress(String method, byte[]... members) throws IOException {
        var file = new ByteArrayOutputStream();
        for (byte[] member : members) {
            try (OutputStream out = new CompressorStreamFactory().createCompressorOutputStream(method, file)) {
                out.write(member);
            }
        }
        return file.toByteArray();
    }

    @ParameterizedTest
    @ValueSource(strings = {"nt", "nq", "ttl", "trig", "rdf", "jsonld"})
    void aFileGivesTheSameDatasetHoweverItIsSavedOrNamed(String extension) throws IOException {
        String text = sample(extension);
        String name = "data." + extension;
        String clean = read(name, text);
        assertThat(IsoMatcher.isomorphic(jena(clean, Lang.NQ), jena(text, FORMATS.get(extension))))
                .isTrue();

        for (Charset charset : List.of(UTF_8, UTF_16LE, UTF_16BE, Charset.forName("UTF-32LE"))) {
            assertThat(read(name, ("\uFEFF" + text).getBytes(charset)))
                    .as("%s", charset)
                    .isEqualTo(clean);
        }
        assertThat(read(name, text.getBytes(UTF_16LE))).isEqualTo(clean);
        assertThat(read(name, text.replace("\n", "\r\n"))).isEqualTo(clean);
        assertThat(read(name, text.replace("\n", "\r"))).isEqualTo(clean);
        assertThat(read(
                        name,
                        "\n\n" + text.replace(" ", "\t").replace("\n", "\n\n").strip()))
                .isEqualTo(clean);
        for (String other :
                List.of("DATA.NT", "d.nq", "d.TTL", "d.trig", "d.rdf", "d.jsonld", "d.txt", "d", "d.hdt", "d.gz")) {
            assertThat(read(other, text)).as(other).isEqualTo(clean);
        }
        byte[] bytes = text.getBytes(UTF_8);
        for (String method : List.of("gz", "bzip2", "xz", "zstd")) {
            byte[] packed = compress(method, Arrays.copyOf(bytes, 50), Arrays.copyOfRange(bytes, 50, bytes.length));
            assertThat(read(name, packed)).as(method).isEqualTo(clean);
            for (int missing : new int[] {1, 5, 40}) {
                assertThatThrownBy(() -> read(name, Arrays.copyOf(packed, packed.length - missing)))
                        .as("%s less %d bytes", method, missing)
                        .hasMessageStartingWith(name + " is damaged");
            }
        }
        assertThat(warnings).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"nt", "nq", "ttl", "trig", "rdf", "jsonld"})
    void aCodePageIsNamedAsTheCauseOrReadWhenStated(String extension) throws IOException {
        String name = "data." + extension;
        String text = sample(extension);
        var stated = new ReadOptions(null, ISO_8859_1, null, false, false, 100, 100);
        assertThatThrownBy(() -> read(name, text.getBytes(ISO_8859_1)))
                .hasMessageMatching(name + ", line \\d+, column \\d+: the text is not valid UTF-8.*--encoding.*");
        assertThat(read(stated, input(name, text.getBytes(ISO_8859_1)))).isEqualTo(read(name, text));
        assertThat(read(stated, input(name, text.getBytes(UTF_8))))
                .as("UTF-8 stays UTF-8")
                .isEqualTo(read(name, text));
        assertThat(warnings).isEmpty();
    }

    @Test
    void aStatedEncodingAppliesOnlyToTheLinesThatAreNotUtf8() throws IOException {
        for (var sample : Map.of("windows-1252", "café €", "Shift_JIS", "日本語の表", "KOI8-R", "книга")
                .entrySet()) {
            Charset charset = Charset.forName(sample.getKey());
            var stated = new ReadOptions(null, charset, null, false, false, 100, 100);
            String first = "<x:a> <x:p> \"" + sample.getValue() + "\" .\n";
            String second = first.replace("x:a", "x:b");
            var joined = new ByteArrayOutputStream();
            joined.write(first.getBytes(UTF_8));
            joined.write("# more than is looked at first\n".repeat(5000).getBytes(UTF_8));
            joined.write(second.getBytes(charset));
            warnings.clear();
            assertThat(read(stated, input("a.nt", joined.toByteArray()))).isEqualTo(first + second);
            assertThat(warnings).singleElement().asString().startsWith("a.nt mixes UTF-8 and " + charset);
        }
        var wide = new ReadOptions(null, UTF_16LE, null, false, false, 100, 100);
        assertThat(read(wide, input("a.ttl", DATA.getBytes(UTF_8)))).isEqualTo(read("a.ttl", DATA));
    }

    @Test
    void soundJsonLdIsReadAsJenaReadsIt() throws IOException {
        String json = """
                {"@context": {"@vocab": "http://e/v#", "@base": "http://e/a/b", "@language": "EN", "@version": 1.1,
                  "x": "http://e/x%20/",
                  "id": "@id", "type": "@type", "link": {"@type": "@id"}, "kind": {"@type": "@vocab"}, "parent": {"@reverse": "child"},
                  "label": {"@container": "@language"}, "steps": {"@container": "@list"}, "byId": {"@container": "@id"},
                  "byKey": {"@container": "@index"}, "claim": {"@container": "@graph"}, "data": {"@type": "@json"}, "more": "@nest",
                  "my name": {"@id": "x:name", "@language": null}, "Book": {"@context": {"title": "x:title"}}},
                 "@graph": [
                  {"id": "../c?d#e", "type": ["Book", "x:Thing", "_:t"], "title": "A [1] 100% {\\"é\\"}\\n", "my name": "B", "link": ["", "#f", "_:t"],
                   "kind": "Novel", "parent": {"id": "x:p"}, "label": {"de": ["C", "D"], "@none": "E"}, "steps": [1, [2.5, true], {"n": 1e21}],
                   "byId": {"g": {"n": 5.0}}, "byKey": {"a b": "F"}, "claim": {"id": "h", "n": -0.001}, "data": {"b c": [1.0, "%"], "a": null},
                   "more": {"none": null, "empty": {"@list": []}, "n": {"@value": 3, "@type": "http://www.w3.org/2001/XMLSchema#double"}},
                   "@included": {"id": "i", "n": {"@set": [{"@value": "1", "@type": "x:unit"}]}}},
                  {"id": "j", "@graph": {"id": "k", "n": false}}]}
                """;
        String read = read("a.jsonld", json);
        assertThat(read.lines()).hasSizeGreaterThan(30);
        assertThat(IsoMatcher.isomorphic(jena(read, Lang.NQ), jena(json, Lang.JSONLD)))
                .as(read)
                .isTrue();
        assertThat(warnings).isEmpty();
    }

    @Test
    void xmlNamesItsOwnEncoding() throws IOException {
        String declared = "<?xml version='1.0' encoding='ISO-8859-1'?>\n" + sample("rdf");
        assertThat(read("a.rdf", declared.getBytes(ISO_8859_1))).contains("\"über\"");
    }

    @Test
    void mutatedLinesAreReadAsJenaReadsThem() throws IOException {
        List<String> lines = List.of(
                "<http://e/s> <http://e/p%20> <http://e/ö#o> <http://e/g> . # note",
                "_:a-1\t<http://e/p>\t\"t\\tq\\\"\\u00e9\\\\ \\U0001F600\"@en-GB _:g .",
                "<http://e/s><http://e/p>\"1\\u0000\"^^<http://www.w3.org/2001/XMLSchema#string>.",
                "<urn:s> <http://e/p> \"01\"^^<http://www.w3.org/2001/XMLSchema#int> .",
                "_:a <http://e/p> _:a .");
        String noise = "<>\"\\@^_:.-#% \tuU0aZ\0{";
        var random = new Random(1);
        int accepted = 0;
        for (int round = 0; round < 2000; round++) {
            var mutated = new StringBuilder(lines.get(round % lines.size()));
            int at = random.nextInt(mutated.length());
            mutated.replace(
                    at,
                    at + random.nextInt(2),
                    random.nextInt(4) == 0 ? "" : "" + noise.charAt(random.nextInt(noise.length())));
            String line = mutated.toString();
            // HDT would take a quote in these IRIs for the start or end of a literal, so they are refused.
            if (line.contains("<\"") || line.matches(".*\\^\\^<[^>]*\".*")) continue;
            // Jena refuses an underscore in a language tag, which is read as a hyphen.
            if (line.matches(".*\"@[a-zA-Z-]+_[^:].*")) continue;
            DatasetGraph expected;
            try {
                expected = jena(line, Lang.NQ);
            } catch (RuntimeException refused) {
                assertThatThrownBy(() -> read("a.nq", line)).as(line).hasMessageStartingWith("a.nq, line 1");
                continue;
            }
            assertThat(IsoMatcher.isomorphic(jena(read("a.nq", line), Lang.NQ), expected))
                    .as(line)
                    .isTrue();
            accepted++;
        }
        assertThat(accepted).isBetween(500, 1800);
    }

    @Test
    void linesLongerThanTheBufferAndOddCharactersSurvive() throws IOException {
        String text = "<x:s> <x:p> \"" + "é".repeat(400_000) + "\" .\n<x:t> <x:p> \"a\\u0000b 힣 \\u007F\" .\n";
        assertThat(read("a.nt", text)).isEqualTo(text);
        assertThat(read("a.ttl", text)).isEqualTo(text);
    }

    @Test
    void blankNodesAreSharedWithinAFileOnly() throws IOException {
        byte[] file = "_:x <x:p> \"1\" .\n_:x <x:p> \"2\" _:x .".getBytes(UTF_8);
        assertThat(read(ReadOptions.DEFAULTS, input("a.nq", file), input("b.nq", file))
                        .lines())
                .containsExactly(
                        "_:b1 <x:p> \"1\" .",
                        "_:b2 <x:p> \"1\" .",
                        "_:b1 <x:p> \"2\" _:b1 .",
                        "_:b2 <x:p> \"2\" _:b2 .");
        assertThat(read("a.ttl", "[] <x:p> _:genid0, _:0, _:b1 .").lines())
                .containsExactly("_:b1 <x:p> _:b2 .", "_:b1 <x:p> _:b3 .", "_:b1 <x:p> _:b4 .");
    }

    @Test
    void syntaxErrorsGiveFileLineAndColumn() {
        assertThatThrownBy(() -> read("a.nt", "<x:s> <x:p> 'a' .\r\n\r\n<x:s> <x:p> oops .\r\n<x:s> <x:p> \"b\" ."))
                .hasMessageStartingWith("a.nt, line 3, column 13: ");
        assertThatThrownBy(() -> read("a.ttl", DATA + ":a no:b :c ."))
                .hasMessageStartingWith("a.ttl, line 4, column 4: ");
        assertThatThrownBy(() -> read("a.ttl", DATA + ":a :b 12"))
                .as("cut short")
                .hasMessageStartingWith("a.ttl, line 4");
        assertThatThrownBy(() -> read("a.ttl", DATA + "<<( :a :b :c )>> :a :b ."))
                .hasMessageStartingWith("a.ttl, line 4");
        assertThatThrownBy(() -> read("a.ttl", DATA + ":a :b " + "[ :b ".repeat(200_000)))
                .hasMessageContaining("too deep");
        assertThatThrownBy(() -> read("a.rdf", "\n\n<a xmlns='x:'>\n<b></a>"))
                .hasMessageStartingWith("a.rdf, line 4, column");
        assertThatThrownBy(() -> read("a.jsonld", "{\"@id\": \"x:a\"}\n{\"@id\": \"x:b\"}"))
                .hasMessageStartingWith("a.jsonld, line 2, column");
    }

    @Test
    void flawedTermsAreKeptWithAWarning() throws IOException {
        String text = "<x:s> <x:p> \"many\"^^<http://www.w3.org/2001/XMLSchema#int> .\n<x:s> <x:p> <http://e/%zz> .\n";
        assertThat(read("a.nt", text)).isEqualTo(text);
        assertThat(warnings).hasSize(2);
        assertThat(warnings.get(0)).startsWith("a.nt, line 1").contains("many");
        assertThat(warnings.get(1)).startsWith("a.nt, line 2").contains("%zz");
        assertThat(read("a.jsonld", "{\"@id\": \"s\", \"x:p\": {\"@id\": \"http://e/%zz\"}}"))
                .isEqualTo("<http://example.org/base/s> <x:p> <http://e/%zz> .\n");
    }

    @Test
    void lenientReadingSkipsWholeBadLinesAndReportsEach() throws IOException {
        String text =
                "<x:a> <x:p> \"1\" .\n<x:b> <x:p> \"open .\n<x:c> <x:p> \"3\" .\n<x:d> <x:p> \"é\" .\n<x:e> <x:p> \"5\" .";
        assertThat(read(LENIENT, input("a.nt", text.getBytes(ISO_8859_1))).lines())
                .containsExactly("<x:a> <x:p> \"1\" .", "<x:c> <x:p> \"3\" .", "<x:e> <x:p> \"5\" .");
        assertThat(warnings).hasSize(3).endsWith("a.nt: skipped 2 bad statements");
        assertThat(warnings.get(1)).startsWith("a.nt, line 4, column 14");
    }

    @Test
    void lenientReadingSkipsWholeBadStatements() throws IOException {
        String text = """
                PREFIX : <x:>
                :a :p '''one. # two
                three''' . :b :p "lost" ;
                    no:p "too" .
                :c :p "open .
                :d :p "4" . # it's <fine.
                :e\\. :p "5" .""";
        assertThat(read(LENIENT, input("a.ttl", text.getBytes(UTF_8))).lines())
                .containsExactly("<x:a> <x:p> \"one. # two\\nthree\" .", "<x:d> <x:p> \"4\" .", "<x:e.> <x:p> \"5\" .");
        assertThat(warnings).hasSize(3).endsWith("a.ttl: skipped 2 bad statements");
        assertThat(warnings.get(0)).startsWith("a.ttl, line 4, column 5").endsWith("(skipped lines 3 to 4)");
        assertThat(read(LENIENT, input("a.trig", GRAPHS.getBytes(UTF_8)))).isEqualTo(read("a.trig", GRAPHS));
    }

    @Test
    void limitsAreEnforced() throws IOException {
        var tight = new ReadOptions(null, null, null, true, false, 10, 1000);
        assertThat(read(tight, input("a.nt", "<x:s> <x:p> \"0123456789\"@en .".getBytes(UTF_8))))
                .contains("0123456789");
        for (String name : List.of("a.nt", "a.ttl")) {
            for (int length : new int[] {11, 3 << 20}) {
                byte[] file = ("<x:s> <x:p> \"" + "a".repeat(length) + "\" .").getBytes(UTF_8);
                assertThatThrownBy(() -> read(tight, input(name, file)))
                        .hasMessageContainingAll(name + ", line 1", "--max-literal-size");
            }
        }
        assertThatThrownBy(() -> read(
                        tight, input("a.nt.gz", compress("gz", "\n".repeat(2000).getBytes(UTF_8)))))
                .hasMessageContaining("decompresses to more than the limit of 1000 bytes");
    }

    @Test
    void nothingIsFetchedUnlessAllowed() throws IOException {
        var requests = new AtomicInteger();
        HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        server.createContext("/", exchange -> {
            requests.incrementAndGet();
            byte[] context = "{\"@context\": {\"name\": \"x:name\"}}".getBytes(UTF_8);
            exchange.getResponseHeaders().add("Content-Type", "application/ld+json");
            exchange.sendResponseHeaders(200, context.length);
            exchange.getResponseBody().write(context);
            exchange.close();
        });
        server.start();
        try {
            String url = "http://127.0.0.1:" + server.getAddress().getPort() + "/context";
            String json = "{\"@context\": \"" + url + "\", \"@id\": \"x:a\", \"name\": \"A\"}";
            String xml = "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>"
                    + "<rdf:Description rdf:about='x:a'><rdf:value>%s</rdf:value></rdf:Description></rdf:RDF>";
            String entity = "<!DOCTYPE r [<!ENTITY e SYSTEM '" + url + "'>]>" + xml.formatted("&e;");
            for (String text : List.of(json, entity)) {
                assertThatThrownBy(() -> read("a", text))
                        .isInstanceOfSatisfying(
                                StarlaneException.class,
                                e -> assertThat(e.kind()).isEqualTo(Kind.REFUSED));
            }
            assertThat(read("a.rdf", "<!DOCTYPE r SYSTEM '" + url + "' [<!ENTITY e 'inner'>]>" + xml.formatted("&e;")))
                    .contains("\"inner\"");
            assertThat(requests).hasValue(0);
            var allowed = new ReadOptions(null, null, null, false, true, 100, 100);
            assertThat(read(allowed, input("a.jsonld", json.getBytes(UTF_8)))).isEqualTo("<x:a> <x:name> \"A\" .\n");
        } finally {
            server.stop(0);
        }
    }

    @Test
    void textFilesAreDecodedLikeData() throws IOException {
        Path file = Files.write(directory.resolve("a query"), compress("gz", "\uFEFFASK { \"é\" }".getBytes(UTF_16BE)));
        assertThat(TextFiles.read(file, null)).isEqualTo("ASK { \"é\" }");
        byte[] legacy = "a\r\nbé".getBytes(ISO_8859_1);
        assertThat(TextFiles.read("q", new ByteArrayInputStream(legacy), ISO_8859_1))
                .isEqualTo("a\r\nbé");
        assertThatThrownBy(() -> TextFiles.read("q", new ByteArrayInputStream(legacy), null))
                .hasMessageStartingWith("q, line 2, column 2");
        assertThatThrownBy(() -> TextFiles.read(directory.resolve("none"), null))
                .hasMessageContaining("no such file");
    }
}
