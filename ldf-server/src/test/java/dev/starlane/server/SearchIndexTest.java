package dev.starlane.server;

import static dev.starlane.server.SearchTest.found;
import static dev.starlane.server.SearchTest.json;
import static dev.starlane.server.SearchTest.settled;
import static dev.starlane.server.TestServer.get;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.jimfs.Configuration;
import com.google.common.jimfs.Jimfs;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.store.StoreBuilder;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermission;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** When the search index is built and deleted, and what happens without one. */
class SearchIndexTest {
    private Path directory;
    private Path temporary;

    @BeforeEach
    void makeDirectories(@TempDir Path root) throws IOException {
        directory = root;
        temporary = Files.createDirectory(root.resolve("temporary"));
    }

    private static String labels(String word, int count) {
        return IntStream.range(0, count)
                .mapToObj(i -> "<http://e/%s%d> <http://e/name> \"%s %d\" .\n".formatted(word, i, word, i))
                .collect(Collectors.joining());
    }

    private static List<Path> indexesIn(Path parent) {
        return AtomicFiles.list(parent).stream().filter(Files::isDirectory).toList();
    }

    private static void assertUnanswered(HttpResponse<String> response, int status, String state) {
        assertThat(response.statusCode()).isEqualTo(status);
        assertThat(json(response).path("ready").asBoolean(true)).isFalse();
        assertThat(json(response).path("state").asText()).isEqualTo(state);
        assertThat(json(response).has("results")).isFalse();
    }

    @Test
    void theIndexIsBuiltForTheFirstSearchFollowsTheDataAndGoesWithTheServer() throws IOException {
        try (var site = new TestServer(
                directory,
                labels("apple", 1),
                builder -> builder.spillDirectory(temporary).reloadInterval(Duration.ofMillis(20)))) {
            for (String page : List.of("", "/search", "/query")) {
                assertThat(get(site.url + page, "Accept", "text/html").statusCode())
                        .isEqualTo(200);
            }
            assertThat(temporary).isEmptyDirectory();
            assertThat(found(site.url, "q", "apple")).containsExactly("apple0");
            List<Path> first = indexesIn(temporary);
            assertThat(first).hasSize(1);

            Files.writeString(site.file, labels("pear", 1));
            TestServer.await(() -> get(site.url).body().contains("pear"));
            assertThat(found(site.url, "q", "apple")).isEmpty();
            assertThat(found(site.url, "q", "pear")).containsExactly("pear0");
            assertThat(indexesIn(temporary)).hasSize(1).doesNotContainAnyElementsOf(first);
        }
        assertThat(temporary).isEmptyDirectory();
    }

    @Test
    void searchingWritesNothingIntoTheStore() throws IOException {
        Path store = directory.resolve("store");
        StoreBuilder.create()
                .input(Files.writeString(directory.resolve("a.nt"), labels("apple", 1)))
                .build(store);
        try (var server =
                StarlaneServer.builder().port(0).dataset("data", store).start()) {
            List<Path> before = tree(store);
            assertThat(found(server.uri("data").toString(), "q", "apple")).containsExactly("apple0");
            assertThat(tree(store)).isEqualTo(before);
        }
    }

    private static List<Path> tree(Path root) throws IOException {
        try (Stream<Path> all = Files.walk(root)) {
            return all.sorted().toList();
        }
    }

    @Test
    void aSearchThatIsSwitchedOffSaysSo() throws IOException {
        try (var site = new TestServer(
                directory,
                labels("apple", 1),
                builder -> builder.spillDirectory(temporary).search(false))) {
            assertUnanswered(get(site.url + "/search?q=apple"), 404, "off");
            assertThat(get(site.url + "/search?q=apple", "Accept", "text/html").body())
                    .contains("switched off")
                    .doesNotContain("<form");
            assertThat(temporary).isEmptyDirectory();
        }
    }

    /** With no room, making the directory still succeeds; with a little, the build fails in the middle. */
    @ParameterizedTest
    @ValueSource(ints = {0, 16 << 10})
    void aFullDiskFailsOnlyTheSearchAndOnlyWhileItIsFull(int freeBytes) throws IOException {
        int size = 1 << 20;
        try (FileSystem disk = Jimfs.newFileSystem(Configuration.unix().toBuilder()
                        .setMaxSize(size)
                        .setBlockSize(1024)
                        .setAttributeViews("posix")
                        .build());
                var log = new CapturedLog()) {
            Path small = Files.createDirectory(disk.getPath("/tmp"));
            Path ballast = Files.write(disk.getPath("/ballast"), new byte[size - freeBytes]);
            try (var site =
                    new TestServer(directory, labels("apple", 2000), builder -> builder.spillDirectory(small))) {
                assertUnanswered(settled(site.url + "/search?q=apple"), 500, "failed");
                assertThat(log.text()).contains("search index of 'data'").containsAnyOf("disk space", "free space");
                assertThat(AtomicFiles.list(small)).isEmpty();
                assertThat(get(site.url).statusCode()).isEqualTo(200);

                Files.delete(ballast);
                TestServer.await(() -> get(site.url + "/search?q=apple").statusCode() == 200);
                assertThat(found(site.url, "q", "apple 1999")).containsExactly("apple1999");
            }
        }
    }

    @Test
    void whileTheIndexIsBuiltASearchSaysSoAndQueriesGoOn() throws IOException {
        try (FileSystem disk = Jimfs.newFileSystem(Configuration.unix().toBuilder()
                        .setAttributeViews("posix")
                        .build());
                var site = new TestServer(
                        directory, labels("apple", 1), builder -> builder.spillDirectory(disk.getPath("/work")))) {
            String url = site.url + "/search?q=apple";
            whileStalled(disk, () -> {
                CompletableFuture<HttpResponse<String>> page =
                        CompletableFuture.supplyAsync(() -> get(url, "Accept", "text/html"));
                assertUnanswered(get(url), 202, "building");
                assertThat(page.join().body()).contains("being built").doesNotContain("Nothing found");
                assertThat(TestServer.header(page.join(), "Refresh")).isEqualTo("1");
                assertThat(get(site.url).statusCode()).isEqualTo(200);
            });
            assertThat(found(site.url, "q", "apple")).containsExactly("apple0");
        }
    }

    /** Jimfs reads a new file's attributes under the lock that all other operations need. */
    private static void whileStalled(FileSystem disk, Runnable work) throws IOException {
        Files.createFile(disk.getPath("/stall"), new FileAttribute<Set<PosixFilePermission>>() {
            @Override
            public String name() {
                return "posix:permissions";
            }

            @Override
            public Set<PosixFilePermission> value() {
                work.run();
                return Set.of();
            }
        });
    }
}
