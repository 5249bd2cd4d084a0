package dev.starlane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.Progress;
import dev.starlane.server.StarlaneServer;
import dev.starlane.store.internal.Sources;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.io.file.PathUtils;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** No command deletes or replaces a file that it neither wrote nor was told to write, nor any of its inputs. */
@Timeout(120)
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "uses links and POSIX modes")
class UsersFilesTest {
    private static final String SELECT = "SELECT (STR(COUNT(*)) AS ?n) { ?s ?p ?o }";
    private static final String CONSTRUCT = "CONSTRUCT { ?o ?p ?s } { ?s ?p ?o }";
    private static final String INPUT = "an input of this command";

    @TempDir
    Path work;

    private Path books;

    @BeforeEach
    void writeBooks() throws IOException {
        books = data("books.ttl", 30);
    }

    private Path data(String name, int triples) throws IOException {
        return Files.write(
                work.resolve(name),
                IntStream.range(0, triples)
                        .mapToObj(i -> "<x:s" + i / 2 + "> <x:p" + i % 3 + "> <x:s" + i + "> .")
                        .toList());
    }

    private Path write(String name, String text) throws IOException {
        return Files.writeString(
                Files.createDirectories(work.resolve(name).resolveSibling(""))
                        .resolve(Path.of(name).getFileName()),
                text);
    }

    private Map<Path, String> contents() throws IOException {
        Map<Path, String> digests = new TreeMap<>();
        for (Path file : InterruptedBuildTest.tree(work)) {
            digests.put(file, Files.isRegularFile(file) ? DigestUtils.sha256Hex(Files.readAllBytes(file)) : "");
        }
        return digests;
    }

    private void assertRefused(String words, Object... command) throws IOException {
        Map<Path, String> before = contents();
        CommandRun.of(command).failed(1, words);
        assertThat(contents()).isEqualTo(before);
    }

    private static Path find(Path directory, String name) {
        return InterruptedBuildTest.tree(directory).stream()
                .filter(file -> file.endsWith(name))
                .findFirst()
                .orElseThrow();
    }

    /** Puts files with likely names into a directory and all under it. */
    private static List<Path> plantEverywhere(Path root) throws IOException {
        List<Path> planted = new ArrayList<>();
        for (Path directory : Stream.concat(Stream.of(root), InterruptedBuildTest.tree(root).stream())
                .filter(Files::isDirectory)
                .toList()) {
            for (String name : List.of("notes.txt", "backup.tar.zst", "mine.hdt", "mine.hdt.zst", "mine/p0.hdt")) {
                Path file = directory.resolve(name);
                Files.createDirectories(file.resolveSibling(""));
                planted.add(Files.setLastModifiedTime(Files.writeString(file, "mine"), FileTime.fromMillis(0)));
            }
        }
        return planted;
    }

    /** Has the next export to a site delete the versions that are already replaced. */
    static void endGraceTimes(Path site) throws IOException {
        for (Path file : InterruptedBuildTest.tree(site)) {
            if (file.endsWith("replaced-at.txt")) Files.writeString(file, "2000-01-01T00:00:00Z");
        }
    }

    private static void assertKept(List<Path> planted) {
        assertThat(planted).isNotEmpty().allSatisfy(file -> assertThat(file).hasContent("mine"));
    }

    @Test
    void anAnswerReplacesOnlyTheFileItGoesTo() throws IOException {
        Path query = write("books.rq", SELECT);
        Map<Path, String> before = contents();
        for (Path source : List.of(books, work)) {
            CommandRun.of("query", source, "-f", query, "--out-dir", work).out();
            assertThat(work.resolve("books.tsv")).hasContent("?n\n\"30\"");
            assertThat(contents()).containsAllEntriesOf(before).hasSize(before.size() + 1);
        }
        Path other = data("other.nt", 2);
        CommandRun.of("query", other, "-f", work, "--out-dir", work).out();
        assertThat(work.resolve("books.tsv")).hasContent("?n\n\"2\"");
        assertThat(contents()).containsAllEntriesOf(before);
    }

