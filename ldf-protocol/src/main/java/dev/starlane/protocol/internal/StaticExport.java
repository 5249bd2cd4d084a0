package dev.starlane.protocol.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.Progress;
import dev.starlane.StarlaneException;
import dev.starlane.family.internal.FileCache;
import dev.starlane.files.internal.OwnFiles;
import dev.starlane.files.internal.SafeWrites;
import dev.starlane.files.internal.TemporaryDirectory;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.hdt.internal.Digests;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.store.internal.BuildLock;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoreFiles;
import dev.starlane.store.internal.StoredGraph;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.Collection;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Writes a store as files that any web server can host. The export is whole at every moment: a version's directory is
 * finished first, and replacing the front page switches to it. Replaced versions stay for a while, since caches go on
 * serving the front pages that name them.
 */
public final class StaticExport {
    /** Says when a version was replaced. A file's own date would not survive a copy or a checkout. */
    private static final String REPLACED = "replaced-at.txt";

    /** The files in a version's directory. */
    private static final OwnFiles OF_VERSION = OwnFiles.named(
            "[0-9]+/(" + StoreFiles.PARTITION + "|(catalog|layout)\\.json)\\.zst",
            Pattern.quote(StaticDump.LIST),
            Pattern.quote(REPLACED));

    private static final OwnFiles OF_VERSIONS =
            OF_VERSION.under(Descriptor.VERSION.pattern()).and(StaticSharedFiles.FILES.under(Routes.SHARED_DIRECTORY));
    private static final OwnFiles FRONT_PAGE = OwnFiles.named(Pattern.quote(StaticIndex.FILE_NAME));

    /** The files that an export may replace or delete. A user may keep others anywhere among them. */
    public static final OwnFiles FILES = FRONT_PAGE.and(OF_VERSIONS.under(Routes.VERSIONS));

    /** Where earlier releases kept an export until it was whole, and what a killed one left there. */
    private static final String OLD_STAGING = ".exporting";

    private static final OwnFiles OF_OLD_STAGING =
            FILES.and(OF_VERSION.and(OwnFiles.named("[0-9]+/slice[0-9]+")).under(Routes.VERSIONS + "/new"));

    /** Up to these, serving clients of protocol 1 costs too little to ask about. */
    private static final long SMALL_EXPORT_BYTES = 32 << 20;

    private static final int FEW_GRAPHS = 100;

    /**
     * Whether clients of protocol 1 can read an export. They look for every slice under its version, and for files of each
     * named graph, so serving them takes a new name for every file at every export, and files for every graph.
     */
    public enum OldClients {
        YES,
        NO,
        /** If the export is small, or replaces one that they could read and has not far more graphs. */
        AUTOMATIC
    }

    private record Staged(String version, boolean servesOldClients) {}

    /**
     * How finely partitions are sliced, and how long they are kept.
     *
     * @param sliceTriples the triples of a predicate's average slice; none has more than twice as many
     * @param fileBytes the largest file
     * @param versionGrace how long a version stays, at least, once it is replaced
     */
    public record Limits(int sliceTriples, int fileBytes, Duration versionGrace) {
        /** Slices small enough to fetch for one subject, within the file size that common static hosts allow. */
        public static final Limits DEFAULT = new Limits(180_000, 25_000_000);

        /** With a grace time well above the ten minutes for which GitHub Pages lets a page be cached. */
        public Limits(int sliceTriples, int fileBytes) {
            this(sliceTriples, fileBytes, Duration.ofHours(1));
        }

        public Limits withVersionGrace(Duration time) {
            return new Limits(sliceTriples, fileBytes, time);
        }
    }

    private StaticExport() {}

    /** Writes to a directory that is missing, empty or an earlier export. */
    public static void write(Store store, Path out, Limits limits) {
        write(store, out, limits, OldClients.AUTOMATIC, warning -> {});
    }

    /** The same, with a warning if it is not by choice that clients of protocol 1 cannot read the export. */
    public static void write(Store store, Path out, Limits limits, OldClients oldClients, Consumer<String> warnings) {
        write(store, out, limits, oldClients, FrontPage.bare(store), warnings);
    }

