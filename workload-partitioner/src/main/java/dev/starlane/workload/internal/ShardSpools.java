package dev.starlane.workload.internal;

import dev.starlane.Progress;
import dev.starlane.encode.internal.DatasetBuffer;
import dev.starlane.hdt.internal.Phases;
import dev.starlane.shard.internal.Rule;
import dev.starlane.sort.internal.Scratch;
import dev.starlane.sort.internal.Spool;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;

/**
 * The statements of each shard, from when they are routed until its store is built. A term is kept as its difference
 * from the one before in its position. One thread adds, and then each shard is read once, by any thread.
 */
public final class ShardSpools implements Statement.Sink {
    private static final int POSITIONS = 4;
    private static final int GRAPH = 3;

    /** Every shard remembers its last terms, so a long one is cut short. */
    private static final int REMEMBERED_BYTES = 256;

    private final List<Spool> spools;
    private final byte[][][] last;
    private final long[] counts;
    private final boolean unionDefault;
    private final Map<String, String> prefixes = new TreeMap<>();

    ShardSpools(int shards, boolean unionDefault, Scratch scratch) {
        this.spools = Stream.generate(() -> new Spool(scratch)).limit(shards).toList();
        this.last = Stream.generate(() -> new byte[POSITIONS][0]).limit(shards).toArray(byte[][][]::new);
        this.counts = new long[shards];
        this.unionDefault = unionDefault;
    }

    int count() {
        return spools.size();
    }

    boolean unionDefault() {
        return unionDefault;
    }

    /** Every shard gets all prefixes. */
    void declare(Map<String, String> declared) {
        prefixes.putAll(declared);
    }

    /** Adds each statement to the shard that a hash of its subject picks. */
    Consumer<Statement> byHash() {
        ToIntFunction<byte[]> hash = Rule.hash(count()).router().orElseThrow();
        return statement -> add(hash.applyAsInt(statement.subject()), statement);
    }

    @Override
    public void add(int shard, Statement statement) {
        counts[shard]++;
        byte[] graph = statement.graph();
        spools.get(shard).putByte(graph == null ? GRAPH : POSITIONS);
        put(shard, 0, statement.subject());
        put(shard, 1, statement.predicate());
        put(shard, 2, statement.object());
        if (graph != null) put(shard, GRAPH, graph);
    }

    private void put(int shard, int position, byte[] term) {
        int mismatch = Arrays.mismatch(last[shard][position], term);
        int shared = mismatch < 0 ? term.length : mismatch;
        Spool spool = spools.get(shard);
        spool.putNumber(shared);
        spool.putNumber((long) term.length - shared);
        spool.put(term, shared, term.length - shared);
        last[shard][position] = term.length > REMEMBERED_BYTES ? Arrays.copyOf(term, REMEMBERED_BYTES) : term;
    }

    /** Moves a shard's statements to a new buffer. */
    DatasetBuffer drain(int shard, Scratch scratch, Progress progress) {
        DatasetBuffer buffer = DatasetBuffer.keepingLabels(scratch);
        prefixes.forEach(buffer::prefix);
        drain(shard, progress, statement -> statement.addTo(buffer));
        return buffer;
    }

    /** Hands a shard's statements on. */
    void drain(int shard, Progress progress, Consumer<Statement> receiver) {
        byte[][] terms = new byte[POSITIONS][0];
        long total = counts[shard];
        long done = 0;
        for (Spool.Reader in = spools.get(shard).drain(); in.hasMore(); done++) {
            Phases.step(progress, "Reading", done, total);
            int positions = in.getByte();
            for (int position = 0; position < positions; position++) {
                int shared = (int) in.getNumber();
                int rest = (int) in.getNumber();
                terms[position] = Arrays.copyOf(terms[position], shared + rest);
                in.get(terms[position], shared, rest);
            }
            receiver.accept(new Statement(positions == POSITIONS ? terms[GRAPH] : null, terms[0], terms[1], terms[2]));
        }
    }
}