    @Test
    void aQueryThatCannotStartDeletesNoData() throws IOException {
        Path other = data("other.nt", 2);
        write("books.tsv", "mine");
        assertRefused("Syntax error", "query", other, "-f", write("books.rq", "SELECT"), "--out-dir", work);
        assertRefused(
                "Syntax error", "query", other, "-f", work.resolve("books.rq"), "--out-dir", work, "--format", "ttl");
        assertRefused(
                "CONSTRUCT", "query", other, "-f", write("books.rq", SELECT), "--out-dir", work, "--format", "ttl");
        assertRefused(
                "boks.ttl", "query", work.resolve("boks.ttl"), "-f", write("books.rq", CONSTRUCT), "--out-dir", work);
    }

    @Test
    void noOutputTakesThePlaceOfAnInputUnderAnyName() throws IOException {
        Path query = write("books.rq", CONSTRUCT);
        Path soft = Files.createSymbolicLink(work.resolve("soft.ttl"), books);
        Path hard = Files.createLink(work.resolve("hard.ttl"), books);
        Path here = Files.createSymbolicLink(
                Files.createDirectory(work.resolve("sub")).resolve("up"), work.resolve("real"));
        Path inner =
                Files.copy(books, Files.createDirectory(work.resolve("real")).resolve("books.ttl"));
        for (Path source : List.of(books, soft, hard, work)) {
            assertRefused(INPUT, "query", source, "-f", query, "--out-dir", work);
            for (Path out : List.of(books, soft, hard, work.resolve("missing/../books.ttl"))) {
                assertRefused(INPUT, "export", source, "--out", out);
            }
            assertRefused(INPUT, "embed", source, "--out", books);
            assertRefused(INPUT, "embed", source, "--out", work.resolve("new.vec"), "--walks-out", books);
        }
        assertRefused(INPUT, "query", inner, "-f", query, "--out-dir", here);
        assertRefused(INPUT, "export", work.resolve("sub"), "--out", inner);
        assertRefused(INPUT, "query", books, "-f", write("q.tsv", SELECT), "--out-dir", work);
        assertRefused(
                "another output", "embed", books, "--out", work.resolve("real/v"), "--walks-out", here.resolve("v"));
    }

    @Test
    void noOutputTakesThePlaceOfAFileInAStoreThatIsRead() throws IOException {
        Path store = work.resolve("store");
        Path shards = work.resolve("shards");
        CommandRun.of("build", books, "--out", store).out();
        CommandRun.of("shard", books, "--shards", 2, "--out", shards).out();
        Path hdt = find(store, "graph.hdt");
        assertRefused(INPUT, "export", store, "--format", "nt", "--out", hdt);
        assertRefused(INPUT, "embed", store, "--out", store.resolve("starlane-manifest.json"));
        assertRefused(INPUT, "build", hdt, data("more.nt", 40), "--out", store);
        Path query = write("starlane-shards.rq", SELECT);
        assertRefused(INPUT, "query", shards, "-f", query, "--out-dir", shards, "--format", "json");
        Path linked = Files.createDirectory(work.resolve("linked"));
        Files.createSymbolicLink(linked.resolve("part.hdt"), find(shards, "graph.hdt"));
        assertRefused(INPUT, "shard", linked, "--shards", 1, "--out", shards);

        for (int run = 0; run < 2; run++) {
            CommandRun.of("export", store, "--out", store.resolve("dump.nt")).out();
        }
        CommandRun.of("build", store.resolve("dump.nt"), work.resolve("more.nt"), "--out", store)
                .out();
        assertThat(Files.readAllLines(store.resolve("dump.nt"))).hasSize(30);
    }

    @Test
    void noLogIsAppendedToWhatAServerReads() throws IOException {
        Path tokens = write("tokens", "secret");
        Path workload = write("workload.rq", SELECT);
        for (String log : List.of("--access-log", "--query-log")) {
            assertRefused(INPUT, "serve", "--port", 0, "d=" + books, log, books);
            assertRefused(INPUT, "serve", "--port", 0, books, "--token-file", "books=" + tokens, log, tokens);
        }
        assertRefused(INPUT, "serve", "--port", 0, books, "--workload", workload, "--access-log", workload);
    }

