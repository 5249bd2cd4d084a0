package dev.starlane.store.internal;

import dev.starlane.family.internal.PartitionLabels;
import dev.starlane.family.internal.Stamp;
import dev.starlane.hdt.internal.Digests;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Names a partition by what it holds, so that it has one name in all versions in which its triples are the same.
 *
 * @param label its table, a slash, and what {@link PartitionLabels} calls it there
 */
public record ContentName(String label, Stamp stamp) {
    /** A longer label fits no header or request line. */
    public static final int LONGEST_LABEL = 2000;

    public static final String LABEL = "[0-9A-Za-z_-]++/[0-9a-z.-]++";

    /** What {@link #fileName} gives. */
    public static final String FILE_NAME = "[0-9a-f]{16}-" + Stamp.PATTERN;

    private static final Pattern TEXT = Pattern.compile("(" + LABEL + ")/(" + Stamp.PATTERN + ")");

    /** Reads what {@link #toString} gives; empty for any other text. */
    public static Optional<ContentName> parse(String text) {
        Matcher parts = TEXT.matcher(text);
        return parts.matches() && parts.group(1).length() <= LONGEST_LABEL
                ? Optional.of(new ContentName(parts.group(1), Stamp.parse(parts.group(2))))
                : Optional.empty();
    }

    /** How the file names of all partitions with a label start. */
    public static String digestOf(String label) {
        return Digests.of(label).substring(0, 16);
    }

    /** The name in a cache, without a suffix. */
    public String fileName() {
        return digestOf(label) + "-" + stamp;
    }

    @Override
    public String toString() {
        return label + "/" + stamp;
    }
}
