package dev.starlane.update;

import dev.starlane.Progress;
import dev.starlane.StarlaneException;
import dev.starlane.engine.internal.sparql.Queries;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.rdf.internal.Input;
import dev.starlane.rdf.internal.ReadOptions;
import dev.starlane.rdf.internal.Syntax;
import dev.starlane.sort.internal.Scratch;
import dev.starlane.store.internal.Sources;
import dev.starlane.update.internal.DataFiles;
import dev.starlane.update.internal.Documents;
import dev.starlane.update.internal.Operations;
import dev.starlane.update.internal.Patches;
import dev.starlane.update.internal.Transaction;
import java.io.InputStream;
import java.net.URI;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.apache.jena.update.UpdateRequest;
import org.jspecify.annotations.Nullable;

/**
 * Makes the next version of a store or a shard directory from the present one, without the files that it was built from:
 *
 * <pre>{@code
 * UpdateReport report = StoreUpdater.of(Path.of("books.store"))
 *         .remove(Path.of("old.nt"))
 *         .add(Path.of("new.ttl"))
 *         .sparql("DELETE WHERE { ?book <http://example.org/withdrawn> true; ?p ?o }")
 *         .apply();
 * }</pre>
 *
 * <p>Changes take effect in the order that they are given, and become visible together or not at all. Failures are thrown
 * as {@link StarlaneException}. For one thread.
 */
public final class StoreUpdater {
    private final Path target;
    private final List<Consumer<Transaction>> changes = new ArrayList<>();
    private final List<String> loadable = new ArrayList<>();
    private ReadOptions options = ReadOptions.DEFAULTS;
    private @Nullable Path tempDirectory;
    private long memoryBytes = Scratch.defaultMemoryBytes();
    private Progress progress = Progress.NONE;

    private StoreUpdater(Path target) {
        this.target = target;
    }

    /** Starts with no changes. */
    public static StoreUpdater of(Path storeOrShards) {
        return new StoreUpdater(storeOrShards);
    }

    /** Runs a SPARQL Update request. A syntax error is thrown at once. */
    public StoreUpdater sparql(String request) {
        return sparql(request, Queries.DEFAULT_BASE);
    }

    /** The same, with a base for its relative IRIs. */
    public StoreUpdater sparql(String request, String baseIri) {
        UpdateRequest parsed = Operations.parse(request, baseIri);
        changes.add(transaction -> new Operations(transaction, new Documents(loadable, options)).run(parsed));
        return this;
    }

    /** Adds the statements of anything that a store can be built from. Its blank nodes are new ones. */
    public StoreUpdater add(Path fileOrDirectory) {
        changes.add(transaction -> new DataFiles(transaction, options).add(inputs(fileOrDirectory)));
        return this;
    }

    /** The same for a stream, which is read and left open. Messages call it {@code name}. */
    public StoreUpdater add(String name, InputStream stream) {
        changes.add(transaction -> new DataFiles(transaction, options).add(List.of(Input.of(name, stream))));
        return this;
    }

    /** Removes the statements of such a file. A blank node's label means the store's node with that label. */
    public StoreUpdater remove(Path fileOrDirectory) {
        changes.add(transaction -> new DataFiles(transaction, options).remove(inputs(fileOrDirectory)));
        return this;
    }

    /** The same for a stream. */
    public StoreUpdater remove(String name, InputStream stream) {
        changes.add(transaction -> new DataFiles(transaction, options).remove(List.of(Input.of(name, stream))));
        return this;
    }

    /** Applies an RDF Patch in the text format. A blank node's label means the store's node with that label. */
    public StoreUpdater patch(Path file) {
        changes.add(transaction -> Patches.apply(Input.of(file), options, transaction));
        return this;
    }

    /** The same for a stream. */
    public StoreUpdater patch(String name, InputStream stream) {
        changes.add(transaction -> Patches.apply(Input.of(name, stream), options, transaction));
        return this;
    }

