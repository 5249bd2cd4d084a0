package dev.starlane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.client.StarlaneClient;
import dev.starlane.cost.Strategy;
import dev.starlane.server.StarlaneServer;
import dev.starlane.store.internal.StoreFiles;
import java.math.BigInteger;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Kills a real server while it writes partitions, and asks the next one for the same. */
@Timeout(300)
class InterruptedCutTest {
    private static final int SUBJECTS = 30_000;
    private static final List<String> STARS = List.of(
            "<x:p0> ?a; <x:p1> ?b", "<x:p1> ?a; <x:p2> ?b", "<x:p0> ?a; <x:p2> ?b", "<x:p0> ?a; <x:p1> ?b; <x:p2> ?c");

    @TempDir
    Path directory;

    @Test
    void aKilledCutLeavesTheStoreWholeAndIsDoneAgain() throws Exception {
        var random = new Random(3);
        Path data = Files.write(
                directory.resolve("data.nt"),
                IntStream.range(0, 3 * SUBJECTS)
                        .mapToObj(i -> "<x:s" + i / 3 + "> <x:p" + i % 3 + "> \"" + random.nextLong() + "\" .")
                        .toList());
        Path store = directory.resolve("store");
        CommandRun.of("build", data, "--out", store).out();
        String whole = CommandRun.of("export", store).out();
        int killedInMidWrite = 0;
        for (int round = 0; round < 3; round++) {
            StoreFiles.clearCache(store);
            long finished = random.nextInt(STARS.size());
            try (var server = new ServeProcess(directory, "256m", store)) {
                CompletableFuture<Void> asking = CompletableFuture.runAsync(() -> askForAll(server));
                while (!asking.isDone() && !(cached(store, ".zst") >= finished && cached(store, ".part") > 0)) {
                    Thread.onSpinWait();
                }
                server.process.destroyForcibly().waitFor();
                asking.exceptionally(serverGone -> null).join();
            }
            if (cached(store, ".part") > 0) killedInMidWrite++;
            CommandRun left = CommandRun.of("export", store);
            assertThat(left.out().equals(whole) && left.err().isEmpty()).isTrue();
            try (var server =
                    StarlaneServer.builder().dataset("store", store).port(0).start()) {
                askForAll(server.uri("store"));
            }
        }
        assertThat(killedInMidWrite).isPositive();
    }

    @Test
    @Timeout(120)
    @DisabledOnOs(value = OS.WINDOWS, disabledReason = "It has no ulimit")
    void aCutThatCannotBeWrittenIsSentFromMemoryAndLeavesNothing() throws Exception {
        var random = new Random(4);
        Path store = directory.resolve("store");
        // Beyond the limit on file size, which must still let Java unpack its native libraries.
        Path data = Files.write(
                directory.resolve("data.nt"),
                IntStream.range(0, 20)
                        .mapToObj(i ->
                                "<x:s" + i + "> <x:p> \"" + new BigInteger(2_000_000, random).toString(32) + "\" .")
                        .toList());
        CommandRun.of("build", data, "--out", store).out();
        int port = LoopbackServer.freePort();
        List<String> limited = new ArrayList<>(List.of("sh", "-c", "ulimit -f 4096; exec \"$@\"", "sh"));
        limited.addAll(CommandRun.process("256m", "serve", store, "--port", port));
        try (var server = ServerProcess.start(new ProcessBuilder(limited), port, directory.resolve("log"))) {
            Object[] count = {
                "query",
                server.uri("/store"),
                "-q",
                "SELECT (COUNT(*) AS ?n) { ?s <x:p> ?o }",
                "--format",
                "csv",
                "--cache-dir",
                directory.resolve("client"),
                "--strategy",
                "ship"
            };
            assertThat(CommandRun.of(count).out()).isEqualTo("n\r\n20\r\n");
            while (!Files.readString(directory.resolve("log")).contains("cannot store its partitions")) {
                Thread.sleep(50);
            }
            assertThat(cached(store, "")).isZero();
            count[count.length - 1] = "spf";
            assertThat(CommandRun.of(count).out()).isEqualTo("n\r\n20\r\n");
        }
    }

    private static void askForAll(ServeProcess server) {
        askForAll(server.root.resolve("store"));
    }

    private static void askForAll(URI dataset) {
        try (var client = StarlaneClient.builder()
                .source(dataset)
                .strategy(Strategy.SHIP)
                .memoryCacheBytes(0)
                .retryFor(Duration.ZERO)
                .build()) {
            for (String star : STARS) {
                assertThat(client.select("SELECT ?s { ?s " + star + " }").stream()
                                .count())
                        .isEqualTo(SUBJECTS);
            }
        }
    }

    private static long cached(Path store, String ending) {
        return InterruptedBuildTest.tree(store.resolve("cache")).stream()
                .filter(file -> !Files.isDirectory(file) && file.toString().endsWith(ending))
                .count();
    }
}
