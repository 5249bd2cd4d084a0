package dev.starlane.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starlane.cli.windows.WindowsRules;
import dev.starlane.server.StarlaneServer;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** What {@link WindowsTest} does. A command's mappings outlast it here, as if its process were still running. */
@SuppressWarnings("try") // Some files are only held open.
final class WindowsScenarios {
    static final String PASSED = "passed";

    /** Enough triples for an HDT file that is mapped rather than read. */
    private static final int MAPPED = 600;

    enum Scenario {
        RULES_ARE_ENFORCED,
        BUILD,
        REBUILD,
        UPDATE,
        RELOAD,
        SAME_VERSION_UNDER_A_SERVER,
        EVICTION,
        EXPORT,
        STATIC_EXPORT,
        RESHARD
    }

    private final Path work;
    private final Path store;

    private WindowsScenarios(Path work) {
        this.work = work;
        this.store = work.resolve("store");
    }

    /** Writes each scenario's outcome into the directory that is the argument. */
    public static void main(String[] arguments) throws IOException {
        Path root = Path.of(arguments[0]);
        for (Scenario scenario : Scenario.values()) {
            String outcome = PASSED;
            try {
                var steps = new WindowsScenarios(Files.createDirectory(root.resolve(scenario.name())));
                steps.run(scenario);
                WindowsRules.endProcesses(steps.work);
                assertThat(InterruptedBuildTest.tree(root))
                        .noneMatch(file -> file.toString().contains(".starlane-tmp"));
            } catch (IOException | InterruptedException | RuntimeException | AssertionError e) {
                outcome = ExceptionUtils.getStackTrace(e);
            }
            Files.writeString(root.resolve(scenario + ".outcome"), outcome);
        }
    }

    private void run(Scenario scenario) throws IOException, InterruptedException {
        switch (scenario) {
            case RULES_ARE_ENFORCED -> rules();
            case BUILD -> build();
            case REBUILD -> rebuild();
            case UPDATE -> update();
            case RELOAD -> reload();
            case SAME_VERSION_UNDER_A_SERVER -> sameVersion();
            case EVICTION -> eviction();
            case EXPORT -> export();
            case STATIC_EXPORT -> staticExport();
            case RESHARD -> reshard();
        }
    }

    private static List<String> lines(int triples) {
        var random = new Random(triples);
        return IntStream.range(0, triples)
                .mapToObj(i -> "<x:s" + i / 3 + "> <x:p" + i % 3 + "> \""
                        + DigestUtils.sha512Hex(String.valueOf(random.nextLong()))
                                .repeat(4) + "\" .")
                .toList();
    }

    private Path data(int triples) throws IOException {
        return Files.write(work.resolve(triples + ".nt"), lines(triples));
    }

    private static void assertHolds(Path source, int triples) {
        assertThat(CommandRun.of("export", source).out().lines().sorted())
                .isEqualTo(lines(triples).stream().sorted().toList());
    }

    private static long rows(Object source, String pattern, Object... flags) {
        Object[] query = Stream.concat(
                        Stream.of("query", source, "--format", "tsv", "-q", "SELECT ?s {" + pattern + "}"),
                        Stream.of(flags))
                .toArray();
        return CommandRun.of(query).out().lines().count() - 1;
    }

    private static List<Path> named(Path directory, String ending) {
        return InterruptedBuildTest.tree(directory).stream()
                .filter(file -> file.toString().endsWith(ending))
                .toList();
    }

    private static StarlaneServer.Builder server(Path source) {
        return StarlaneServer.builder().dataset("d", source).port(0).shutdownGrace(Duration.ZERO);
    }

    private void rules() throws IOException {
        Path file = Files.writeString(Files.createDirectory(store).resolve("file"), "text");
        try (var channel = FileChannel.open(file)) {
            assertHeld(file);
            channel.map(FileChannel.MapMode.READ_ONLY, 0, 1);
        }
        assertHeld(file);
        assertThatThrownBy(() -> Files.writeString(file, "")).isInstanceOf(AccessDeniedException.class);
        WindowsRules.endProcesses(work);
        Files.delete(file);
    }

