package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.files.internal.TemporaryDirectory;
import dev.starlane.store.internal.Store;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.commons.io.file.PathUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Ends real build processes early, and looks at what they leave. */
@Timeout(300)
class InterruptedBuildTest {
    @TempDir
    Path directory;

    private Path data(String name, int subjects) throws IOException {
        var random = new Random(subjects);
        List<String> lines = IntStream.range(0, 4 * subjects)
                .mapToObj(i -> "<x:s" + i / 4 + "> <x:p" + random.nextInt(7) + "> \"" + random.nextLong() + "\" .")
                .toList();
        return Files.write(directory.resolve(name), lines);
    }

    static List<Path> tree(Path root) {
        List<Path> found = new ArrayList<>();
        for (File entry : Objects.requireNonNullElse(root.toFile().listFiles(), new File[0])) {
            found.add(entry.toPath());
            found.addAll(tree(entry.toPath()));
        }
        return found;
    }

    @Test
    void aKilledBuildLeavesTheOldStoreOrTheNewAndARerunCleansUp() throws Exception {
        Path oldData = data("old.nt", 10);
        Path newData = data("new.nt", 3000);
        String before = CommandRun.of("export", oldData).out();
        String after = CommandRun.of("export", newData).out();
        Path parent = Files.createDirectory(directory.resolve("stores"));
        Path store = parent.resolve("store");
        Object[] build = {"build", newData, "--out", store, "--materialize"};
        CommandRun.of(build).out();
        Set<Path> clean = Set.copyOf(tree(parent));
        var random = new Random(9);
        int unfinished = 0;
        for (int round = 0; round < 6; round++) {
            // In turn: a new store, another version, and the same version again.
            if (round % 3 == 0) PathUtils.deleteDirectory(store);
            if (round % 3 == 1) CommandRun.of("build", oldData, "--out", store).out();
            int files = tree(parent).size() + 1 + random.nextInt(round < 3 ? 8 : clean.size());
            Process process = new ProcessBuilder(CommandRun.process("256m", build))
                    .redirectError(ProcessBuilder.Redirect.DISCARD)
                    .start();
            try {
                while (process.isAlive() && tree(parent).size() < files) Thread.sleep(1);
            } finally {
                process.destroyForcibly().waitFor();
            }
            if (tree(parent).stream().anyMatch(TemporaryDirectory::isTemporary)) unfinished++;
            if (round % 3 != 0 || Files.exists(store)) {
                CommandRun left = CommandRun.of("export", store);
                assertThat(left.out().equals(after)
                                || (round % 3 == 1 && left.out().equals(before)))
                        .as("round %d", round)
                        .isTrue();
                assertThat(left.err()).as("nothing needed mending").isEmpty();
            }
            CommandRun.of(build).out();
            assertThat(Set.copyOf(tree(parent))).isEqualTo(clean);
        }
        assertThat(unfinished).isPositive();
    }

    @Test
    @DisabledOnOs(value = OS.WINDOWS, disabledReason = "It has no ulimit")
    void aFailingWriteOrAFullHeapLeavesTheOldStore() throws Exception {
        Path store = directory.resolve("store");
        CommandRun.of("build", data("old.nt", 10), "--out", store).out();
        String before = CommandRun.of("export", store).out();
        Path large = data("new.nt", 100_000);
        Set<Path> files = Set.copyOf(tree(directory));

        List<String> limited = new ArrayList<>(List.of("sh", "-c", "ulimit -f 4096; exec \"$@\"", "sh"));
        limited.addAll(CommandRun.process("256m", "build", large, "--out", store));
        assertThat(lastLineOfFailure(limited)).startsWith("ldf: Cannot write " + store);
        limited.subList(4, limited.size()).clear();
        limited.addAll(CommandRun.process("48m", "build", large, "--out", store, "--temp-dir", directory));
        assertThat(lastLineOfFailure(limited))
                .startsWith("ldf: Cannot write temporary data in " + directory + ": ")
                .endsWith("name another directory with --temp-dir");
        Path oneLiteral =
                Files.writeString(directory.resolve("new.nt"), "<x:s> <x:p> \"" + "x".repeat(30 << 20) + "\" .");
        assertThat(lastLineOfFailure(CommandRun.process("24m", "build", oneLiteral, "--out", store)))
                .startsWith("ldf: Out of memory");

        assertThat(CommandRun.of("export", store).out()).isEqualTo(before);
        assertThat(Set.copyOf(tree(directory))).isEqualTo(files);
    }

    @Test
    @DisabledOnOs(value = OS.WINDOWS, disabledReason = "It has no ulimit")
    void anUpdateThatIsKilledOrCannotWriteLeavesOneVersionWhole() throws Exception {
        Path store = directory.resolve("store");
        Path more = data("more.nt", 30_000);
        CommandRun.of("build", data("old.nt", 10), "--out", store).out();
        String before = CommandRun.of("export", store).out();
        Object[] update = {"update", store, "--add", more, "-q", "DELETE WHERE { ?s <x:p1> ?o }"};
        List<String> limited = new ArrayList<>(List.of("sh", "-c", "ulimit -f 1024; exec \"$@\"", "sh"));
        limited.addAll(CommandRun.process("256m", update));
        assertThat(lastLineOfFailure(limited)).startsWith("ldf: Cannot write ");
        // By then, the version between the two changes has been written.
        Process process = new ProcessBuilder(CommandRun.process("256m", update))
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        try {
            while (process.isAlive()
                    && tree(store).stream()
                                    .filter(file -> file.endsWith("starlane-manifest.json"))
                                    .count()
                            < 2) {
                Thread.sleep(1);
            }
        } finally {
            process.destroyForcibly().waitFor();
        }
        CommandRun left = CommandRun.of("export", store);
        CommandRun.of(update).out();
        assertThat(left.out()).isIn(before, CommandRun.of("export", store).out());
        assertThat(left.err()).as("nothing needed mending").isEmpty();
        assertThat(tree(store)).noneMatch(TemporaryDirectory::isTemporary);
    }

    @Test
    void aGraphLargerThanTheHeapBuildsToTheSameStore() throws Exception {
        Path large = data("large.nt", 300_000);
        assertThat(large.toFile().length()).isGreaterThan(48 << 20);
        Process process = new ProcessBuilder(
                        CommandRun.process("48m", "build", large, "--out", directory.resolve("tight")))
                .redirectErrorStream(true)
                .start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
        CommandRun.of("build", large, "--out", directory.resolve("roomy")).out();
        assertThat(Store.versionAt(directory.resolve("tight"))).isEqualTo(Store.versionAt(directory.resolve("roomy")));
    }

    private static String lastLineOfFailure(List<String> command) throws Exception {
        Process process = new ProcessBuilder(command).start();
        List<String> lines = new String(process.getErrorStream().readAllBytes(), UTF_8)
                .lines()
                .toList();
        assertThat(process.waitFor()).as("%s", lines).isEqualTo(1);
        assertThat(lines).allMatch(line -> line.startsWith("ldf: "));
        return lines.get(lines.size() - 1);
    }
}
