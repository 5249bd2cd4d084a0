package dev.starlane.server.internal.search;

import dev.starlane.engine.internal.Deadline;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.Terms;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.apache.commons.lang3.StringUtils;
import org.apache.jena.graph.Node;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.FeatureField;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.StoredField;
import org.apache.lucene.document.StringField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.ExitableDirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.QueryTimeout;
import org.apache.lucene.index.SerialMergeScheduler;
import org.apache.lucene.index.StoredFields;
import org.apache.lucene.index.Term;
import org.apache.lucene.index.TieredMergePolicy;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.BoostQuery;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.PrefixQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.store.Directory;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/** A Lucene index from words to the terms whose names have them. Safe to share between threads. */
final class LabelIndex {
    private static final String TERM = "term";
    private static final String KIND = "kind";
    private static final String WORD = "word";
    /** All words of one name, in order. */
    private static final String PHRASE = "phrase";

    private static final String RANK = "rank";

    private static final int BUFFER_MEGABYTES = 16;

    /** A prefix takes a bit for each entry of the segment that is being searched. */
    private static final int SEGMENT_MEGABYTES = 256;

    /** Lucene refuses a term of 32 kB, and a prefix of a thousand bytes. Labels grow when ligatures are spelled out. */
    private static final int LONGEST_KEY = 200;

    private final DirectoryReader reader;
    private final List<Node> predicates;

    private LabelIndex(DirectoryReader reader, List<Node> predicates) {
        this.reader = reader;
        this.predicates = predicates;
    }

    /**
     * Writes an index into an empty directory, on this thread.
     *
     * @param onLabel runs for each label, and may throw to stop the work
     * @param onClose runs once the index that is returned has no more users
     */
    static LabelIndex build(Entries entries, Directory directory, Runnable onLabel, Runnable onClose)
            throws IOException {
        var settings = new IndexWriterConfig()
                .setRAMBufferSizeMB(BUFFER_MEGABYTES)
                .setMergeScheduler(new SerialMergeScheduler())
                .setMergePolicy(new TieredMergePolicy().setMaxMergedSegmentMB(SEGMENT_MEGABYTES))
                .setCommitOnClose(false);
        try (var writer = new IndexWriter(directory, settings)) {
            entries.forEach(entry -> add(entry, writer), onLabel);
            writer.commit();
        }
        DirectoryReader reader = DirectoryReader.open(directory);
        reader.getReaderCacheHelper().addClosedListener(key -> onClose.run());
        return new LabelIndex(reader, entries.predicates());
    }

    private static void add(Entries.Entry entry, IndexWriter writer) {
        Set<String> words = new HashSet<>();
        Set<String> phrases = new HashSet<>();
        int fewestWords = Integer.MAX_VALUE;
        for (String name : entry.names()) {
            List<String> own = Words.of(name);
            if (own.isEmpty()) continue;
            words.addAll(own);
            phrases.add(String.join(" ", own));
            fewestWords = Math.min(fewestWords, own.size());
        }
        if (words.isEmpty()) return;
        var document = new Document();
        words.forEach(word -> document.add(new StringField(WORD, key(word), Field.Store.NO)));
        phrases.forEach(phrase -> document.add(new StringField(PHRASE, key(phrase), Field.Store.NO)));
        if (entry.term().isURI()) {
            EnumSet.of(Kind.RESOURCE, entry.kind())
                    .forEach(kind -> document.add(new StringField(KIND, kind.label(), Field.Store.NO)));
        }
        document.add(new StoredField(TERM, Terms.encode(entry.term())));
        document.add(new FeatureField(RANK, RANK, rank(entry.uses(), fewestWords)));
        try {
            writer.addDocument(document);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String key(String text) {
        return StringUtils.left(text, LONGEST_KEY);
    }

    /** Between 0 and 1, so that it only orders equally good matches: the much used first, then the briefly named. */
    private static float rank(int uses, int words) {
        double popularity = Math.log1p(uses);
        return (float) (0.8 * popularity / (popularity + 4) + 0.15 / words);
    }

    /** The predicates whose values were indexed. */
    List<Node> predicates() {
        return predicates;
    }

    /**
     * The first terms whose names have a word that starts with each of {@code words}. Those with a name of just these
     * words are best; then having them as whole words counts, and then a name that starts with them.
     */
    List<Node> find(List<String> words, @Nullable Kind kind, int most, Deadline deadline) {
        if (words.isEmpty()) return List.of();
        QueryTimeout timeout = () -> {
            // This throws, where a plain yes would have Lucene return what it has found so far.
            deadline.check();
            return false;
        };
        try {
            var searcher = new IndexSearcher(ExitableDirectoryReader.wrap(reader, timeout));
            searcher.setTimeout(timeout);
            searcher.setQueryCache(null);
            Query query = query(words, kind);
            StoredFields stored = reader.storedFields();
            Set<Node> found = new LinkedHashSet<>();
            ScoreDoc[] hits = searcher.search(query, 2 * most).scoreDocs;
            while (true) {
                for (ScoreDoc hit : hits) {
                    BytesRef term = stored.document(hit.doc).getBinaryValue(TERM);
                    found.add(Terms.decode(term.bytes, term.offset, term.length));
                    if (found.size() == most) return List.copyOf(found);
                }
                if (hits.length < 2 * most) return List.copyOf(found);
                hits = searcher.searchAfter(hits[hits.length - 1], query, 2 * most).scoreDocs;
            }
        } catch (IOException e) {
            throw Failures.io("read the search index", e);
        }
    }

    private static Query query(List<String> words, @Nullable Kind kind) {
        var query = new BooleanQuery.Builder();
        var whole = new BooleanQuery.Builder();
        for (String word : words) {
            query.add(new PrefixQuery(new Term(WORD, key(word))), Occur.FILTER);
            whole.add(new TermQuery(new Term(WORD, key(word))), Occur.FILTER);
        }
        if (kind != null) query.add(new TermQuery(new Term(KIND, kind.label())), Occur.FILTER);
        var phrase = new Term(PHRASE, key(String.join(" ", words)));
        return query.add(worth(4, new TermQuery(phrase)), Occur.SHOULD)
                .add(worth(2, whole.build()), Occur.SHOULD)
                .add(worth(1, new PrefixQuery(phrase)), Occur.SHOULD)
                .add(FeatureField.newLinearQuery(RANK, RANK, 1), Occur.SHOULD)
                .build();
    }

    private static Query worth(int points, Query condition) {
        return new BoostQuery(new ConstantScoreQuery(condition), points);
    }

    /** Adds a user. An index starts with one, and is closed when the last has called {@link #release}. */
    void retain() {
        reader.incRef();
    }

    void release() {
        try {
            reader.decRef();
        } catch (IOException e) {
            throw Failures.io("close the search index", e);
        }
    }
}
