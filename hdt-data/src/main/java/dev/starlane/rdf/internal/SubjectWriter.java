package dev.starlane.rdf.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.ScannableGraph;
import dev.starlane.hdt.internal.TermSource;
import dev.starlane.hdt.internal.Terms;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.apache.jena.graph.Node;

/**
 * Streams a graph in a syntax that nests a subject's statements. Jena's writers of these hold the whole graph in
 * memory. A term that the syntax cannot express is refused, never changed.
 */
abstract class SubjectWriter {
    private static final Pattern SCHEME = Pattern.compile("[A-Za-z][A-Za-z0-9+.-]*:");

    final Writer out;
    private final Function<String, RuntimeException> refusal;

    SubjectWriter(Syntax syntax, OutputStream out) {
        this(out, what -> Failures.badInput(syntax + " cannot hold " + what + "; use nq, nt, ttl or trig"));
    }

    /** {@code refusal} makes the failure from a description of what the syntax cannot hold. */
    SubjectWriter(OutputStream out, Function<String, RuntimeException> refusal) {
        this.refusal = refusal;
        this.out = new BufferedWriter(new OutputStreamWriter(out, UTF_8), 65_536);
    }

    abstract void startSubject(Node subject) throws IOException;

    /** Called for each statement of the subject, those of one predicate in a row. */
    abstract void statement(Node predicate, Node object) throws IOException;

    abstract void endSubject() throws IOException;

    final void subjects(ScannableGraph graph) throws IOException {
        TermSource subjects = graph.dictionary().reader();
        TermSource others = graph.dictionary().reader();
        int subject = 0;
        for (ScannableGraph.Scan all = graph.scan(); all.next(); ) {
            if (all.subject() != subject) {
                if (subject != 0) endSubject();
                subject = all.subject();
                startSubject(Terms.decode(subjects.term(subject)));
            }
            statement(Terms.decode(others.term(all.predicate())), Terms.decode(others.term(all.object())));
        }
        if (subject != 0) endSubject();
    }

    /** Returns an IRI that a reader will not resolve against the file's place. */
    final String absolute(String iri) {
        if (!SCHEME.matcher(iri).lookingAt()) throw inexpressible("the relative IRI <" + iri + ">");
        return iri;
    }

    final RuntimeException inexpressible(String what) {
        return refusal.apply(what);
    }
}
