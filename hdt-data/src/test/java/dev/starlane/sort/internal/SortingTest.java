package dev.starlane.sort.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SortingTest {
    @TempDir
    Path directory;

    @Test
    void tuplesComeOutAsAStableSortGivesThemWhateverTheMemory() {
        for (int seed = 0; seed < 200; seed++) {
            var random = new Random(seed);
            int width = 1 + random.nextInt(6);
            int keyWidth = 1 + random.nextInt(width);
            int[] bounds = random.ints(width, 0, 31)
                    .map(bits -> Integer.MAX_VALUE >>> bits)
                    .toArray();
            List<int[]> tuples = Stream.generate(
                            () -> Arrays.stream(bounds).map(random::nextInt).toArray())
                    .limit(random.nextInt(1 << random.nextInt(13)))
                    .collect(Collectors.toCollection(ArrayList::new));
            try (var scratch = new Scratch(directory, 2048L << random.nextInt(12))) {
                var sorter = new TupleSorter(scratch, width, keyWidth);
                tuples.forEach(sorter::add);
                List<int[]> sorted = new ArrayList<>();
                for (TupleSorter.Cursor cursor = sorter.sorted(); cursor.next(); ) {
                    sorted.add(IntStream.range(0, width).map(cursor::get).toArray());
                }
                tuples.sort((left, right) -> Arrays.compare(left, 0, keyWidth, right, 0, keyWidth));
                assertThat(sorted.toArray()).as("seed %d", seed).isEqualTo(tuples.toArray());
            }
        }
    }

    @Test
    void aSpoolGivesBackWhatWasPutAcrossPagesAndItsPagesAreUsedAgain() {
        try (var scratch = new Scratch(directory, 1024)) {
            long firstRound = 0;
            for (int round = 0; round < 3; round++) {
                var spool = new Spool(scratch);
                long[] values =
                        new Random(1).longs(500).map(value -> value >>> value).toArray();
                for (long value : values) {
                    spool.putNumber(value);
                    spool.putInt((int) value);
                    spool.putLong(value);
                }
                for (Spool.Reader in : List.of(spool.read(), spool.drain())) {
                    for (long value : values) {
                        assertThat(List.of(in.getNumber(), in.getInt(), in.getLong()))
                                .isEqualTo(List.of(value, (int) value, value));
                    }
                    assertThat(in.hasMore()).isFalse();
                }
                if (round == 0) firstRound = scratch.diskBytes();
                assertThat(scratch.diskBytes()).isPositive().isEqualTo(firstRound);
            }
        }
        assertThat(directory).isEmptyDirectory();
    }
}