    private void assertHeld(Path file) throws IOException {
        Path other = data(1);
        assertThatThrownBy(() -> Files.delete(file)).isInstanceOf(AccessDeniedException.class);
        for (Path[] move : new Path[][] {{other, file}, {file, other}, {store, work.resolve("moved")}}) {
            assertThatThrownBy(() -> Files.move(move[0], move[1], StandardCopyOption.ATOMIC_MOVE))
                    .isInstanceOf(AccessDeniedException.class);
        }
    }

    private void build() throws IOException {
        CommandRun.of("build", data(MAPPED), "--out", store, "--materialize").out();
        Path hdt = named(store, "graph.hdt").get(0);
        assertThatThrownBy(() -> Files.delete(hdt)).hasMessageContaining("mapped");
        assertHolds(store, MAPPED);
        Path empty = Files.createDirectory(work.resolve("empty"));
        CommandRun.of("build", hdt, "--out", empty).out();
        assertHolds(empty, MAPPED);
        CommandRun.of("build", hdt, hdt, data(MAPPED), "--out", work.resolve("merged"))
                .out();
        assertHolds(work.resolve("merged"), MAPPED);
        for (int run = 0; run < 2; run++) {
            assertThat(CommandRun.withInput(Files.readAllBytes(hdt), "export", "-")
                            .out())
                    .hasLineCount(MAPPED);
        }
        Path bad = Files.writeString(work.resolve("bad.nt"), "<x:s> <x:p> .");
        assertThat(CommandRun.of("build", hdt, bad, "--out", work.resolve("failed"))
                        .status())
                .isOne();
        assertThat(work.resolve("failed")).doesNotExist();
    }

    private void rebuild() throws IOException {
        Path file = work.resolve("changing.nt");
        // The last returns to a version whose mapped file could not be deleted.
        for (int triples : List.of(MAPPED, MAPPED, MAPPED + 1, MAPPED)) {
            CommandRun.of("build", data(triples), "--out", store, "--materialize")
                    .out();
            assertHolds(store, triples);
            assertHolds(Files.write(file, lines(triples)), triples);
        }
        assertThat(named(store, "graph.hdt")).hasSize(2);
        WindowsRules.endProcesses(work);
        CommandRun.of("build", data(3), "--out", store).out();
        assertThat(named(store, "graph.hdt")).hasSize(1);
    }

    private void reload() throws IOException, InterruptedException {
        Path file = data(MAPPED);
        CommandRun.of("build", file, "--out", store).out();
        try (var server = server(store)
                .dataset("f", file)
                .reloadInterval(Duration.ofMillis(20))
                .start()) {
            for (int triples : List.of(MAPPED + 1, MAPPED)) {
                Files.write(file, lines(triples));
                CommandRun.of("build", file, "--out", store).out();
                for (String name : List.of("d", "f")) {
                    long deadline = System.nanoTime() + Duration.ofMinutes(1).toNanos();
                    while (rows(server.uri(name), "?s ?p ?o") != triples && System.nanoTime() < deadline) {
                        Thread.sleep(20);
                    }
                    assertThat(rows(server.uri(name), "?s ?p ?o", "--strategy", "ship"))
                            .isEqualTo(triples);
                }
                assertThat(ServeProcess.get(server.uri().resolve("health")).statusCode())
                        .isEqualTo(200);
            }
        }
    }

    private void update() throws IOException {
        CommandRun.of("build", data(MAPPED), "--out", store).out();
        WindowsRules.endProcesses(work);
        CommandRun.of("update", store, "--add", data(2 * MAPPED), "-q", "DELETE WHERE { ?s <x:p0> ?o }")
                .out();
        assertThat(CommandRun.of("export", store).out().lines()).hasSize(2 * MAPPED);
    }

