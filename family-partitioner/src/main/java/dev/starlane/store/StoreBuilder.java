package dev.starlane.store;

import dev.starlane.Progress;
import dev.starlane.StarlaneException;
import dev.starlane.family.internal.Catalog;
import dev.starlane.family.internal.PartitionKey;
import dev.starlane.family.internal.Spans;
import dev.starlane.family.internal.Thresholds;
import dev.starlane.family.internal.Workload;
import dev.starlane.family.internal.WorkloadReader;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.rdf.internal.Input;
import dev.starlane.rdf.internal.ReadOptions;
import dev.starlane.rdf.internal.Syntax;
import dev.starlane.sort.internal.Scratch;
import dev.starlane.store.internal.Sources;
import dev.starlane.store.internal.StoreWriter;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Builds a store from RDF and HDT files. The defaults need no tuning:
 *
 * <pre>{@code
 * StoreBuilder.create().input(Path.of("data.ttl.gz")).build(Path.of("data.store"));
 * }</pre>
 *
 * <p>Shares are fractions from 0 to 1. They decide which partitions exist, never an answer. Failures are thrown as
 * {@link StarlaneException}. For one thread.
 */
public final class StoreBuilder {
    private final List<Supplier<List<Input>>> inputs = new ArrayList<>();
    private final List<Path> workloads = new ArrayList<>();
    private @Nullable Syntax syntax;
    private @Nullable Charset encoding;
    private @Nullable String baseIri;
    private boolean lenient;
    private boolean remoteContexts;
    private long maxLiteralBytes = ReadOptions.DEFAULTS.maxLiteralBytes();
    private long maxDecompressedBytes = ReadOptions.DEFAULTS.maxDecompressedBytes();
    private @Nullable Double minPredicateShare;
    private @Nullable Double maxPredicateShare;
    private @Nullable Double minClassShare;
    private @Nullable Double maxClassShare;
    private @Nullable Double coreSubjectShare;
    private @Nullable Double maxPartitionShare;
    private boolean grouping = true;
    private @Nullable List<String> classes;
    private boolean materialize;
    private boolean unionDefault;
    private @Nullable Path tempDirectory;
    private long memoryBytes = Scratch.defaultMemoryBytes();
    private Progress progress = Progress.NONE;

    private StoreBuilder() {}

    /** Starts with no inputs and the default settings. */
    public static StoreBuilder create() {
        return new StoreBuilder();
    }

    /** Adds an RDF or HDT file, compressed or not, or the files in a directory or archive. All make one dataset. */
    public StoreBuilder input(Path fileOrDirectory) {
        inputs.add(() -> Sources.inputs(fileOrDirectory, progress));
        return this;
    }

    /** Adds a stream, which the build reads and leaves open. Messages call it {@code name}. */
    public StoreBuilder input(String name, InputStream stream) {
        inputs.add(() -> List.of(Input.of(name, stream)));
        return this;
    }

    /** Reads all text as nt, nq, ttl, trig, rdf or jsonld, instead of going by each file's name and content. */
    public StoreBuilder inputFormat(String extension) {
        this.syntax = Syntax.named(extension);
        return this;
    }

    /** Sets the encoding of the text that is not UTF-8 and does not show its own. By default it is refused. */
    public StoreBuilder encoding(Charset charset) {
        this.encoding = charset;
        return this;
    }

    /** Sets what relative IRIs are resolved against. The default is each file's own address. */
    public StoreBuilder baseIri(String iri) {
        this.baseIri = iri;
        return this;
    }

    /** Skips a bad line or statement with a warning, instead of failing. */
    public StoreBuilder lenient(boolean skipBadStatements) {
        this.lenient = skipBadStatements;
        return this;
    }

    /** Lets JSON-LD load contexts from other files and from the Web. By default nothing is fetched. */
    public StoreBuilder allowRemoteContexts(boolean allowed) {
        this.remoteContexts = allowed;
        return this;
    }

    /** Fails on a longer literal. The default is 64 MiB. */
    public StoreBuilder maxLiteralBytes(long bytes) {
        this.maxLiteralBytes = bytes;
        return this;
    }

    /** Fails on a file or archive that decompresses to more. The default is 256 GiB. */
    public StoreBuilder maxDecompressedBytes(long bytes) {
        this.maxDecompressedBytes = bytes;
        return this;
    }

