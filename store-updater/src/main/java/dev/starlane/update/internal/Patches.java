package dev.starlane.update.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.StarlaneException;
import dev.starlane.encode.internal.ChangeLog;
import dev.starlane.encode.internal.DatasetBuffer;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.rdf.internal.Input;
import dev.starlane.rdf.internal.ReadOptions;
import dev.starlane.rdf.internal.SyntaxFault;
import dev.starlane.rdf.internal.TextFiles;
import dev.starlane.rdf.internal.TurtleMessages;
import java.io.InputStream;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.io.input.ReaderInputStream;
import org.apache.jena.atlas.AtlasException;
import org.apache.jena.graph.Node;
import org.apache.jena.rdfpatch.changes.RDFChangesNoOp;
import org.apache.jena.rdfpatch.text.RDFPatchReaderText;
import org.apache.jena.riot.system.ErrorHandlerFactory;
import org.apache.jena.shared.JenaException;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.util.FmtUtils;
import org.apache.jena.sys.JenaSystem;
import org.jspecify.annotations.Nullable;

/** Logs the changes of an RDF Patch, which Jena reads. */
public final class Patches extends RDFChangesNoOp {
    private static final int OUTSIDE = -1;
    /** Jena gives the place of a fault only in its message. */
    private static final Pattern PLACED = Pattern.compile("\\[line: *(\\d+), col: *(\\d+) *] *(.*)");

    private final String name;
    private final Transaction transaction;
    private final ChangeLog log;

    /** The first step of the patch's own open transaction, and the prefixes before it. */
    private int begun = OUTSIDE;

    private Map<String, String> prefixesBefore = Map.of();
    private boolean adding;
    private boolean abortsNothing;

    private Patches(String name, Transaction transaction) {
        this.name = name;
        this.transaction = transaction;
        this.log = transaction.log();
    }

    public static void apply(Input patch, ReadOptions options, Transaction transaction) {
        JenaSystem.init();
        var changes = new Patches(patch.name(), transaction);
        transaction.log().nextStep();
        TextFiles.stream(patch, options, transaction.progress(), text -> {
            InputStream bytes = ReaderInputStream.builder()
                    .setReader(new BracketedLabels(text))
                    .setCharset(UTF_8)
                    .get();
            try {
                new RDFPatchReaderText(bytes, ErrorHandlerFactory.errorHandlerExceptionOnError()).apply(changes);
            } catch (JenaException | AtlasException e) {
                throw changes.unreadable(patch, options, Failures.reason(e));
            }
        });
        if (changes.abortsNothing) throw changes.invalid("it has TA outside a transaction");
        if (changes.begun != OUTSIDE) throw changes.invalid("it ends in a transaction, without TC or TA");
    }

    private StarlaneException unreadable(Input patch, ReadOptions options, String complaint) {
        Matcher placed = PLACED.matcher(complaint);
        if (!placed.matches()) return invalid(complaint);
        long line = Long.parseLong(placed.group(1));
        SyntaxFault fault = SyntaxFault.inFile(patch, options, line, Long.parseLong(placed.group(2)));
        // Jena counted the brackets that were put around each label, so its column is too high after one.
        if (fault != null && fault.before().contains("_:")) fault = SyntaxFault.inFile(patch, options, line, 0);
        String why = "line " + line + ": "
                + TurtleMessages.plain(placed.group(3).replace("Expect a Node, got", "Expected a term, not"));
        return new StarlaneException(
                StarlaneException.Kind.BAD_INPUT, invalid(why).getMessage(), fault);
    }

    private StarlaneException invalid(String why) {
        return Failures.badInput(name + " is not a valid RDF Patch: " + why);
    }

    @Override
    public void add(@Nullable Node graph, Node subject, Node predicate, Node object) {
        adding = true;
        log(log::add, graph, subject, predicate, object);
    }

    @Override
    public void delete(@Nullable Node graph, Node subject, Node predicate, Node object) {
        if (adding) log.nextStep();
        adding = false;
        log(log::remove, graph, subject, predicate, object);
    }

    private void log(
            DatasetBuffer.StatementReceiver entry, @Nullable Node graph, Node subject, Node predicate, Node object) {
        Quad quad = Quad.create(graph == null ? Quad.defaultGraphIRI : graph, subject, predicate, object);
        if (!Quads.isRdf(quad)) throw invalid(FmtUtils.stringForTriple(quad.asTriple()) + " is no RDF statement");
        Quads.send(quad, entry);
    }

    @Override
    public void addPrefix(@Nullable Node graph, String prefix, String iri) {
        transaction.prefixes().put(prefix, iri);
    }

    @Override
    public void deletePrefix(@Nullable Node graph, String prefix) {
        transaction.prefixes().remove(prefix);
    }

    @Override
    public void txnBegin() {
        if (begun != OUTSIDE) throw invalid("a transaction starts inside another");
        begun = log.nextStep();
        prefixesBefore = Map.copyOf(transaction.prefixes());
    }

    @Override
    public void txnCommit() {
        begun = OUTSIDE;
    }

    @Override
    public void txnAbort() {
        // Jena calls this before it passes on any failure too, which must not be hidden.
        abortsNothing |= begun == OUTSIDE;
        if (begun == OUTSIDE) return;
        log.discardFrom(begun);
        transaction.prefixes().clear();
        transaction.prefixes().putAll(prefixesBefore);
        begun = OUTSIDE;
    }
}
