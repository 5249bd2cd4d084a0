package dev.starlane.experiments.internal.data;

import it.unimi.dsi.fastutil.HashCommon;
import java.util.List;
import java.util.Locale;
import org.apache.jena.datatypes.xsd.XSDDatatype;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.exec.RowSet;

/**
 * Counts and hashes the rows of one answer, whatever the order of rows and columns. It reads each character once and
 * keeps nothing, so it is cheap enough for the timed path, where every system pays the same for it.
 */
public final class Tally {
    private static final long IRI = 1;
    private static final long BLANK = 2;
    private static final long STRING = hash(XSDDatatype.XSDstring.getURI());

    private long[] columns = new long[0];
    private long rows;
    private long firstRowNanos;
    private long terms;
    private long texts;
    private long rowTerms;
    private long rowTexts;

    public void columns(List<String> variables) {
        columns = variables.stream().mapToLong(Tally::hash).toArray();
    }

    public void addAll(RowSet answer) {
        List<Var> variables = answer.getResultVars();
        columns(Var.varNames(variables));
        while (answer.hasNext()) {
            Binding row = answer.next();
            for (int column = 0; column < columns.length; column++) {
                Node term = row.get(variables.get(column));
                if (term != null) add(column, term);
            }
            endRow();
        }
    }

    public void add(int column, Node term) {
        if (term.isURI()) {
            add(column, hash(term.getURI()), IRI);
        } else if (term.isBlank()) {
            add(column, BLANK, BLANK);
        } else {
            String language = term.getLiteralLanguage();
            add(
                    column,
                    hash(term.getLiteralLexicalForm()),
                    hash(language.isEmpty() ? term.getLiteralDatatypeURI() : language.toLowerCase(Locale.ROOT)));
        }
    }

    public void addIri(int column, String line, int from, int to) {
        add(column, hash(line, from, to), IRI);
    }

    public void addString(int column, String line, int from, int to) {
        add(column, hash(line, from, to), STRING);
    }

    /** Adds a literal whose text and datatype are two ranges of a line. */
    public void addTyped(int column, String line, int from, int to, int typeFrom, int typeTo) {
        add(column, hash(line, from, to), hash(line, typeFrom, typeTo));
    }

    private void add(int column, long text, long kind) {
        long placed = HashCommon.murmurHash3(columns[column] + text);
        rowTexts += placed;
        rowTerms += HashCommon.murmurHash3(placed + kind);
    }

    public void endRow() {
        if (rows++ == 0) firstRowNanos = System.nanoTime();
        terms += HashCommon.murmurHash3(rowTerms);
        texts += HashCommon.murmurHash3(rowTexts);
        rowTerms = 0;
        rowTexts = 0;
    }

    public long rows() {
        return rows;
    }

    /** When the first row was complete; for an empty answer, which is known only at its end, {@code endNanos}. */
    public long firstResultNanos(long endNanos) {
        return rows == 0 ? endNanos : firstRowNanos;
    }

    /** Whether this is the right answer; with {@code textOnly}, whatever its terms' kinds, types and languages. */
    public boolean matches(Expected expected, boolean textOnly) {
        return rows == expected.rows() && (textOnly ? texts == expected.textHash() : terms == expected.termHash());
    }

    Expected asExpected(String digest, long gzippedBytes) {
        return new Expected(rows, digest, terms, texts, gzippedBytes);
    }

    private static long hash(String text) {
        return hash(text, 0, text.length());
    }

    /** FNV-1a. */
    private static long hash(String text, int from, int to) {
        long hash = 0xcbf29ce484222325L;
        for (int i = from; i < to; i++) hash = (hash ^ text.charAt(i)) * 0x100000001b3L;
        return hash;
    }
}
