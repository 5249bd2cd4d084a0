package dev.starlane.rdf.internal;

import dev.starlane.StarlaneException;
import dev.starlane.encode.internal.DatasetBuffer;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.HdtFile;
import dev.starlane.hdt.internal.HdtKinds;
import dev.starlane.hdt.internal.TermSource;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleTerms;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.io.input.ProxyInputStream;
import org.jspecify.annotations.Nullable;
import org.rdfhdt.hdt.exceptions.NotFoundException;
import org.rdfhdt.hdt.hdt.HDT;
import org.rdfhdt.hdt.hdt.HDTManager;
import org.rdfhdt.hdt.triples.IteratorTripleString;
import org.rdfhdt.hdt.triples.TripleString;

/** Reads an HDT file's triples, bringing the terms of other tools into the one stored form. */
final class HdtReader {
    private static final Pattern UNKNOWN_TRIPLES = Pattern.compile("No implementation for Triples type: (.*)");

    private final String name;
    private final DatasetBuffer dataset;
    private final @Nullable Charset encoding;

    HdtReader(String name, DatasetBuffer dataset, @Nullable Charset encoding) {
        this.name = name;
        this.dataset = dataset;
        this.encoding = encoding;
    }

    void readStandard(HdtFile hdt) {
        // A reader keeps its place, so each position has its own.
        TermSource subjects = hdt.dictionary().reader();
        TermSource predicates = hdt.dictionary().reader();
        TermSource objects = hdt.dictionary().reader();
        Set<String> endings = new HashSet<>();
        hdt.forEachTriple((subject, predicate, object) -> dataset.add(
                DatasetBuffer.DEFAULT_GRAPH,
                id(subjects.term(subject), endings),
                id(predicates.term(predicate), endings),
                id(objects.term(object), endings)));
    }

    private int id(byte[] term, Set<String> knownEndings) {
        return Terms.isCanonical(term, knownEndings) ? dataset.term(term) : id(text(term));
    }

    private String text(byte[] term) {
        String text = Terms.string(term, 0, term.length);
        if (text.indexOf('\uFFFD') < 0 || Arrays.equals(Terms.bytes(text), term)) return text;
        if (encoding != null) return new String(term, encoding);
        throw Failures.badInput(name + ": " + DecodedText.NOT_UTF_8);
    }

    /** Reads the dictionaries and triple orders that only HDT-Java knows. */
    void readOther(Path file) throws IOException {
        // Loading verifies the checksums, which mapping does not.
        try (InputStream in = new BufferedInputStream(new EndIsError(Files.newInputStream(file)));
                HDT hdt = HDTManager.loadHDT(in)) {
            for (IteratorTripleString all = hdt.search("", "", ""); all.hasNext(); ) {
                TripleString triple = all.next();
                dataset.add(
                        DatasetBuffer.DEFAULT_GRAPH,
                        id(triple.getSubject().toString()),
                        id(triple.getPredicate().toString()),
                        id(triple.getObject().toString()));
            }
        } catch (StarlaneException e) {
            throw e;
        } catch (IOException | NotFoundException | RuntimeException e) {
            Matcher triples = UNKNOWN_TRIPLES.matcher(Failures.reason(e));
            if (triples.matches()) throw HdtKinds.unsupported(name, triples.group(1));
            throw Failures.damaged(name, "a checksum does not match, or its parts do not fit together");
        }
    }

    private int id(String text) {
        try {
            boolean hasSpellings = text.startsWith("\"") || text.startsWith(TripleTerms.START);
            return dataset.term(hasSpellings ? Terms.encode(Terms.node(text)) : Terms.bytes(text));
        } catch (StarlaneException e) {
            throw Failures.damaged(name, Failures.reason(e));
        }
    }

    /** HDT-Java never needs to see the end of a whole file, and some of its loops do not stop at one. */
    private final class EndIsError extends ProxyInputStream {
        EndIsError(InputStream file) {
            super(file);
        }

        @Override
        protected void afterRead(int length) {
            if (length < 0) throw Failures.damaged(name, "it is cut short");
        }

        /** Makes callers read instead, since skipping passes the end without a sign. */
        @Override
        public long skip(long count) throws IOException {
            return read(new byte[(int) Math.min(count, Decompressed.HEAD_BYTES)]);
        }
    }
}