    /** Without file keys, a small file that was replaced by its equal looks like one that was overwritten. */
    private void sameVersion() throws IOException {
        Path file = data(MAPPED);
        CommandRun.of("build", file, "--out", store).out();
        try (var server = server(store).reloadInterval(Duration.ofHours(1)).start()) {
            CommandRun.of("build", file, "--out", store).out();
            assertThat(rows(server.uri("d"), "?s ?p ?o", "--retry-for", 1)).isEqualTo(MAPPED);
        }
    }

    private void eviction() throws IOException {
        Path cache = work.resolve("client");
        CommandRun.of("build", data(MAPPED), "--out", store).out();
        // A partition takes about 16 kB, so either cache has room for one.
        Object[] flags = {"--strategy", "ship", "--cache-dir", cache, "--cache-size", 25_000};
        try (var server = server(store).partitionCacheBytes(25_000).start()) {
            assertThat(rows(server.uri("d"), "?s <x:p0> ?o", flags)).isEqualTo(MAPPED / 3);
            List<Path> first = named(work, ".hdt.zst");
            assertThat(first).hasSize(2);
            try (var one = FileChannel.open(first.get(0));
                    var other = FileChannel.open(first.get(1))) {
                assertThat(rows(server.uri("d"), "?s <x:p1> ?o", flags)).isEqualTo(MAPPED / 3);
                assertThat(first).allMatch(Files::exists);
            }
            assertThat(rows(server.uri("d"), "?s <x:p2> ?o", flags)).isEqualTo(MAPPED / 3);
            assertThat(first).noneMatch(Files::exists);
            assertThat(rows(server.uri("d"), "?s <x:p0> ?o", flags)).isEqualTo(MAPPED / 3);
        }
    }

    private void export() throws IOException {
        Path query = Files.writeString(work.resolve("answer.rq"), "CONSTRUCT WHERE { ?s ?p ?o }");
        for (int triples : List.of(MAPPED, MAPPED + 1)) {
            for (String name : List.of("out.hdt", "out.nt.gz")) {
                CommandRun.of("export", data(triples), "--out", work.resolve(name))
                        .out();
                assertHolds(work.resolve(name), triples);
            }
            CommandRun.of("query", data(triples), "-f", query, "--out-dir", work)
                    .out();
            assertHolds(work.resolve("answer.ttl"), triples);
        }
        CommandRun.of("export", work.resolve("out.hdt"), "--out", work.resolve("out.hdt"))
                .failed(1, "an input");
    }

    private void staticExport() throws IOException {
        Path site = work.resolve("site");
        Path fresh = work.resolve("fresh");
        CommandRun.of("export", data(MAPPED), "--static", site).out();
        Path downloaded = named(site, "all.hdt.zst").get(0);
        try (var download = FileChannel.open(downloaded)) {
            for (int triples : List.of(MAPPED, MAPPED + 1, MAPPED + 2)) {
                CommandRun.of("export", data(triples), "--static", site).out();
                UsersFilesTest.endGraceTimes(site);
            }
            assertThat(InterruptedBuildTest.tree(downloaded.resolveSibling(""))).containsExactly(downloaded);
        }
        CommandRun.of("export", data(MAPPED + 2), "--static", fresh).out();
        assertThat(named(fresh, ".zst"))
                .isNotEmpty()
                .allSatisfy(
                        file -> assertThat(site.resolve(fresh.relativize(file))).hasSameBinaryContentAs(file));
        assertThat(site.resolve("index.html")).hasSameBinaryContentAs(fresh.resolve("index.html"));
    }

    private void reshard() throws IOException {
        Path shards = work.resolve("shards");
        CommandRun.of("shard", data(4 * MAPPED), "--shards", 3, "--out", shards).out();
        for (int count : List.of(2, 3, 1)) {
            assertThat(rows(shards, "?s ?p ?o")).isEqualTo(4 * MAPPED);
            CommandRun.of("shard", shards, "--shards", count, "--out", shards).out();
        }
        WindowsRules.endProcesses(work);
        CommandRun.of("shard", data(4 * MAPPED), "--shards", 1, "--out", shards).out();
        assertHolds(shards.resolve("shard-0"), 4 * MAPPED);
        assertThat(named(shards, "graph.hdt")).hasSize(1);
    }
}
