package dev.starlane.workload.internal;

import dev.starlane.Progress;
import dev.starlane.encode.internal.ChangeLog;
import dev.starlane.encode.internal.DatasetBuffer;
import dev.starlane.family.internal.Workload;
import dev.starlane.files.internal.TemporaryDirectory;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.TermSource;
import dev.starlane.shard.internal.Layout;
import dev.starlane.shard.internal.Rule;
import dev.starlane.shard.internal.ShardDirectory;
import dev.starlane.shard.internal.ShardMap;
import dev.starlane.sort.internal.Scratch;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoreChange;
import dev.starlane.workload.internal.method.Job;
import dev.starlane.workload.internal.method.Linkage;
import dev.starlane.workload.internal.method.Placement;
import dev.starlane.workload.internal.method.SourceData;
import dev.starlane.workload.internal.replication.Copies;
import dev.starlane.workload.internal.replication.Replication;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * The versions of a shard directory during an update, until the last is published. Each change goes to the shard that
 * owns it, and only those shards get a next version.
 *
 * <p>Which triples a replica copies depends on other shards' triples. So shards with replicas are {@link #join}ed, changed
 * as one store, and {@link #split} again by their own rule. So are those of format 1 with named graphs, whose stars may
 * have another home in each graph.
 */
public final class ShardUpdate {
    private final OldShards old;
    private final ShardWorkspace workspace;
    private final List<Store> stores;
    private Layout layout;

    public ShardUpdate(ShardDirectory directory, ShardWorkspace workspace) {
        this.old = OldShards.open(directory);
        this.workspace = workspace;
        this.stores = new ArrayList<>(old.stores());
        this.layout = old.map().layout();
    }

    /** Whether {@link #change} and {@link #publish} serve. */
    public boolean changesShardByShard() {
        return layout.replicas().isEmpty() && stores.stream().allMatch(StoreChange::isChangeable);
    }

    public String version() {
        return String.join(" ", versions());
    }

    private List<String> versions() {
        return stores.stream().map(Store::version).toList();
    }

    public Map<String, String> prefixes() {
        return new SourceData(stores, false).prefixes();
    }

    public boolean hasUnionDefault() {
        return stores.stream().anyMatch(Store::hasUnionDefault);
    }

    /** Writes a map of the latest version, for a client to read. */
    public Path writeMap() {
        Path file = workspace.newName().resolve(ShardMap.FILE_NAME);
        List<String> locations = stores.stream()
                .map(store -> store.directory().toAbsolutePath().toString())
                .toList();
        AtomicFiles.write(file, out -> out.write(new ShardMap(locations, versions(), layout).toBytes()));
        return file;
    }

    /**
     * Works out what a log changes, using it up.
     *
     * @param write whether to make the next version of each shard that changes
     * @param counts hears what is added to each shard, and what is removed
     */
    public void change(
            ChangeLog log,
            Map<String, String> prefixes,
            Scratch scratch,
            TemporaryDirectory temporary,
            boolean write,
            Consumer<StoreChange> counts) {
        var router = new Router(layout, List.copyOf(stores));
        // One shard at a time is changed, so that the memory does not grow with their number.
        var additions = new ShardSpools(stores.size(), false, scratch);
        var removals = new ShardSpools(stores.size(), false, scratch);
        log.drain(temporary, routed(router, additions), routed(router, removals));
        for (int shard = 0; shard < stores.size(); shard++) {
            var change = new StoreChange(stores.get(shard), scratch);
            additions.drain(
                    shard, Progress.NONE, one -> change.add(one.graph(), one.subject(), one.predicate(), one.object()));
            removals.drain(
                    shard,
                    Progress.NONE,
                    one -> change.remove(one.graph(), one.subject(), one.predicate(), one.object()));
            counts.accept(change);
            // The dataset has all shards' prefixes, so a new one needs only one shard, and a changed one all that have
            // it.
            boolean declares = !prefixes.entrySet()
                            .containsAll(stores.get(shard).prefixes().entrySet())
                    || (shard == stores.size() - 1 && !prefixes().equals(prefixes));
            if (!write || (change.added() + change.removed() == 0 && !declares)) continue;
            Path next = workspace.newName();
            change.write(prefixes, next, workspace.progress());
            stores.set(shard, Store.open(next));
        }
        if (changed().isEmpty()) return;
        layout = new Layout(
                layout.method(),
                router.ruleFor(stores),
                layout.replication(),
                List.of(),
                stores.stream().map(Census::of).toList());
    }

    private static DatasetBuffer.StatementReceiver routed(Router router, ShardSpools spools) {
        return (graph, subject, predicate, object) -> {
            var statement = new Statement(graph, subject, predicate, object);
            spools.add(router.homeOf(statement), statement);
        };
    }

    private List<Integer> changed() {
        return ShardMap.numbers(stores.size()).stream()
                .filter(shard -> !stores.get(shard).equals(old.stores().get(shard)))
                .toList();
    }

    /** Switches to the latest version, if that differs. */
    public void publish(ShardSwitch turn) {
        List<Integer> changed = changed();
        if (changed.isEmpty()) return;
        commit(
                turn,
                layout,
                changed,
                () -> changed.forEach(shard -> Store.copy(
                        stores.get(shard).directory(), turn.directory().staged(shard))));
    }

    /** All the data in one temporary store. */
    public Store join() {
        return old.source(false).whole(workspace).stores().get(0);
    }

    /** Switches to the shards of {@code next}, which is a later version of what {@link #join} gave. */
    public void split(Store joined, Store next, ShardSwitch turn) {
        var job = new Job(SourceData.of(next), stores.size(), Workload.NONE, Linkage.AVERAGE, false, 0);
        Placement placement = layout.rule().kind() == Rule.Kind.SUBJECT
                ? Placement.bySubject(
                        job,
                        job.data().tables().stream()
                                .map(table -> homesOfSubjects(joined, table))
                                .toList(),
                        "")
                : Placement.of(new Router(layout, List.of()).ruleFor(List.of(next)), job);
        Copies copies = Replication.keep(layout.replicas(), job, placement);
        var designed = new Layout(
                layout.method(),
                placement.rule(),
                layout.replication(),
                copies.replicas(),
                Census.of(job, placement, workspace.progress()));
        var contents = new ShardContents(job, placement, copies);
        List<Integer> moved = Adaptation.towards(old, new Design(designed, contents, 0), workspace.progress())
                .changedShards();
        List<Integer> changed = prefixes().equals(next.prefixes()) ? moved : ShardMap.numbers(stores.size());
        commit(
                turn,
                designed,
                changed,
                () -> workspace.write(contents.spools(changed, workspace), changed, turn.directory()::staged));
    }

    /** Stars stay where they were, and new ones are spread. */
    private int[] homesOfSubjects(Store joined, SourceData.Table table) {
        TermDictionary terms = table.stored().triples().dictionary();
        int[] homes = IntStream.range(0, terms.subjectCount())
                .map(subject -> subject % stores.size())
                .toArray();
        for (SourceData.Table before : SourceData.of(joined).tables()) {
            if (before.isDefaultGraph() != table.isDefaultGraph()) continue;
            int[] known = old.homesOfSubjects(before);
            TermSource ours = terms.reader();
            TermDictionary.Reader theirs =
                    before.stored().triples().dictionary().reader();
            for (int subject = 1; subject <= homes.length; subject++) {
                int same = theirs.locate(ours.term(subject));
                if (same > 0 && same <= known.length) homes[subject - 1] = known[same - 1];
            }
        }
        return homes;
    }

    private void commit(ShardSwitch turn, Layout next, List<Integer> changed, Runnable writer) {
        ShardMap map = old.map();
        turn.commit(turn.stage(
                        new ShardMap(map.locations(), map.versions(), next),
                        writer,
                        changed,
                        !map.layout().listsGraphs(),
                        workspace)
                .map());
    }
}
