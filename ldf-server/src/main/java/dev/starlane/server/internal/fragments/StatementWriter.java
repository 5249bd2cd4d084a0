package dev.starlane.server.internal.fragments;

import dev.starlane.hdt.internal.Terms;
import dev.starlane.rdf.internal.Prefixes;
import dev.starlane.server.internal.Refusal;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Writes triples, given in the form of {@link Terms}, in one of the five syntaxes. */
public final class StatementWriter {
    private final RdfFormat format;
    private final PageBuffer out;
    private byte @Nullable [] graph;
    private byte @Nullable [] openSubject;
    private boolean firstInArray = true;

    public StatementWriter(RdfFormat format, LongConsumer memory) {
        this(format, Prefixes.NONE, memory);
    }

    /** Turtle and TriG are shortened with the prefixes, and declare those that they use. */
    public StatementWriter(RdfFormat format, Prefixes prefixes, LongConsumer memory) {
        this.format = format;
        this.out = new PageBuffer(
                format == RdfFormat.TURTLE || format == RdfFormat.TRIG ? prefixes : Prefixes.NONE, memory);
        if (format == RdfFormat.JSON_LD) out.ascii("{\"@graph\":[");
    }

    /** Sets the graph of the triples that follow; null is the default graph. */
    public void graph(byte @Nullable [] name) {
        if (!format.hasGraphs() || Arrays.equals(name, graph)) return;
        endStatement();
        if (format == RdfFormat.TRIG) {
            if (graph != null) out.ascii("}\n");
            if (name != null) out.term(name).ascii(" {\n");
        } else if (format == RdfFormat.JSON_LD) {
            if (graph != null) out.ascii("]}");
            if (name != null) {
                startNode(name).ascii(",\"@graph\":[");
                firstInArray = true;
            }
        }
        graph = name;
    }

    public void triple(byte[] subject, byte[] predicate, byte[] object) {
        switch (format) {
            case TRIG, TURTLE -> {
                if (Arrays.equals(subject, openSubject)) {
                    out.ascii(" ;\n  ");
                } else {
                    endStatement();
                    out.term(subject).ascii(" ");
                }
                openSubject = subject;
                out.term(predicate).ascii(" ").term(object);
            }
            case N_QUADS, N_TRIPLES -> {
                out.term(subject).ascii(" ").term(predicate).ascii(" ").term(object);
                if (graph != null) out.ascii(" ").term(graph);
                out.ascii(" .\n");
            }
            case JSON_LD -> {
                startNode(subject)
                        .ascii(",")
                        .string(predicate, 0, predicate.length)
                        .ascii(":");
                jsonValue(object);
                out.ascii("}");
            }
        }
    }

    void endStatement() {
        if (openSubject != null) out.ascii(" .\n");
        openSubject = null;
    }

    private PageBuffer startNode(byte[] id) {
        out.ascii(firstInArray ? "\n" : ",\n");
        firstInArray = false;
        return out.ascii("{\"@id\":").string(id, 0, id.length);
    }

    private void jsonValue(byte[] term) {
        Terms.Kind kind = Terms.kind(term);
        if (kind == Terms.Kind.TRIPLE_TERM) {
            throw new Refusal(406, "JSON-LD cannot hold a triple term; ask for another format, such as TriG or Turtle");
        }
        if (kind == Terms.Kind.LITERAL) {
            int close = PageBuffer.closingQuote(term);
            out.ascii("{\"@value\":").string(term, 1, close);
            if (term[term.length - 1] == '>') {
                out.ascii(",\"@type\":").string(term, close + 4, term.length - 1);
            } else if (close < term.length - 1) {
                jsonLanguage(term, close + 2);
            }
        } else {
            out.ascii("{\"@id\":").string(term, 0, term.length);
        }
        out.ascii("}");
    }

    private void jsonLanguage(byte[] term, int from) {
        String tag = Terms.string(term, from, term.length - from);
        boolean directed = tag.endsWith("--ltr") || tag.endsWith("--rtl");
        out.ascii(",\"@language\":").string(term, from, term.length - (directed ? "--ltr".length() : 0));
        if (directed) out.ascii(",\"@direction\":").string(term, term.length - "ltr".length(), term.length);
    }

    /** The bytes that have not been drained. */
    public int size() {
        return out.size();
    }

    /** Passes on what has been written so far, for a document that is too long to hold and has no named graph. */
    public void drainTo(OutputStream stream) throws IOException {
        // What follows may start by declaring a prefix.
        endStatement();
        out.drainTo(stream);
    }

    /** Ends the document, and returns what has not been drained. */
    public ByteBuffer finish() {
        graph(null);
        endStatement();
        if (format == RdfFormat.JSON_LD) out.ascii("\n]}\n");
        return out.toBuffer();
    }
}
