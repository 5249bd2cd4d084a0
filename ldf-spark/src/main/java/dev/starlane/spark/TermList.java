package dev.starlane.spark;

import dev.starlane.encode.internal.DatasetBuffer;
import dev.starlane.hdt.internal.TermTable;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleTerms;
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

    Terms.Kind kind(int index) {
        return Terms.kind(text, start(index), ends[index] - start(index));
    }

    boolean isResource(int index) {
        return kind(index) == Terms.Kind.IRI || kind(index) == Terms.Kind.BLANK_NODE;
    }

    boolean hasBlankNode(int index) {
        return TripleTerms.hasBlankNode(text, start(index), ends[index] - start(index));
    }

    int hash(int index) {
        return TermTable.hash(text, start(index), ends[index] - start(index));
    }

    int idIn(DatasetBuffer buffer, int index) {
        return buffer.term(text, start(index), ends[index] - start(index));
    }

    String string(int index) {
        return Terms.string(text, start(index), ends[index] - start(index));
    }

    private int start(int index) {
        return index == 0 ? 0 : ends[index - 1];
    }
}
