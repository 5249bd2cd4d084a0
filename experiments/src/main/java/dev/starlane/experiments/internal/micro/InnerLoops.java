package dev.starlane.experiments.internal.micro;

import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.plan.Subplan;
import dev.starlane.family.internal.Catalog;
import dev.starlane.family.internal.Family;
import dev.starlane.family.internal.PartitionCutter;
import dev.starlane.family.internal.PartitionKey;
import dev.starlane.hdt.internal.BgpMatcher;
import dev.starlane.hdt.internal.IdPattern;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.JoinOrder;
import dev.starlane.hdt.internal.Seeds;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.TermTable;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.protocol.internal.Compression;
import dev.starlane.protocol.internal.MatchRequest;
import dev.starlane.protocol.internal.Page;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoredGraph;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import org.apache.commons.io.output.CountingOutputStream;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Var;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.Blackhole;

/** Star matching, term decoding, the page codec and partition cutting, on one star of any store. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@SuppressWarnings("NullAway.Init") // JMH sets the parameter and then calls the set-up.
public class InnerLoops {
    private static final int STAR_PATTERNS = 3;
    private static final int MAX_PAGE_BYTES = 64 << 20;

    @Param("")
    public String store;

    private IndexedGraph graph;
    private TermDictionary.Reader terms;
    private List<Var> variables;
    private List<IdPattern> patterns;
    private int[] order;
    private int[] scattered;
    private MatchRequest request;
    private Page page;
    private byte[] encoded;
    private PartitionCutter cutter;
    private PartitionKey key;

    /** The star has the first predicates of the family with the most subjects. */
    @Setup
    public void open() {
        Store opened = Store.open(Path.of(store));
        StoredGraph stored = opened.graphs().get(0);
        Catalog catalog = stored.catalog();
        graph = stored.triples();
        terms = graph.dictionary().reader();
        Family commonest = Collections.max(catalog.families(), Comparator.comparingInt(Family::subjects));
        int[] predicates =
                Arrays.stream(commonest.predicates()).limit(STAR_PATTERNS).toArray();
        List<Triple> star = Arrays.stream(predicates)
                .mapToObj(index -> Triple.create(
                        Var.alloc("s"),
                        NodeFactory.createURI(catalog.predicates().get(index).iri()),
                        Var.alloc("o" + index)))
                .toList();
        Subplan subplan = Subplan.of(star, List.of(), List.of(), variable -> true, Long.MAX_VALUE, false);
        variables = subplan.outputs();
        patterns = IdPattern.of(star, variables, terms);
        order = JoinOrder.choose(graph, patterns, variables.size(), Seeds.none())
                .order();
        scattered = new SplittableRandom(1)
                .ints(Batch.ROWS, 1, graph.dictionary().subjectCount() + 1)
                .toArray();
        request = new MatchRequest(
                opened.version(), stored.index(), subplan, Batch.unit(), Batch.ROWS, false, new byte[0]);
        page = new Page(matchStar(), new byte[0], null);
        encoded = encodePage();
        key = PartitionKey.of(predicates);
        cutter = new PartitionCutter(graph, catalog);
    }

    /** The first batch of the star's solutions. */
    @Benchmark
    public Batch matchStar() {
        var matcher = new BgpMatcher(graph, patterns, order, variables.size(), Seeds.none());
        int[][] columns = new int[variables.size()][Batch.ROWS];
        int size = 0;
        for (; size < Batch.ROWS && matcher.next(Long.MAX_VALUE); size++) {
            for (int slot = 0; slot < columns.length; slot++) columns[slot][size] = matcher.value(slot);
        }
        return new Batch(variables, columns, size);
    }

    /** A batch of scattered IDs, to Jena's terms. */
    @Benchmark
    public void decodeTerms(Blackhole sink) {
        for (int id : scattered) {
            int length = terms.read(id);
            sink.consume(Terms.decode(terms.bytes(), 0, length));
        }
    }

    /** One batch, to a compressed page. */
    @Benchmark
    public byte[] encodePage() {
        return page.encode(request.subplan(), terms, MAX_PAGE_BYTES);
    }

    /** That page, back to IDs of a new table. */
    @Benchmark
    public Page decodePage() {
        var table = new TermTable();
        return Page.decode(
                "page",
                Compression.decompress("page", encoded, MAX_PAGE_BYTES),
                request,
                (bytes, length) -> table.intern(bytes, 0, length));
    }

    /** The star's whole partition, as HDT. */
    @Benchmark
    public long cutPartition() throws IOException {
        var out = new CountingOutputStream(OutputStream.nullOutputStream());
        cutter.cut(key, out);
        return out.getByteCount();
    }
}
