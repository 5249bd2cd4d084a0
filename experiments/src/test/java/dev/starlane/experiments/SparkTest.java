package dev.starlane.experiments;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starlane.experiments.internal.process.WorkDirectory;
import dev.starlane.experiments.internal.system.SparkCluster;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.shard.internal.ShardDirectory;
import dev.starlane.shard.internal.ShardMap;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.IntBinaryOperator;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** {@code ldf-spark} on a real standalone cluster. */
@Tag("external")
@Timeout(value = 10, unit = TimeUnit.MINUTES)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class SparkTest {
    private WorkDirectory work;
    private SparkCluster cluster;

    @BeforeAll
    void start(@TempDir Path directory) throws IOException {
        work = new WorkDirectory(directory, new PrintWriter(Writer.nullWriter()));
        cluster = new SparkCluster(work);
    }

    @AfterAll
    void stop() throws IOException {
        cluster.close();
        work.close();
    }

    @Test
    @Order(1)
    void aBadLineFailsTheJobByNameAndPublishesNothing() throws IOException {
        Path inputs = work.scratch();
        Files.writeString(inputs.resolve("good 100%.nt"), "<a:s> <a:p> <a:o> .\n");
        Files.writeString(inputs.resolve("poor.nt"), "<a:s> <a:p> <a:o> .\n<a:s> <a:p> .\n");
        Path parent = work.scratch();
        assertThatThrownBy(
                        () -> work.run(cluster.job("build", inputs, "--shards", 2, "--out", parent.resolve("shards"))))
                .hasMessageContaining("status 1")
                .hasMessageMatching("(?s).*\nldf-spark: [^\n]*poor.nt, line 2.*");
        assertThat(parent).isEmptyDirectory();
    }

    /** Each node of this ring has two neighbours that are neighbours too, and a step to those weighs four times the others. */
    @Test
    @Order(2)
    void walksAreStitchedFromRealEdgesWithTheirBias() throws IOException {
        int nodes = 200;
        Path data = Files.write(
                work.scratch().resolve("ring.nt"),
                IntStream.range(0, 2 * nodes)
                        .mapToObj(i -> "<a:" + i / 2 + "> <a:p> <a:" + (i / 2 + 1 + i % 2) % nodes + "> .\n<a:" + i / 2
                                + "> <a:q> \"text\" .")
                        .toList());
        Path out = work.scratch().resolve("walks");
        work.run(cluster.job(
                "walk", data, "--partitions", 3, "--walks", 40, "--length", 4, "-p", 100, "-q", 4, "--out", out));
        List<int[]> walks = Files.readAllLines(out.resolve("part-00000")).stream()
                .map(line -> Stream.of(line.split(" "))
                        .mapToInt(word -> Integer.parseInt(word.substring(2)))
                        .toArray())
                .toList();
        IntBinaryOperator distance = (a, b) -> Math.min(Math.floorMod(a - b, nodes), Math.floorMod(b - a, nodes));
        assertThat(walks)
                .hasSize(40 * nodes)
                .allMatch(walk -> walk.length == 4
                        && IntStream.range(0, 3)
                                .allMatch(step ->
                                        Set.of(1, 2).contains(distance.applyAsInt(walk[step], walk[step + 1]))));
        List<int[]> afterShortStep = walks.stream()
                .filter(walk -> distance.applyAsInt(walk[0], walk[1]) == 1)
                .toList();
        // Of the four ways on, two stay near (1 each), one goes far (1/4) and one goes back (1/100).
        assertThat((double) afterShortStep.stream()
                                .filter(walk -> distance.applyAsInt(walk[0], walk[2]) == 3)
                                .count()
                        / afterShortStep.size())
                .isBetween(0.25 / 2.26 - 0.02, 0.25 / 2.26 + 0.02);
    }

    @Test
    @Order(3)
    void buildsTheSameBytesAsOneMachineThoughAWorkerIsKilled() throws IOException {
        var random = new Random(1);
        Supplier<String> node =
                () -> random.nextBoolean() ? "_:n" + random.nextInt(3000) : "<a:é" + random.nextInt(3000) + ">";
        // A node that is only ever inside triple terms has no statement of its own, so it looks like all others of its
        // kind.
        Supplier<String> inner = () -> random.nextBoolean() ? node.get() : "_:inner" + random.nextInt(300);
        Supplier<String> object = () -> switch (random.nextInt(8)) {
            case 0 -> "<<( " + inner.get() + " <a:p> <<( " + inner.get() + " <a:p> " + inner.get() + " )>> )>>";
            case 1 -> "_:leaf" + random.nextInt(30_000);
            case 2, 3, 4 -> node.get();
            default -> "\"\\U0001F600" + random.nextInt(99) + "\"@en-GB" + (random.nextBoolean() ? "" : "--rtl");
        };
        Supplier<String> quads = () -> Stream.generate(() -> node.get() + " <a:p" + random.nextInt(9) + "> "
                        + object.get()
                        + List.of("", "", " <a:g>", " _:n1").get(random.nextInt(4)) + " .\n")
                .limit(20_000)
                .collect(Collectors.joining());
        Path inputs = work.scratch();
        Files.writeString(inputs.resolve("b.nq"), quads.get());
        Files.writeString(inputs.resolve("part-00000"), quads.get());
        Files.writeString(inputs.resolve("_SUCCESS"), "");
        try (var out = new GZIPOutputStream(
                Files.newOutputStream(Files.createDirectory(inputs.resolve("a")).resolve("z.nq.gz")))) {
            out.write(quads.get().getBytes(UTF_8));
        }
        Files.createSymbolicLink(inputs.resolve("latest"), inputs.resolve("a"));
        Path local = work.scratch();
        work.run(work.ldf(
                List.of(),
                "shard",
                inputs,
                "--method",
                "hash",
                "--shards",
                3,
                "--union-default-graph",
                "--out",
                local));
        Path out = work.scratch().resolve("shards");
        Path temporary = work.scratch();
        cluster.runLosingAWorker(
                "build",
                inputs,
                "--shards",
                3,
                "--split-bytes",
                200_000,
                "--union-default-graph",
                "--temp-dir",
                temporary,
                "--out",
                out);
        assertThat(out.resolve(ShardMap.FILE_NAME)).hasSameBinaryContentAs(local.resolve(ShardMap.FILE_NAME));
        // Opening checks every byte against the digests in the map.
        assertThat(new ShardDirectory(out).open(ShardMap.read(out)))
                .allMatch(store -> store.graphs().size() == 5, "a default graph, <a:g>, and each file's _:n1");
        assertThat(AtomicFiles.list(out.getParent())).containsExactly(out);
    }
}
