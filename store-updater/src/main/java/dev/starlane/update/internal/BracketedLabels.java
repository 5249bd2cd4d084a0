package dev.starlane.update.internal;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.Reader;

/**
 * Spells a patch's {@code _:label} as {@code <_:label>}. RDF Patch gives both the same meaning, but Jena's reader drops the
 * first character of the bare form, which would turn {@code _:x} and {@code _:y} into one node.
 */
final class BracketedLabels extends Reader {
    private static final int LONG_QUOTE = 3;

    private final BufferedReader in;
    private final StringBuilder ready = new StringBuilder();
    private int handedOn;

    /** What ends the string, IRI or comment that is being copied; empty outside any. */
    private String closer = "";

    BracketedLabels(Reader in) {
        this.in = new BufferedReader(in);
    }

    @Override
    public int read(char[] target, int offset, int length) throws IOException {
        ready.delete(0, handedOn);
        boolean more = true;
        while (more && ready.length() < length) more = advance();
        handedOn = Math.min(length, ready.length());
        ready.getChars(0, handedOn, target, offset);
        return handedOn == 0 && length > 0 ? -1 : handedOn;
    }

    /** Copies at least one character; false at the end. */
    private boolean advance() throws IOException {
        int next = in.read();
        if (next < 0) return false;
        if (closer.isEmpty() && next == '_' && skip(":")) {
            copyLabel();
            return true;
        }
        ready.append((char) next);
        if (next == '\\' && !closer.equals("\n")) {
            int escaped = in.read();
            if (escaped >= 0) ready.append((char) escaped);
        } else if (!closer.isEmpty()) {
            if (next == closer.charAt(0) && copy(closer.substring(1))) closer = "";
        } else if (next == '"' || next == '\'') {
            String quote = Character.toString(next);
            closer = copy(quote.repeat(LONG_QUOTE - 1)) ? quote.repeat(LONG_QUOTE) : quote;
        } else if (next == '<' && !copy("<")) {
            closer = ">";
        } else if (next == '#') {
            closer = "\n";
        }
        return true;
    }

    private void copyLabel() throws IOException {
        var label = new StringBuilder();
        in.mark(1);
        for (int next = in.read();
                next > '~' || Character.isLetterOrDigit(next) || "_-.".indexOf(next) >= 0;
                next = in.read()) {
            label.append((char) next);
            in.mark(1);
        }
        in.reset();
        // A label cannot end in a dot, so that one ends the row.
        int end = label.length();
        while (end > 0 && label.charAt(end - 1) == '.') end--;
        ready.append(end == 0 ? "_:" + label : "<_:" + label.insert(end, '>'));
    }

    private boolean copy(String expected) throws IOException {
        boolean found = skip(expected);
        if (found) ready.append(expected);
        return found;
    }

    private boolean skip(String expected) throws IOException {
        in.mark(expected.length());
        for (int i = 0; i < expected.length(); i++) {
            if (in.read() != expected.charAt(i)) {
                in.reset();
                return false;
            }
        }
        return true;
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