    /** The same with a page for people. */
    public static void write(
            Store store, Path out, Limits limits, OldClients oldClients, FrontPage front, Consumer<String> warnings) {
        // The lock is kept outside the export, where it would be published.
        Path turns = FileCache.userDirectory()
                .resolve("locks")
                .resolve(Digests.of(out.toAbsolutePath().normalize().toString()).substring(0, 16));
        try {
            BuildLock lock = BuildLock.acquire(turns, Progress.NONE);
            try {
                if (!publish(store, out, limits, oldClients, front) && oldClients == OldClients.AUTOMATIC) {
                    warnings.accept(
                            "clients of the first release cannot read this export, and will ask to be upgraded; --old-clients serves them too, with new names for all files at every export");
                }
            } finally {
                lock.close();
            }
        } catch (IOException e) {
            throw Failures.io("lock " + turns, e);
        }
    }

    /** Returns whether clients of protocol 1 can read the export. */
    private static boolean publish(Store store, Path out, Limits limits, OldClients oldClients, FrontPage front) {
        boolean exists = Files.exists(out);
        Path place = out.toAbsolutePath().normalize();
        try {
            if (exists && !isReplaceable(out)) {
                throw Failures.badInput(out + " exists and is not a static export; choose a new or empty directory");
            }
            try (var temporary =
                    (exists ? TemporaryDirectory.in(out) : TemporaryDirectory.beside(place)).closedOnExit()) {
                Path staging = temporary.newName();
                Staged staged = fill(store, out, temporary, staging, limits, oldClients, front);
                OF_OLD_STAGING.deleteWith(out.resolve(OLD_STAGING));
                OF_OLD_STAGING.deleteWith(place.resolveSibling("." + place.getFileName() + OLD_STAGING));
                if (exists || !temporary.publishNew(staging, place)) {
                    replace(out, temporary, staging, staged.version);
                    retire(out, temporary, staged.version, limits.versionGrace());
                    StaticSharedFiles.deleteUnused(out);
                }
                return staged.servesOldClients;
            }
        } catch (IOException e) {
            throw Failures.io("write " + out, e);
        }
    }

    /** Hidden files, such as a repository's or a host's, do not count. */
    private static boolean isReplaceable(Path out) throws IOException {
        if (!Files.isDirectory(out)) return false;
        if (Files.isRegularFile(out.resolve(StaticIndex.FILE_NAME))) {
            return descriptorIn(out).isPresent();
        }
        // An export that was killed just before its last step has left its versions.
        boolean interrupted = OF_VERSIONS.areAllThatIsIn(out.resolve(Routes.VERSIONS));
        return AtomicFiles.list(out).stream()
                .map(entry -> String.valueOf(entry.getFileName()))
                .allMatch(name -> name.startsWith(".") || (interrupted && name.equals(Routes.VERSIONS)));
    }

    private static Optional<Descriptor> descriptorIn(Path out) throws IOException {
        Path index = out.resolve(StaticIndex.FILE_NAME);
        return Files.isRegularFile(index)
                ? StaticIndex.read(index.toString(), Files.readAllBytes(index))
                : Optional.empty();
    }

    private static Staged fill(
            Store store,
            Path out,
            TemporaryDirectory temporary,
            Path staging,
            Limits limits,
            OldClients oldClients,
            FrontPage front)
            throws IOException {
        Path files = temporary.newName();
        var shared = new StaticSharedFiles(out, staging);
        // The same store in other slices is another version, or caches would mix the two.
        MessageDigest digest = Digests.sha256();
        digest.update(store.version().getBytes(UTF_8));
        Map<Integer, StaticTableWriter> tables = new LinkedHashMap<>();
        for (StoredGraph table : tablesOf(store)) {
            var writer = new StaticTableWriter(table, shared, files.resolve(String.valueOf(table.index())), limits);
            digest.update(writer.write());
            tables.put(table.index(), writer);
        }
        boolean serves = servesOldClients(oldClients, store, tables.values(), out);
        for (int number = 0; serves && number < store.graphCount(); number++) {
            StaticTableWriter writer = tables.get(number);
            if (writer == null) {
                writer = new StaticTableWriter(
                        store.graphs().get(number), shared, files.resolve(String.valueOf(number)), limits);
                digest.update(writer.write());
            }
            writer.linkForProtocolOne();
        }
        String version = HexFormat.of().formatHex(digest.digest(new byte[] {(byte) (serves ? 1 : 0)}), 0, 8);
        FrontPage.Dump dump =
                StaticDump.write(store, shared, files.resolve(StaticDump.LIST), limits, front.dumpBytes());
        temporary.publish(files, staging.resolve(Routes.VERSIONS).resolve(version));
        // The slices of a predicate, or the parts of a dump, that turned out not to fit are left over.
        StaticSharedFiles.deleteUnused(staging);
        Descriptor descriptor = describe(store, version, serves).withPrefixes(front.prefixes());
        SafeWrites.create(
                staging.resolve(StaticIndex.FILE_NAME),
                StaticIndex.write(descriptor, front.html().of(version, dump)));
        return new Staged(version, serves);
    }

