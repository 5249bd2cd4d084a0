package dev.starlane.spark;

import dev.starlane.hdt.internal.Terms;
import java.io.ByteArrayOutputStream;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntFunction;

/** Terms in the form of {@link Terms}, in one array, which Spark serializes far faster than many. */
record TermList(byte[] text, int[] ends) implements Serializable {
    static TermList of(int count, IntFunction<byte[]> terms) {
        var text = new ByteArrayOutputStream();
        int[] ends = new int[count];
        for (int i = 0; i < count; i++) {
            text.writeBytes(terms.apply(i));
            ends[i] = text.size();
        }
        return new TermList(text.toByteArray(), ends);
    }

    int size() {
        return ends.length;
    }

    byte[] get(int index) {
        return Arrays.copyOfRange(text, start(index), ends[index]);
    }

    boolean isBlank(int index) {
        return Terms.isBlank(text, start(index), ends[index] - start(index));
    }

    boolean isLiteral(int index) {
        return Terms.isLiteral(text, start(index), ends[index] - start(index));
    }

    String string(int index) {
        return Terms.string(text, start(index), ends[index] - start(index));
    }

    private int start(int index) {
        return index == 0 ? 0 : ends[index - 1];
    }
}
