package dev.starlane.server.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.rdf.internal.Prefixes;
import dev.starlane.store.internal.MappedFiles;
import dev.starlane.store.internal.PartitionFiles;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoredGraph;
import java.net.URLEncoder;
import java.security.MessageDigest;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One source under its name: the newest version, and those that it replaced a short while ago. */
public final class Dataset implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Dataset.class);
    private static final Set<String> RESERVED = Set.of("health", "metrics", "status", "assets");
    private static final Pattern NAME = Pattern.compile("[^./\\\\%;\\p{Cc}][^/\\\\%;\\p{Cc}]*");
    /** Each keeps its files mapped, so a source that changes all the time must not pile them up. */
    private static final int MOST_REPLACED = 4;

    private final String name;
    private final String pathSegment;
    private final DatasetSettings own;
    private final ServerSettings settings;
    private final Reloader reloader;
    private final Queue<Replaced> replaced = new ConcurrentLinkedQueue<>();
    private volatile Version current;
    private Map<Problem, String> logged = Map.of();

    /** One version of a dataset. A request takes it once, so it never mixes two. */
    public record Version(Store store, PartitionFiles partitions, Prefixes prefixes) {
        /** Whether a number is that of the table of triple terms, whose patterns say nothing of the dataset's own triples. */
        public boolean isTripleTerms(int index) {
            return store.tripleTerms().filter(table -> table.index() == index).isPresent();
        }

        public StoredGraph graph(int index) {
            return store.graph(index).orElseThrow(() -> noGraph(index));
        }

        static StarlaneException noGraph(long index) {
            return new StarlaneException(StarlaneException.Kind.NOT_FOUND, "The dataset has no graph number " + index);
        }

        MappedFiles.Finding files() {
            return partitions.mapped().recent();
        }
    }

    private record Replaced(Version version, long nanoTime) {}

    Dataset(String name, DatasetSettings own, ServerSettings settings) {
        this.name = name;
        this.pathSegment = URLEncoder.encode(name, UTF_8).replace("+", "%20");
        this.own = own;
        this.settings = settings;
        this.reloader = new Reloader(own, settings);
        Store store = reloader.open();
        own.metadata().checkExamples(store);
        this.current = served(store);
    }

    private Version served(Store store) {
        int cutThreads = settings.cutThreads.orElse(Math.max(1, settings.workers / 2));
        var partitions = new PartitionFiles(store, settings.partitionCacheBytes, cutThreads);
        if (!settings.workload.entries().isEmpty()) {
            var keeper = new Thread(() -> keep(partitions), "starlane-keeper");
            keeper.setDaemon(true);
            keeper.start();
        }
        return new Version(store, partitions, own.metadata().prefixesFor(store));
    }

    private void keep(PartitionFiles partitions) {
        try {
            partitions.keepFor(settings.workload);
        } catch (StarlaneException e) {
            LOG.warn("Not all of the workload's partitions of '{}' were cut: {}", name, e.getMessage());
        }
    }

    /** Returns a name that can be one segment of a URL's path, or fails. */
    public static String checkedName(String name) {
        if (!isName(name)) {
            throw Failures.badInput("'" + name + "' cannot name a dataset; give it another name, as in NAME=SOURCE");
        }
        return name;
    }

    /** Whether a path's first segment is one that a dataset could have, and not one of the server's own. */
    public static boolean isName(String name) {
        return NAME.matcher(name).matches() && !isReserved(name);
    }

    static boolean isReserved(String firstSegment) {
        return RESERVED.contains(firstSegment);
    }

    public String pathSegment() {
        return pathSegment;
    }

    public String title() {
        return metadata().title();
    }

    public String description() {
        return metadata().description();
    }

    public Metadata metadata() {
        return own.metadata();
    }

    /** The publisher's prefixes, then those of the newest version's data, then the well-known ones. */
    public Prefixes prefixes() {
        return current.prefixes();
    }

    /** The namespaces whose IRIs the publisher wants this dataset to answer for. */
    public List<String> namespaces() {
        return own.namespaces();
    }

    /** Whether its labels can be searched. */
    public boolean search() {
        return settings.search && own.search();
    }

    /** Whether it needs a token. Nothing outside its own URLs may tell of such a dataset. */
    public boolean isPrivate() {
        return !own.tokens().isEmpty();
    }

    /** Whether an Authorization header has one of the tokens. The time taken does not show how near a guess was. */
    boolean admits(@Nullable String authorization) {
        String scheme = "Bearer ";
        if (authorization == null || !authorization.regionMatches(true, 0, scheme, 0, scheme.length())) return false;
        byte[] given = authorization.substring(scheme.length()).strip().getBytes(UTF_8);
        return own.tokens().stream().anyMatch(token -> MessageDigest.isEqual(given, token.getBytes(UTF_8)));
    }

    public Version current() {
        return current;
    }

    /** The newest version, and then those that it replaced a short while ago. */
    public List<Version> versions() {
        return Stream.concat(Stream.of(current), replaced.stream().map(Replaced::version))
                .toList();
    }

    /** The version that a query began on, or a {@code VERSION_CHANGED} failure. */
    public Version version(String version) {
        Version newest = current;
        if (newest.store().version().equals(version)) return newest;
        for (Replaced old : replaced) {
            if (old.version().store().version().equals(version)) return old.version();
        }
        throw new StarlaneException(
                StarlaneException.Kind.VERSION_CHANGED,
                "The dataset '" + name + "' was replaced while the query ran; run it again");
    }

    /** Why nothing that was read from a version may be sent; null if it may. */
    @Nullable
    Refusal distrust(Version version) {
        if (version.files().state() != MappedFiles.State.OVERWRITTEN) return null;
        return new Refusal(503, Problem.STORE_OVERWRITTEN.of("The dataset").message());
    }

    /** What is wrong now. A problem is logged when it is first seen, and so is the end of the last. */
    synchronized List<Problem.Report> problems() {
        Map<Problem, String> details = problemDetails();
        details.forEach((problem, detail) -> {
            // Each new reason for a failed reload is news; the other problems' details name files that come and go.
            if (problem == Problem.RELOAD_FAILED ? !detail.equals(logged.get(problem)) : !logged.containsKey(problem)) {
                LOG.warn("{} ({})", problem.of("The dataset '" + name + "'").message(), detail);
            }
        });
        if (details.isEmpty() && !logged.isEmpty()) LOG.warn("The dataset '{}' has recovered", name);
        logged = details;
        String subject = isPrivate() ? "A private dataset" : "The dataset '" + name + "'";
        return details.keySet().stream().map(problem -> problem.of(subject)).toList();
    }

    private Map<Problem, String> problemDetails() {
        Map<Problem, String> details = new EnumMap<>(Problem.class);
        Version version = current;
        MappedFiles.Finding files = version.files();
        Reloader.Failure reload = reloader.failure();
        if (files.state() == MappedFiles.State.OVERWRITTEN) {
            details.put(Problem.STORE_OVERWRITTEN, String.valueOf(files.file()));
        }
        if (reload != null) {
            details.put(reload.problem(), reload.detail());
            // Until a reload has failed, this is what any build does.
            if (files.state() == MappedFiles.State.UNLINKED) {
                details.put(Problem.STORE_MISSING, String.valueOf(files.file()));
            }
        }
        String cut = version.partitions().failure();
        if (cut != null) details.put(Problem.CUTS_FAILING, cut);
        return details;
    }

    /** Takes up a changed or mended source, and lets go of the versions whose time is over. For one thread. */
    void refresh() {
        Version old = current;
        MappedFiles.State files = old.partitions().mapped().look().state();
        // Logged now, as opening the source may take long, and may mend it.
        var unused = problems();
        Store store = reloader.poll(old.store(), files == MappedFiles.State.INTACT);
        boolean same = store == null || store.version().equals(old.store().version());
        // Prefixes do not count for the version, as no partition or page of a query depends on them.
        if (store == null
                || (same
                        && files == MappedFiles.State.INTACT
                        && store.prefixes().equals(old.store().prefixes()))) {
            old.partitions().retryFailedCut();
        } else if (same || files == MappedFiles.State.OVERWRITTEN) {
            current = served(store);
            old.partitions().close();
        } else {
            Version next = served(store);
            replaced.add(new Replaced(old, System.nanoTime()));
            current = next;
            LOG.info("The dataset '{}' is now version {}", name, store.version());
        }
        unused = problems();
        while (!replaced.isEmpty()
                && (replaced.size() > MOST_REPLACED
                        || System.nanoTime() - replaced.element().nanoTime() >= settings.versionGrace.toNanos())) {
            replaced.remove().version().partitions().close();
        }
    }

    @Override
    public void close() {
        current.partitions().close();
        replaced.forEach(old -> old.version().partitions().close());
    }
}
