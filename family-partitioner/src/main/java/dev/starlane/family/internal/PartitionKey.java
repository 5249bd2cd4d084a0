package dev.starlane.family.internal;

import dev.starlane.hdt.internal.Digests;
import dev.starlane.hdt.internal.Failures;
import it.unimi.dsi.fastutil.ints.IntImmutableList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Names a partition of one graph by what it holds: of the subjects that have all of some predicates, and perhaps a
 * class, the triples with those predicates. With no predicates it is the whole graph. Merged families, typed families
 * and vertical partitions are all of this form.
 *
 * @param predicates ascending indexes into the catalog's predicates
 * @param classIndex an index into the catalog's classes, or {@link #UNTYPED}
 * @param exact a base family: only the subjects with no other unpruned predicate, so such partitions are disjoint
 * @param slice which of the {@code slices} disjoint runs of those subjects, from 0; see {@link Slicing}
 */
public record PartitionKey(IntList predicates, int classIndex, boolean exact, int slice, int slices) {
    public static final int UNTYPED = -1;
    /** The most in a name that is sent to or from a server. A static export may have more. */
    public static final int MAX_SLICES = 4096;

    private static final Pattern NAME =
            Pattern.compile("(?:all|p([0-9][0-9.]*+))(?:-c([0-9]{1,9}))?(-x)?(?:-s([0-9]{1,4})of([0-9]{1,4}))?");

    public PartitionKey {
        predicates = new IntImmutableList(predicates);
        if (!ascending(predicates.toIntArray())
                || classIndex < UNTYPED
                || slice < 0
                || slice >= slices
                || (predicates.isEmpty() && (exact || classIndex != UNTYPED))) {
            throw new IllegalArgumentException("not a partition");
        }
    }

    /** The untyped partition of the subjects with at least these predicates, given in any order. */
    public static PartitionKey of(int... predicates) {
        return new PartitionKey(
                IntList.of(Arrays.stream(predicates).sorted().distinct().toArray()), UNTYPED, false, 0, 1);
    }

    /** Reads a {@link #name()}. Any other text, such as a second spelling of the same key, is bad input. */
    public static PartitionKey parse(String name) {
        Matcher parts = NAME.matcher(name);
        try {
            if (!parts.matches()) throw new IllegalArgumentException();
            int[] predicates = parts.group(1) == null
                    ? new int[0]
                    : Arrays.stream(parts.group(1).split("\\.", -1))
                            .mapToInt(Integer::parseInt)
                            .toArray();
            var key = new PartitionKey(
                    IntList.of(predicates),
                    number(parts.group(2), UNTYPED),
                    parts.group(3) != null,
                    number(parts.group(4), 0),
                    number(parts.group(5), 1));
            if (!key.name().equals(name) || key.slices > MAX_SLICES) throw new IllegalArgumentException();
            return key;
        } catch (IllegalArgumentException e) {
            throw Failures.badInput("'" + name + "' is not a partition name; one looks like p3.7-c2");
        }
    }

    private static int number(@Nullable String digits, int absent) {
        return digits == null ? absent : Integer.parseInt(digits);
    }

    static boolean ascending(int[] values) {
        for (int i = 0; i < values.length; i++) {
            if (values[i] <= (i == 0 ? -1 : values[i - 1])) return false;
        }
        return true;
    }

    public PartitionKey typed(int newClassIndex) {
        return new PartitionKey(predicates, newClassIndex, exact, slice, slices);
    }

    public PartitionKey baseFamily() {
        return new PartitionKey(predicates, classIndex, true, slice, slices);
    }

    /** The disjoint slices that together are this partition. */
    public List<PartitionKey> sliced(int count) {
        return IntStream.range(0, count)
                .mapToObj(i -> new PartitionKey(predicates, classIndex, exact, i, count))
                .toList();
    }

    /** The partition that this is a slice of. */
    public PartitionKey whole() {
        return new PartitionKey(predicates, classIndex, exact, 0, 1);
    }

    /** The name in URLs and plans, such as {@code p3.7-c2}. */
    public String name() {
        String base = predicates.isEmpty()
                ? "all"
                : predicates.intStream().mapToObj(Integer::toString).collect(Collectors.joining(".", "p", ""));
        return base
                + (classIndex == UNTYPED ? "" : "-c" + classIndex)
                + (exact ? "-x" : "")
                + (slices == 1 ? "" : "-s" + slice + "of" + slices);
    }

    /** The name with {@code .hdt}, or a digest of it where a file system would find it too long. */
    public String fileName() {
        String name = name();
        return (name.length() <= 200 ? name : "h" + Digests.of(name)) + ".hdt";
    }

    @Override
    public String toString() {
        return name();
    }
}
