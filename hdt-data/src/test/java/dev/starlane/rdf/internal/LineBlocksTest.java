package dev.starlane.rdf.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starlane.Progress;
import dev.starlane.encode.internal.DatasetBuffer;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;

/** However a file is cut into ranges, each line is read once. */
class LineBlocksTest {
    private static Input input(String name, byte[] bytes) {
        return new Input(name, "http://e/", bytes.length, () -> new ByteArrayInputStream(bytes));
    }

    private static List<String> objects(LineBlocks blocks) throws IOException {
        List<String> objects = new ArrayList<>();
        DatasetBuffer buffer =
                DatasetBuffer.forwarding((graph, subject, predicate, object) -> objects.add(new String(object, UTF_8)));
        try (blocks) {
            for (boolean more = true; more; ) more = blocks.next(buffer);
        }
        return objects;
    }

    private static LineBlocks range(byte[] bytes, int from, int to) throws IOException {
        return LineBlocks.range(
                input("a.nt", bytes),
                Syntax.N_TRIPLES,
                at -> new ByteArrayInputStream(bytes, (int) at, bytes.length),
                from,
                Math.min(to, bytes.length),
                Progress.NONE);
    }

    @Test
    void rangesOfAnySizeCoverEachLineOnce() throws IOException {
        var random = new Random(1);
        for (int round = 0; round < 200; round++) {
            List<String> expected = IntStream.range(0, 1 + random.nextInt(8))
                    .mapToObj(i -> i % 2 == 0 ? "_:x" + i : "\"é" + i + "\"")
                    .toList();
            List<String> breaks = List.of("\n", "\r\n", "\r", "\n\n", " # note\n");
            String text = expected.stream()
                    .map(object -> "<a:s> <a:p> " + object + " ." + breaks.get(random.nextInt(breaks.size())))
                    .collect(Collectors.joining());
            byte[] bytes = (round % 2 == 0 ? text : text.stripTrailing()).getBytes(UTF_8);
            int size = 1 + random.nextInt(40);
            List<String> read = new ArrayList<>();
            for (int from = 0; from < bytes.length; from += size) read.addAll(objects(range(bytes, from, from + size)));
            assertThat(read).as("%s by %d", text, size).isEqualTo(expected);
        }
    }

    @Test
    void onlyPlainUtf8IsSplit() throws IOException {
        String text = "<a:s> <a:p> \"é\" .\n";
        var packed = new ByteArrayOutputStream();
        try (var out = new GZIPOutputStream(packed)) {
            out.write(text.getBytes(UTF_8));
        }
        assertThat(LineBlocks.Kind.of(input("a.nt", text.getBytes(UTF_8))).splittable())
                .isTrue();
        for (byte[] bytes : List.of(
                packed.toByteArray(), text.getBytes(StandardCharsets.UTF_16), ("\uFEFF" + text).getBytes(UTF_8))) {
            LineBlocks.Kind kind = LineBlocks.Kind.of(input("a.nt", bytes));
            assertThat(kind.splittable()).isFalse();
            assertThat(objects(LineBlocks.whole(input("a.nt", bytes), kind.syntax(), Progress.NONE)))
                    .containsExactly("\"é\"");
        }
    }

    @Test
    void faultsNameTheFileAndThePlace() {
        byte[] bytes = "<a:s> <a:p> <a:o> .\n<a:s> <a:p> <a:o> .\n<a:s> <a:p> .\n".getBytes(UTF_8);
        assertThatThrownBy(() -> objects(range(bytes, 0, 99))).hasMessageStartingWith("a.nt, line 3");
        assertThatThrownBy(() -> objects(range(bytes, 5, 99))).hasMessageStartingWith("a.nt after byte 5, line 2");
        assertThatThrownBy(() -> LineBlocks.Kind.of(input("a.ttl", "@prefix : <a:> .\n:s :p :o .".getBytes(UTF_8))))
                .hasMessageContaining("a.ttl is not N-Triples");
    }
}
