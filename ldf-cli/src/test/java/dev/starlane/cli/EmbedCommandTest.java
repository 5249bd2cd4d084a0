package dev.starlane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.jena.graph.Node;
import org.apache.jena.riot.RDFParser;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code ldf embed}, on two groups of nodes that one edge links. */
class EmbedCommandTest {
    private static final int GROUP = 20;

    @TempDir
    Path directory;

    private Path data;
    private Path vectors;

    @BeforeEach
    void writeGraph() throws IOException {
        var random = new Random(1);
        var text = new StringBuilder(
                Clients.PREFIX + ":a0 :p :b0, 'text', :a0, [ :p :a1 ] . :alone :p 1 . :g { :b1 :p :é }");
        for (int edge = 0; edge < 10 * GROUP; edge++) {
            String group = edge % 2 == 0 ? ":a" : ":b";
            text.append(group + edge / 2 % GROUP + " :p " + group + random.nextInt(GROUP) + " .\n");
        }
        data = Files.writeString(directory.resolve("data.trig"), text);
        vectors = directory.resolve("data.vec");
    }

    private List<String> nearest(Path file, String iri) {
        return CommandRun.of("embed", file, "--nearest", iri, "--top", 5)
                .out()
                .lines()
                .toList();
    }

    @Test
    void everyLinkedIriGetsAVectorNearThoseOfItsGroup() throws IOException {
        CommandRun run =
                CommandRun.of("embed", data, "--dimensions", 16, "--partitions", 3, "--no-metis", "--out", vectors);
        assertThat(run.out()).isEmpty();
        assertThat(run.err()).contains("42 nodes", "built-in");
        List<String> lines = Files.readAllLines(vectors);
        assertThat(lines).hasSize(42).first().isEqualTo("41 16");
        assertThat(lines.subList(1, 42))
                .allMatch(line -> line.matches("http://e/([ab][0-9]+|é)( -?[0-9]+\\.[0-9]{6}){16}"));
        assertThat(nearest(vectors, "http://e/a7"))
                .hasSize(5)
                .allMatch(line -> line.matches("0\\.[0-9]{4}\thttp://e/a[0-9]+"))
                .isSortedAccordingTo(Comparator.reverseOrder());
        assertThat(nearest(vectors, "<http://e/b7>")).hasSize(5).noneMatch(line -> line.contains("/a"));
    }

    @Test
    void everyStepIsATripleAndTheSeedDecidesThem() {
        Object[] command = {
            "embed",
            data,
            "--partitions",
            4,
            "--walks",
            2,
            "--length",
            9,
            "-p",
            2,
            "-q",
            0.5,
            "--walks-out",
            "-",
            "--seed",
            5
        };
        String walks = CommandRun.of(command).out();
        Set<List<String>> links = new HashSet<>();
        Function<Node, String> word = node -> node.isBlank() ? "[]" : node.toString();
        RDFParser.source(data).toDatasetGraph().stream().forEach(quad -> {
            links.add(List.of(word.apply(quad.getSubject()), word.apply(quad.getObject())));
            links.add(List.of(word.apply(quad.getObject()), word.apply(quad.getSubject())));
        });
        assertThat(walks.lines()
                        .map(line -> List.of(line.replaceAll("_:\\w+", "[]").split(" "))))
                .hasSize(84)
                .allMatch(walk -> walk.size() == 9
                        && IntStream.range(0, 8).allMatch(step -> links.contains(walk.subList(step, step + 2))));
        assertThat(CommandRun.of(command).out()).isEqualTo(walks);
        command[command.length - 1] = 6;
        assertThat(CommandRun.of(command).out()).isNotEqualTo(walks);
    }

    @Test
    void linksAreTheSameInManyGraphsAsInOne() throws IOException {
        List<String> triples = IntStream.range(0, 2000)
                .mapToObj(i -> "<a:" + i + "> <a:p> <a:" + (i + 1) + ">")
                .toList();
        Path one = Files.write(
                directory.resolve("one.nt"),
                triples.stream().map(triple -> triple + " .").toList());
        Path many = Files.write(
                directory.resolve("many.nq"),
                triples.stream()
                        .map(triple -> triple + " <a:g" + triple.hashCode() + "> .")
                        .toList());
        Function<Path, String> walks =
                file -> CommandRun.of("embed", file, "--walks", 1, "--length", 3, "--no-metis", "--walks-out", "-")
                        .out();
        assertThat(walks.apply(many)).hasLineCount(2001).isEqualTo(walks.apply(one));
    }

    @Test
    void badInputNamesItsCauseAndLeavesTheOldFile() throws IOException {
        Files.writeString(vectors, "3 2\r\nx 1 0 \r\ny 1 1 \r\nz -1 0 \r\n");
        assertThat(nearest(vectors, "x")).containsExactly("0.7071\ty", "-1.0000\tz");
        CommandRun.of("embed", vectors, "--nearest", "w").failed(1, "no vector for w");
        CommandRun.of("embed", data, "--nearest", "x").failed(1, "word2vec's text format");
        CommandRun.of("embed", Files.writeString(directory.resolve("short.vec"), "3 2\nx 1 0\n"), "--nearest", "x")
                .failed(1, "1 vectors instead of 3");
        CommandRun.of("embed", Files.writeString(directory.resolve("cut.vec"), "2 2\nx 1 0\ny 1"), "--nearest", "x")
                .failed(1, "line 3");
        CommandRun.of("embed", Files.writeString(directory.resolve("nan.vec"), "2 1\nx 1\ny NaN"), "--nearest", "x")
                .failed(1, "line 3");
        CommandRun.of("embed", Files.writeString(directory.resolve("flat.nt"), "<a:s> <a:p> \"1\" ."), "--out", vectors)
                .failed(1, "nothing to walk");
        CommandRun.of("embed", data).failed(2, "--out");
        CommandRun.of("embed", data, "--out", vectors, "--dimensions", 0).failed(2, "dimensions");
        CommandRun.of("embed", data, "--out", vectors, "-q", "NaN").failed(2, "p and q");
        CommandRun.of("embed", data, "--out", vectors, "--method", "deepwalk", "-p", 2)
                .failed(2, "node2vec");
        assertThat(vectors).content().startsWith("3 2");
    }

    @Test
    @Tag("external")
    void gensimReadsTheFileAndFindsTheSameNeighbours() throws IOException, InterruptedException {
        CommandRun.of("embed", data, "--out", vectors).out();
        String script = "import sys; from gensim.models import KeyedVectors as K; "
                + "print(*[word for word, _ in K.load_word2vec_format(sys.argv[1]).most_similar('http://e/a7', topn=5)])";
        assertThat(ServeProcess.run(
                                directory,
                                List.of("/usr/bin/python3", "-W", "ignore", "-c", script, vectors.toString()))
                        .strip()
                        .split(" "))
                .containsExactlyElementsOf(nearest(vectors, "http://e/a7").stream()
                        .map(line -> line.split("\t")[1])
                        .toList());
    }
}
