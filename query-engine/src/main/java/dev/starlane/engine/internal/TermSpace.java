package dev.starlane.engine.internal;

import static java.util.Objects.requireNonNull;

import dev.starlane.engine.internal.value.Value;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.TermSource;
import dev.starlane.hdt.internal.TermTable;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleTerms;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.binding.Binding;
import org.jspecify.annotations.Nullable;

/**
 * The term IDs of one query. Equal terms have equal IDs wherever they came from, so joins, DISTINCT and GROUP BY never
 * look at text. For one thread.
 *
 * <p>A long stream runs in constant memory because its source is {@link #forgetting}: when it is asked for the next
 * batch, the terms that came after it began are dropped, and their IDs are used again. So whoever holds IDs while
 * asking for more rows must say so with {@link #holding} or {@link #keep}, or copy the terms to a space of their own.
 */
public final class TermSpace implements TermSource {
    private static final int CACHED = 4096;
    private static final int LONGEST_CACHED = 1024;
    private static final int RECENT = 128;
    private static final int LONGEST_RECENT = 128;

    /** Decoding makes a string, of two bytes a character at worst, and whoever writes it out makes another. */
    private static final int DECODED_SIZE = 4;

    private final @Nullable TermDictionary base;
    private final TermDictionary.@Nullable Reader baseReader;
    private final int baseIds;
    private final TermTable others = new TermTable();
    private final MemoryBudget.Account memory;
    private final MemoryBudget.Account decoding;
    private final long idleBytes;
    private final long chunkBytes;
    private final byte[][] recentTerms = new byte[RECENT][];
    private final int[] recentIds = new int[RECENT];
    private int[] cachedIds = new int[0];
    private Value[] cachedValues = new Value[0];
    private int decoded;
    private byte[] own = new byte[256];
    private byte[] last = own;
    private int kept;
    private int held;
    private int epoch;

    /** Uses the IDs of {@code base}, if there is one, and numbers other terms after them. */
    TermSpace(@Nullable TermDictionary base, MemoryBudget budget, long idleBytes) {
        this.base = base;
        this.baseReader = base == null ? null : base.reader(budget.account("a long term")::add);
        this.baseIds = base == null ? 0 : base.maxId();
        this.memory = budget.account("its terms");
        this.decoding = budget.account("a long term");
        this.idleBytes = idleBytes;
        this.chunkBytes = budget.limitBytes() / 8;
    }

    @Nullable
    TermDictionary base() {
        return base;
    }

    /** Whether a graph's IDs need no translation. */
    public boolean isBasedOn(@Nullable TermDictionary dictionary) {
        return Objects.equals(dictionary, base);
    }

    /** Whether an ID is 0 or the dictionary's, and so the same in every space with this base. */
    public boolean isLasting(int id) {
        return id <= baseIds;
    }

    public int id(Node node) {
        byte[] term = Terms.encode(node);
        return id(term, term.length);
    }

    /** 0 for null. */
    public int id(@Nullable Value value) {
        if (value == null) return 0;
        byte[] term = value.bytes();
        if (baseReader == null || term.length > LONGEST_RECENT) return id(term, term.length);
        // Many computed values repeat, such as datatypes and years, and each would be searched for in the base.
        int slot = Arrays.hashCode(term) & (RECENT - 1);
        if (!Arrays.equals(recentTerms[slot], term)) {
            recentIds[slot] = id(term, term.length);
            recentTerms[slot] = term;
        }
        return recentIds[slot];
    }

    /** The ID of the term in the first {@code length} bytes. */
    public int id(byte[] bytes, int length) {
        int known = baseReader == null
                ? 0
                : baseReader.locate(length == bytes.length ? bytes : Arrays.copyOf(bytes, length));
        return known != 0 ? known : idOfOther(bytes, 0, length);
    }

    /** The ID of a term that the base is known to lack. */
    int idOfOther(byte[] bytes, int offset, int length) {
        int id = baseIds + others.intern(bytes, offset, length);
        memory.set(others.memoryBytes());
        return id;
    }

