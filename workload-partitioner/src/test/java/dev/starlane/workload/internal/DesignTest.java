package dev.starlane.workload.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starlane.Progress;
import dev.starlane.StarlaneException;
import dev.starlane.family.internal.Workload;
import dev.starlane.rdf.internal.Input;
import dev.starlane.rdf.internal.ReadOptions;
import dev.starlane.shard.internal.ShardMap;
import dev.starlane.workload.internal.method.Job;
import dev.starlane.workload.internal.method.Linkage;
import dev.starlane.workload.internal.method.Placement;
import dev.starlane.workload.internal.method.ShardMethod;
import java.io.ByteArrayInputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a design knows before any shard is written. */
class DesignTest {
    @TempDir
    Path directory;

    private Job job(ShardSource source, ShardWorkspace workspace) {
        return new Job(source.whole(workspace), 3, Workload.NONE, Linkage.AVERAGE, false, 1);
    }

    private static ShardSource randomQuads() {
        var random = new Random(1);
        String text = Stream.generate(() -> "<a:n%d> <a:p%d> <a:n%d> %s .\n"
                        .formatted(
                                random.nextInt(60),
                                random.nextInt(5),
                                random.nextInt(90),
                                random.nextBoolean() ? "" : "<a:g" + random.nextInt(3) + ">"))
                .limit(2000)
                .collect(Collectors.joining());
        return new FileSource(
                List.of(Input.of("data.nq", new ByteArrayInputStream(text.getBytes(UTF_8)))),
                ReadOptions.DEFAULTS,
                false);
    }

    @ParameterizedTest
    @ValueSource(strings = {"hash", "range", "kway", "vertical"})
    void itsCountsAreThoseOfTheStoresThatAreWritten(String method) {
        try (var change = new ShardSwitch(directory, Progress.NONE);
                var workspace = new ShardWorkspace(directory, Progress.NONE)) {
            Design design = Design.of(ShardMethod.named(method), job(randomQuads(), workspace), 0, workspace);
            ShardMap written = change.write(design, ShardMap.localLocations(3), true, workspace)
                    .map();
            assertThat(design.layout().shards())
                    .usingRecursiveFieldByFieldElementComparatorIgnoringFields("namedGraphs")
                    .isEqualTo(written.layout().shards());
        }
    }

    @Test
    void aMethodThatRunsOutOfMemorySaysWhatToUseInstead() {
        try (var workspace = new ShardWorkspace(directory, Progress.NONE)) {
            Job job = job(randomQuads(), workspace);
            Supplier<Placement> tooLarge = () -> {
                throw new OutOfMemoryError();
            };
            assertThatThrownBy(() -> Design.of(ShardMethod.named("kway"), job, tooLarge, 0, workspace))
                    .isInstanceOf(StarlaneException.class)
                    .hasMessageContainingAll("kway needs memory in proportion to the graph", "-Xmx", "use hash");
        }
    }
}