    private static Descriptor describe(Store store, String version, boolean servesOldClients) {
        Descriptor brief = Descriptor.brief(store, 1, 1, List.of());
        Descriptor own = servesOldClients
                ? brief.withVersion(
                        Descriptor.PROTOCOL,
                        version,
                        Descriptor.of(store, 1, 1, List.of()).graphs(),
                        brief.quads())
                : brief.withVersion(Descriptor.BRIEF, version, brief.graphs(), brief.quads());
        return own.withTripleTerms(brief.tripleTerms());
    }

    /** What a client asks for by number. */
    private static List<StoredGraph> tablesOf(Store store) {
        return Stream.of(
                        Stream.of(store.defaultGraph()),
                        store.quads().stream(),
                        store.tripleTerms().stream(),
                        store.tables().stream().filter(table -> table.name() != null))
                .flatMap(tables -> tables)
                .toList();
    }

    private static boolean servesOldClients(
            OldClients choice, Store store, Collection<StaticTableWriter> tables, Path out) throws IOException {
        boolean fits = tables.stream().allMatch(StaticTableWriter::fitsProtocolOne);
        if (choice == OldClients.YES && !fits) {
            throw new StarlaneException(
                    StarlaneException.Kind.LIMIT,
                    "The dataset has too many slices for clients of the first release; export it with --no-old-clients");
        }
        if (choice != OldClients.AUTOMATIC) return choice == OldClients.YES;
        int servedGraphs = descriptorIn(out)
                .filter(earlier -> earlier.protocol() == Descriptor.PROTOCOL)
                .map(earlier -> earlier.graphs().size())
                .orElse(0);
        boolean isSmall = tables.stream().mapToLong(StaticTableWriter::bytes).sum() <= SMALL_EXPORT_BYTES;
        return fits
                && (isSmall || servedGraphs > 0)
                && store.graphCount() <= Math.max(FEW_GRAPHS + 1, 2L * servedGraphs);
    }

    private static void replace(Path out, TemporaryDirectory temporary, Path staging, String version)
            throws IOException {
        Path files = out.resolve(Routes.VERSIONS).resolve(version);
        Path shared = staging.resolve(Routes.SHARED);
        if (Files.isDirectory(shared)) temporary.publish(shared, out.resolve(Routes.SHARED));
        // The same version has the same files, so they can be replaced one by one. That mends any damage.
        temporary.publish(staging.resolve(Routes.VERSIONS).resolve(version), files);
        // A version that comes back gets the whole grace time again when it is next replaced.
        if (replacedAt(files).isPresent() && !OF_VERSION.delete(files, files.resolve(REPLACED))) {
            throw new IOException(files.resolve(REPLACED) + " cannot be deleted");
        }
        temporary.publish(staging.resolve(StaticIndex.FILE_NAME), out.resolve(StaticIndex.FILE_NAME));
    }

    /** Dates the versions that have just been replaced, and deletes those whose grace time is over. */
    private static void retire(Path out, TemporaryDirectory temporary, String current, Duration grace)
            throws IOException {
        Instant now = Instant.now();
        for (Path files : AtomicFiles.list(out.resolve(Routes.VERSIONS))) {
            String name = String.valueOf(files.getFileName());
            if (name.equals(current)
                    || !Descriptor.VERSION.matcher(name).matches()
                    || !Files.isDirectory(files, LinkOption.NOFOLLOW_LINKS)
                    || OF_VERSION.in(files).isEmpty()) {
                continue;
            }
            Optional<Instant> replaced = replacedAt(files);
            if (replaced.isEmpty()) {
                temporary.write(files.resolve(REPLACED), file -> file.write((now + "\n").getBytes(UTF_8)));
            } else if (replaced.get().isBefore(now.minus(grace))) {
                OF_VERSION.deleteWith(files);
            }
        }
    }

    private static Optional<Instant> replacedAt(Path files) throws IOException {
        Path note = files.resolve(REPLACED);
        if (!Files.isRegularFile(note)) return Optional.empty();
        try {
            return Optional.of(Instant.parse(new String(Files.readAllBytes(note), UTF_8).strip()));
        } catch (DateTimeParseException damaged) {
            return Optional.empty();
        }
    }
}