    @Test
    void aStaticExportKeepsAUsersFilesAndItsInput() throws IOException {
        Path site = work.resolve("site");
        CommandRun.of("export", books, "--static", site).out();
        Path firstVersion = find(site, "all.hdt.zst");
        assertRefused(INPUT, "export", firstVersion, "--static", site);
        List<Path> planted = plantEverywhere(site);
        planted.add(write("site/v/0123456789abcdef/notes.txt", "mine"));
        planted.add(write("site/.exporting/notes.txt", "mine"));
        Path unfinished = write("site/.exporting/v/new/0/slice0", "left by a killed export of the first release");
        for (int triples : List.of(5, 6)) {
            CommandRun.of("export", data("other.nt", triples), "--static", site).out();
            assertKept(planted);
            endGraceTimes(site);
        }
        assertThat(firstVersion).doesNotExist();
        assertThat(unfinished).doesNotExist();
    }

    @Test
    void aChangedSourceTakesOnlyItsOwnStoreFromTheCache() throws IOException {
        Path first = Sources.open(books, Progress.NONE).directory();
        List<Path> planted = plantEverywhere(first.resolveSibling(""));
        Path second = Sources.open(data("books.ttl", 5), Progress.NONE).directory();
        Files.delete(books);
        Sources.open(data("other.nt", 5), Progress.NONE);
        assertKept(planted);
        assertThat(InterruptedBuildTest.tree(first)).noneMatch(file -> file.endsWith("graph.hdt"));
        assertThat(second).doesNotExist();
        PathUtils.deleteDirectory(first.resolveSibling(""));
    }

    @Test
    void twoQueriesDoNotShareAnAnswerFile() throws IOException {
        write("queries/a.RQ", SELECT);
        write("queries/a.rq", "ASK {}");
        CommandRun run = CommandRun.of("query", books, "-f", work.resolve("queries"), "--out-dir", work);
        assertThat(run.status()).isEqualTo(1);
        assertThat(run.err()).contains("another output");
        assertThat(work.resolve("a.tsv")).hasContent("?n\n\"30\"");
    }