    /** Leaves out of families the predicates with a smaller share of the triples. The default is 0.0001. */
    public StoreBuilder minPredicateShare(double share) {
        this.minPredicateShare = share;
        return this;
    }

    /** Leaves out of families the predicates with a larger share of the triples. The default is 1. */
    public StoreBuilder maxPredicateShare(double share) {
        this.maxPredicateShare = share;
        return this;
    }

    /** Gives no typed partitions to a class whose instances are a smaller share of the triples. The default is 0.0001. */
    public StoreBuilder minClassShare(double share) {
        this.minClassShare = share;
        return this;
    }

    /** Gives no typed partitions to a class whose instances are a larger share of the triples. The default is 1. */
    public StoreBuilder maxClassShare(double share) {
        this.maxClassShare = share;
        return this;
    }

    /** Keeps a merged family only if one of its families has this share of the subjects. The default is 0. */
    public StoreBuilder coreSubjectShare(double share) {
        this.coreSubjectShare = share;
        return this;
    }

    /** Keeps a merged family only up to this share of the triples. The default is 0.05, or 100,000 triples if more. */
    public StoreBuilder maxPartitionShare(double share) {
        this.maxPartitionShare = share;
        return this;
    }

    /** Sets whether families are merged by intersection. By default they are. */
    public StoreBuilder grouping(boolean merge) {
        this.grouping = merge;
        return this;
    }

    /** Gives typed partitions to these classes alone, whatever their share; to none if there are none. */
    public StoreBuilder classes(Collection<String> iris) {
        this.classes = List.copyOf(iris);
        return this;
    }

    /** Cuts every family partition that pruning keeps now, instead of on demand. */
    public StoreBuilder materialize(boolean cutAll) {
        this.materialize = cutAll;
        return this;
    }

    /** Cuts now the partitions for the stars of a query, a directory of {@code .rq} files or a query log. */
    public StoreBuilder workload(Path queries) {
        workloads.add(queries);
        return this;
    }

    /** Makes queries see the union of the default graph and all named graphs as the default graph. */
    public StoreBuilder unionDefaultGraph(boolean union) {
        this.unionDefault = union;
        return this;
    }

    /** Sets where data that does not fit the memory is sorted. By default that is beside the store. */
    public StoreBuilder tempDirectory(Path directory) {
        this.tempDirectory = directory;
        return this;
    }

    /** Sets about how much heap sorting may take. The default is half of the heap, up to 2 GiB. */
    public StoreBuilder memoryBytes(long bytes) {
        if (bytes < 1) throw Failures.badInput("The memory for sorting must be positive, not " + bytes);
        this.memoryBytes = bytes;
        return this;
    }

    /** Sets who hears of progress and warnings. By default nobody does. */
    public StoreBuilder progress(Progress listener) {
        this.progress = listener;
        return this;
    }

    /**
     * Writes the store to a directory that is missing, empty or a store. Whatever happens to the process, the
     * directory holds either what it held before or the whole new store.
     */
    public void build(Path out) {
        if (inputs.isEmpty()) throw Failures.badInput("A store needs at least one input");
        var options = new ReadOptions(
                syntax, encoding, baseIri, lenient, remoteContexts, maxLiteralBytes, maxDecompressedBytes);
        var thresholds = new Thresholds(
                minPredicateShare,
                maxPredicateShare,
                minClassShare,
                maxClassShare,
                coreSubjectShare,
                maxPartitionShare,
                grouping,
                classes);
        // Bad settings are refused before the data is read, which may take long.
        thresholds.forGraph(0);
        if (tempDirectory != null) Scratch.requireUsable(tempDirectory);
        List<Input> files =
                inputs.stream().flatMap(input -> input.get().stream()).toList();
        Workload workload = WorkloadReader.read(workloads, options, progress);
        Function<Path, Scratch> scratch =
                beside -> new Scratch(Objects.requireNonNullElse(tempDirectory, beside), memoryBytes);
        new StoreWriter(
                        options,
                        thresholds,
                        catalog -> ahead(catalog, workload),
                        unionDefault,
                        scratch,
                        Spans.SLICE_WEIGHT,
                        progress)
                .write(files, out);
    }

    private Set<PartitionKey> ahead(Catalog catalog, Workload workload) {
        Set<PartitionKey> keys = new LinkedHashSet<>();
        if (materialize) keys.addAll(catalog.grouping().allPartitions(true));
        keys.addAll(workload.partitions(catalog).keySet());
        return keys;
    }
}
