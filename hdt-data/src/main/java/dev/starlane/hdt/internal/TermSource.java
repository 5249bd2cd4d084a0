package dev.starlane.hdt.internal;

import java.util.Arrays;
import org.apache.jena.graph.Node;

/** Decodes term IDs into a buffer that the next call overwrites. For one thread. */
public interface TermSource {
    /** Decodes a term, in the form of {@link Terms}, to the start of {@link #bytes()} and returns its length. */
    int read(int id);

    /** The buffer. Ask again after each read, as it may have grown. */
    byte[] bytes();

    default byte[] term(int id) {
        int length = read(id);
        return Arrays.copyOf(bytes(), length);
    }

    /** Compares terms of two different sources in dictionary order. */
    static int compare(TermSource left, int leftId, TermSource right, int rightId) {
        int leftLength = left.read(leftId);
        int rightLength = right.read(rightId);
        return Arrays.compareUnsigned(left.bytes(), 0, leftLength, right.bytes(), 0, rightLength);
    }

    default Node node(int id) {
        int length = read(id);
        return Terms.decode(bytes(), 0, length);
    }
}