    @Test
    void aReplacedFileKeepsItsModeAndALinkItsTarget() throws IOException {
        Path query = write("out.rq", SELECT);
        Path out = write("out.table", "old");
        for (String mode : List.of("rw-------", "rw-rw-r--")) {
            for (Object[] command : List.of(
                    new Object[] {"export", books, "--format", "nt", "--out", out},
                    new Object[] {"embed", books, "--walks-out", out},
                    new Object[] {"query", books, "-f", query, "--out-dir", work, "--format", "table"})) {
                Files.setPosixFilePermissions(Files.writeString(out, "old"), PosixFilePermissions.fromString(mode));
                CommandRun.of(command).out();
                assertThat(out).content().isNotEqualTo("old");
                assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(out)))
                        .isEqualTo(mode);
            }
        }
        Path link = Files.createSymbolicLink(work.resolve("link.nt"), Path.of("not-yet.nt"));
        CommandRun.of("export", books, "--out", link).out();
        assertThat(link).isSymbolicLink();
        assertThat(Files.readAllLines(work.resolve("not-yet.nt"))).hasSize(30);
    }

    @Test
    void aRebuildKeepsAUsersFilesAnywhereInTheStore() throws IOException {
        Path store = work.resolve("store");
        CommandRun.of("build", books, "--out", store, "--materialize").out();
        Path oldHdt = find(store, "graph.hdt");
        List<Path> planted = plantEverywhere(store);
        planted.add(write("store/0123456789abcdef/notes.txt", "mine"));
        planted.add(write("store/.building/notes.txt", "mine"));
        planted.add(write(".fresh.building/notes.txt", "mine"));
        for (Path input : List.of(books, data("other.nt", 5))) {
            CommandRun.of("build", input, "--out", store).out();
            CommandRun.of("build", input, "--out", work.resolve("fresh")).out();
            assertKept(planted);
        }
        assertThat(oldHdt).doesNotExist();
        assertThat(CommandRun.of("export", store).out()).hasLineCount(5);
    }

    @Test
    void reshardingKeepsAUsersFilesAndStores() throws IOException {
        Path shards = work.resolve("shards");
        CommandRun.of("shard", books, "--shards", 3, "--out", shards).out();
        List<Path> planted = plantEverywhere(shards);
        CommandRun.of("build", data("other.nt", 5), "--out", shards.resolve("shard-4"))
                .out();
        for (int count : List.of(2, 4, 1)) {
            CommandRun.of("shard", shards, "--shards", count, "--out", shards).out();
            assertKept(planted);
            assertThat(shards.resolve("shard-" + (count == 4 ? 5 : count)).resolve("starlane-manifest.json"))
                    .doesNotExist();
            assertThat(CommandRun.of("query", shards, "-q", SELECT, "--format", "tsv")
                            .out())
                    .isEqualTo("?n\n\"30\"\n");
        }
        assertThat(shards.resolve("shard-3")).doesNotExist();
        assertRefused("shard-4 is not one of the shards", "shard", books, "--shards", 5, "--out", shards);
        write("shards/shard-3", "mine");
        assertRefused("shard-3 is not one of the shards", "shard", books, "--shards", 4, "--out", shards);
        assertThat(CommandRun.of("export", shards.resolve("shard-4")).out()).hasLineCount(5);
    }

    @Test
    void fullCachesEvictOnlyTheirOwnFiles() throws IOException {
        Path store = work.resolve("store");
        Path cache = work.resolve("cache");
        List<Path> first = new ArrayList<>();
        CommandRun.of("build", books, "--out", store).out();
        List<Path> planted = new ArrayList<>();
        try (var server = StarlaneServer.builder()
                .dataset("d", store)
                .partitionCacheBytes(1)
                .port(0)
                .start()) {
            for (int p = 0; p < 3; p++) {
                String query = "SELECT * { ?s <x:p" + p + "> ?o }";
                assertThat(CommandRun.of(
                                        "query",
                                        server.uri("d"),
                                        "-q",
                                        query,
                                        "--format",
                                        "tsv",
                                        "--strategy",
                                        "ship",
                                        "--cache-dir",
                                        cache,
                                        "--cache-size",
                                        900)
                                .out())
                        .hasLineCount(11);
                if (p > 0) continue;
                InterruptedBuildTest.tree(work).stream()
                        .filter(file -> file.toString().endsWith(".hdt.zst"))
                        .forEach(first::add);
                planted.addAll(plantEverywhere(cache));
                planted.addAll(plantEverywhere(store.resolve("cache")));
            }
        }
        assertKept(planted);
        assertThat(first).hasSize(2).noneMatch(Files::exists);
    }

    @Test
    void aCacheThatOutlivedItsStoreDoesNotBlockTheNextBuild() throws IOException {
        Path store = work.resolve("store");
        CommandRun.of("build", books, "--out", store).out();
        try (var server = StarlaneServer.builder().dataset("d", store).port(0).start()) {
            PathUtils.deleteDirectory(store);
            CommandRun.of(
                    "query",
                    server.uri("d"),
                    "-q",
                    SELECT,
                    "--strategy",
                    "ship",
                    "--cache-dir",
                    work.resolve("cache"),
                    "--retry-for",
                    1);
            write("store/cache/0123456789abcdef/0/p1.hdt.zst", "as a server of the first release leaves it");
            CommandRun.of("build", data("other.nt", 5), "--out", store).out();
        }
        assertThat(CommandRun.of("export", store).out()).hasLineCount(5);
        assertThat(store.resolve("cache/0123456789abcdef")).doesNotExist();
        write("theirs/cache/notes.txt", "mine");
        assertRefused("is not a store", "build", books, "--out", work.resolve("theirs"));
        write("shards/shard-1/cache/0123456789abcdef/0/p1.hdt.zst", "left by the server of a shard");
        CommandRun.of("shard", books, "--shards", 2, "--out", work.resolve("shards"))
                .out();
        assertThat(work.resolve("shards/shard-1/cache/0123456789abcdef")).doesNotExist();
    }
}