    @Override
    public int read(int id) {
        if (id <= baseIds) {
            int length = requireNonNull(baseReader).read(id);
            last = baseReader.bytes();
            return length;
        }
        int length = others.length(id - baseIds);
        if (length > own.length) own = new byte[length + length / 8];
        System.arraycopy(others.array(id - baseIds), others.offset(id - baseIds), own, 0, length);
        last = own;
        return length;
    }

    @Override
    public byte[] bytes() {
        return last;
    }

    /** Null for 0. */
    public @Nullable Value value(int id) {
        if (id == 0) return null;
        // Most spaces decode a few terms or none, and are not worth a full cache.
        if (decoded >= cachedIds.length && cachedIds.length < CACHED) {
            cachedIds = new int[Math.max(64, 8 * cachedIds.length)];
            cachedValues = new Value[cachedIds.length];
        }
        int slot = id & (cachedIds.length - 1);
        if (cachedIds[slot] == id) return cachedValues[slot];
        int length = read(id);
        if (length > LONGEST_CACHED) {
            decoding.set((long) DECODED_SIZE * length);
            decoding.set(0);
            return Value.of(last, length);
        }
        decoded++;
        cachedIds[slot] = id;
        cachedValues[slot] = Value.of(last, length);
        return cachedValues[slot];
    }

    @Override
    public Node node(int id) {
        return requireNonNull(value(id)).node();
    }

    public boolean isBlank(int id) {
        int length = read(id);
        return Terms.isBlank(last, 0, length);
    }

    /** Whether a term is a blank node, or a triple term with one inside. */
    public boolean hasBlankNode(int id) {
        int length = read(id);
        return TripleTerms.hasBlankNode(last, 0, length);
    }

    /** Changes whenever IDs have been freed, after which a cache of them is stale. */
    int epoch() {
        return epoch;
    }

    /** What the terms that are not the base's take. */
    public long memoryBytes() {
        return others.memoryBytes();
    }

    /** Whether so many terms have come since {@link #memoryBytes} was {@code before} that no more should be held. */
    boolean hasOutgrown(long before) {
        return memoryBytes() - before > chunkBytes;
    }

    /** Stands for the terms so far; 0 if there are none but the base's. */
    public int mark() {
        return others.size();
    }

    /** Drops the terms that came after a mark and that nobody holds, if the space is large enough to matter. */
    public void forgetAfter(int mark) {
        int floor = Math.max(mark, Math.max(kept, held));
        if (floor >= others.size() || others.memoryBytes() <= idleBytes) return;
        others.truncate(floor);
        memory.set(others.memoryBytes());
        Arrays.fill(cachedIds, 0);
        Arrays.fill(recentTerms, null);
        epoch++;
    }

    /** The same rows, whose source keeps no ID from one batch to the next but those that it had at the start. */
    public Rows forgetting(Rows rows) {
        return new Rows() {
            private int mark = -1;

            @Override
            public @Nullable Batch next() {
                if (mark < 0) mark = mark();
                forgetAfter(mark);
                return rows.next();
            }
        };
    }

    /** The next batch, for a caller that still needs the terms so far. */
    public @Nullable Batch holding(Rows rows) {
        int before = held;
        held = mark();
        try {
            return rows.next();
        } finally {
            held = before;
        }
    }

    /** Keeps the terms so far until the query ends. */
    public void keep() {
        kept = mark();
    }

    /** One row as a Jena binding that owns its terms. */
    public Binding binding(Batch batch, int row) {
        var nodes = new Node[batch.columns().length];
        for (int i = 0; i < nodes.length; i++) {
            int id = batch.columns()[i][row];
            if (id != 0) nodes[i] = node(id);
        }
        return new ColumnBinding(batch.variables(), column -> nodes[column]);
    }

    /** Jena bindings as a batch. */
    public Batch batch(List<Var> variables, List<Binding> bindings) {
        int[][] columns = new int[variables.size()][bindings.size()];
        for (int row = 0; row < bindings.size(); row++) {
            for (int i = 0; i < columns.length; i++) {
                Node node = bindings.get(row).get(variables.get(i));
                if (node != null) columns[i][row] = id(node);
            }
        }
        return new Batch(variables, columns, bindings.size());
    }
}