    /** Lets LOAD read a file, or the files in a directory. By default it reads nothing. */
    public StoreUpdater allowLoad(Path fileOrDirectory) {
        loadable.add(Documents.allowance(fileOrDirectory));
        return this;
    }

    /** Lets LOAD fetch an {@code http} or {@code https} URL, and those below it. */
    public StoreUpdater allowLoad(URI url) {
        loadable.add(Documents.allowance(url));
        return this;
    }

    /** Reads all files as nt, nq, ttl, trig, rdf or jsonld, instead of going by each one's name and content. */
    public StoreUpdater inputFormat(String extension) {
        return reading(
                Syntax.named(extension),
                options.encoding(),
                options.baseIri(),
                options.lenient(),
                options.remoteContexts());
    }

    /** Sets the encoding of the text that is not UTF-8 and does not show its own. By default it is refused. */
    public StoreUpdater encoding(Charset charset) {
        return reading(options.syntax(), charset, options.baseIri(), options.lenient(), options.remoteContexts());
    }

    /** Sets what relative IRIs in files are resolved against. The default is each file's own address. */
    public StoreUpdater baseIri(String iri) {
        return reading(options.syntax(), options.encoding(), iri, options.lenient(), options.remoteContexts());
    }

    /** Skips a file's bad line or statement with a warning, instead of failing. A request or a patch is never skipped in. */
    public StoreUpdater lenient(boolean skipBadStatements) {
        return reading(
                options.syntax(), options.encoding(), options.baseIri(), skipBadStatements, options.remoteContexts());
    }

    /** Lets JSON-LD load contexts from other files and from the Web. By default nothing is fetched. */
    public StoreUpdater allowRemoteContexts(boolean allowed) {
        return reading(options.syntax(), options.encoding(), options.baseIri(), options.lenient(), allowed);
    }

    /** Fails on a file with a longer literal, or that decompresses to more. The defaults are 64 MiB and 256 GiB. */
    public StoreUpdater limits(long literalBytes, long decompressedBytes) {
        options = new ReadOptions(
                options.syntax(),
                options.encoding(),
                options.baseIri(),
                options.lenient(),
                options.remoteContexts(),
                literalBytes,
                decompressedBytes);
        return this;
    }

    private StoreUpdater reading(
            @Nullable Syntax syntax,
            @Nullable Charset encoding,
            @Nullable String base,
            boolean lenient,
            boolean contexts) {
        options = new ReadOptions(
                syntax, encoding, base, lenient, contexts, options.maxLiteralBytes(), options.maxDecompressedBytes());
        return this;
    }

    /** Sets where data that does not fit the memory is sorted. By default that is in the store's directory. */
    public StoreUpdater tempDirectory(Path directory) {
        this.tempDirectory = directory;
        return this;
    }

    /** Sets about how much heap the update may take. The default is half of the heap, up to 2 GiB. */
    public StoreUpdater memoryBytes(long bytes) {
        if (bytes < 1) throw Failures.badInput("The memory for an update must be positive, not " + bytes);
        this.memoryBytes = bytes;
        return this;
    }

    /** Sets who hears of progress and warnings. By default nobody does. */
    public StoreUpdater progress(Progress listener) {
        this.progress = listener;
        return this;
    }

    /**
     * Waits for other writers, and makes the changes. Whatever happens to the process, the directory holds either the
     * version before or the whole new one. If nothing changes, nothing is written.
     */
    public UpdateReport apply() {
        return run(false);
    }

    /** Tells what {@link #apply} would do, and leaves the directory as it is. */
    public UpdateReport dryRun() {
        return run(true);
    }

    private UpdateReport run(boolean dry) {
        if (tempDirectory != null) Scratch.requireUsable(tempDirectory);
        try (var transaction = Transaction.begin(target, dry, tempDirectory, memoryBytes, progress)) {
            changes.forEach(change -> change.accept(transaction));
            return transaction.end();
        }
    }

    private List<Input> inputs(Path fileOrDirectory) {
        return Sources.inputs(fileOrDirectory, progress);
    }
}
