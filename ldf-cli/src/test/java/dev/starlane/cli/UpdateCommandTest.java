package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.store.internal.Store;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.commons.io.file.PathUtils;
import org.apache.commons.lang3.ArrayUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class UpdateCommandTest {
    @TempDir
    Path directory;

    private Path file(String name, String text) throws IOException {
        return Files.writeString(directory.resolve(name), text);
    }

    private Path store(String triples) throws IOException {
        Path store = directory.resolve("store");
        CommandRun.of("build", file("data.nt", triples), "--out", store).out();
        return store;
    }

    @Test
    void everyKindOfChangeGoesIntoOneVersionAndIsReported() throws IOException {
        Path store = store("<x:a> <x:p> \"old\" .\n<x:a> <x:p> \"kept\" .\n");
        Path load = file("load.ttl", "<x:c> <x:p> 'loaded' .");
        Object[] update = {
            "update",
            store,
            "--add",
            file("new.ttl", "<x:b> <x:p> 'new' ."),
            "--remove",
            "-",
            "--patch",
            file("changes.rdfp", "A <x:b> <x:p> \"patched\" <x:g> ."),
            "-f",
            file("request.ru", "LOAD <load.ttl> ; INSERT { ?s <x:q> ?o } WHERE { GRAPH <x:g> { ?s ?p ?o } }"),
            "--allow-load",
            load
        };
        byte[] old = "<x:a> <x:p> \"old\" .".getBytes(UTF_8);
        String before = CommandRun.of("export", store).out();
        assertThat(CommandRun.withInput(old, ArrayUtils.add(update, "--dry-run"))
                        .err())
                .isEqualTo("ldf: Would update " + store + ": 4 to add, 1 to remove\n");
        assertThat(CommandRun.of("export", store).out()).isEqualTo(before);
        assertThat(CommandRun.withInput(old, update).err())
                .isEqualTo("ldf: Updated " + store + ": 4 added, 1 removed\n");
        assertThat(CommandRun.of("export", store).out().lines())
                .containsExactly(
                        "<x:a> <x:p> \"kept\" .",
                        "<x:b> <x:p> \"new\" .",
                        "<x:b> <x:q> \"patched\" .",
                        "<x:c> <x:p> \"loaded\" .",
                        "<x:b> <x:p> \"patched\" <x:g> .");
    }

    @Test
    void mistakesAreNamed() throws IOException {
        Path store = store("<x:a> <x:p> \"1\" .\n");
        CommandRun.of("update", store).failed(2, "Name a change");
        CommandRun.of("update", store, "--add", "-", "--patch", "-").failed(2, "only once");
        CommandRun.of("update", store, "-q", "SELECT * {}")
                .failed(1, "Syntax error in the update", "'SELECT'", "line 1");
        CommandRun.of("update", store, "--add", directory.resolve("none.nt")).failed(1, "none.nt");
        CommandRun.of("update", directory.resolve("data.nt"), "-q", "CLEAR ALL")
                .failed(1, "is not a store", "ldf build");
    }

    @Test
    void aRunningServerTakesUpEachVersionWithoutFailingARequestAndLogsIt() throws Exception {
        Path store = store("<x:a> <x:is> \"0\" .\n<x:b> <x:is> \"0\" .\n");
        try (var server = new ServeProcess(directory, "256m", "d=" + store, "--reload-interval", 0.05)) {
            URI values = server.root.resolve(
                    "d/sparql?query=" + URLEncoder.encode("SELECT DISTINCT ?n { ?s <x:is> ?n }", UTF_8));
            for (int version = 1; version <= 3; version++) {
                String request = "DELETE { ?s ?p ?o } INSERT { ?s ?p '" + version + "' } WHERE { ?s ?p ?o }";
                var update = CompletableFuture.supplyAsync(
                        () -> CommandRun.of("update", store, "-q", request).out());
                String next = "n\r\n" + version + "\r\n";
                for (String seen = ""; !seen.equals(next); ) {
                    seen = ServeProcess.get(values, "Accept", "text/csv").body();
                    assertThat(seen).isIn("n\r\n" + (version - 1) + "\r\n", next);
                    if (update.isDone()) update.join();
                }
                update.join();
            }
            String line =
                    "The dataset 'd' is now version " + Store.versionAt(store).orElseThrow();
            while (!server.output().contains(line)) Thread.sleep(10);
            assertThat(server.output()).doesNotContain("WARN");
        }
    }

    @Test
    void aStoreOfFormatOneKeepsAllThatItHad() throws IOException {
        Path store = directory.resolve("store");
        PathUtils.copyDirectory(
                Path.of(
                        System.getProperty("starlane.root"),
                        "family-partitioner/src/test/resources/store-format-1/store"),
                store);
        List<String> expected =
                new ArrayList<>(CommandRun.of("export", store).out().lines().toList());
        expected.add("<x:a> <x:p> <x:b> <x:g> .");
        CommandRun.of("update", store, "-q", "INSERT DATA { GRAPH <x:g> { <x:a> <x:p> <x:b> } }")
                .out();
        assertThat(CommandRun.of("export", store).out().lines()).containsExactlyInAnyOrderElementsOf(expected);
        assertThat(Store.open(store).quads()).isPresent();
    }
}
