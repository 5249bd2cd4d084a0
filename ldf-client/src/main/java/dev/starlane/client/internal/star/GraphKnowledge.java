package dev.starlane.client.internal.star;

import dev.starlane.client.internal.http.Requests;
import dev.starlane.cost.Strategy;
import dev.starlane.cost.internal.Cardinalities;
import dev.starlane.cost.internal.Plan;
import dev.starlane.cost.internal.Site;
import dev.starlane.cost.internal.Star;
import dev.starlane.cost.internal.Step;
import dev.starlane.family.internal.Catalog;
import dev.starlane.family.internal.CatalogJson;
import dev.starlane.family.internal.Json;
import dev.starlane.family.internal.PartitionKey;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.protocol.internal.Routes;
import dev.starlane.protocol.internal.StaticLayout;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.jspecify.annotations.Nullable;

/** What a client knows of one graph of one version: its catalog, which partitions it holds, and what it has paid. */
final class GraphKnowledge {
    private static final int REMEMBERED_SHAPES = 4096;

    private final StarDataset dataset;
    private final int index;
    private final @Nullable Node name;
    private final PartitionCache cache;
    private final String directory;
    private final String sharedDirectory;
    private final @Nullable HeldPartitions named;
    private final Set<PartitionKey> held = ConcurrentHashMap.newKeySet();
    private final Map<Set<Node>, Double> rents = new ConcurrentHashMap<>();
    private volatile boolean learnt;
    private volatile @Nullable Catalog catalog;
    private volatile @Nullable StaticLayout layout;

    GraphKnowledge(StarDataset dataset, int index, @Nullable Node name) {
        this.name = name;
        this.dataset = dataset;
        this.index = index;
        this.cache = dataset.session().partitions();
        this.directory = dataset.cacheDirectory() + "/" + index + "/";
        this.sharedDirectory = dataset.sharedCacheDirectory() + "/";
        this.named = dataset.held();
        held.addAll(cache.partitionsIn(directory));
    }

    StarDataset dataset() {
        return dataset;
    }

    int index() {
        return index;
    }

    /** Null for the default graph. */
    @Nullable
    Node name() {
        return name;
    }

    /** Starts to fetch the catalog beside a first partition, as every later plan needs it to know what that holds. */
    void prefetchCatalog(Requests requests) {
        if (catalog == null) cache.prefetch(document(Routes.CATALOG), requests);
    }

    Catalog catalog(Requests requests) {
        Catalog known = catalog;
        if (known == null) {
            known = cache.read(document(Routes.CATALOG), requests, CatalogJson::read);
            catalog = known;
        }
        return known;
    }

    /** Only a static export has one. */
    StaticLayout layout(Requests requests) {
        StaticLayout known = layout;
        if (known == null) {
            prefetchCatalog(requests);
            known = cache.read(
                    document(StaticLayout.FILE_NAME),
                    requests,
                    (file, json) -> Json.read(file, json, StaticLayout.class));
            layout = known;
        }
        return known;
    }

    /** One of the pages of a static export's quads. */
    StaticLayout.GraphPage graphPage(String digest, Requests requests) {
        return cache.read(
                shared(StaticLayout.pageFile(digest), digest, "application/json"),
                requests,
                (file, json) -> Json.read(file, json, StaticLayout.GraphPage.class));
    }

    /** Finds the partitions that are cached under the names of their content. */
    private void learn(Requests requests) {
        if (learnt || named == null) return;
        named.learn(requests);
        held.addAll(named.keysOf(index));
        learnt = true;
    }

    long estimate(Triple pattern, Requests requests) {
        return Math.round(new Cardinalities(catalog(requests), null).rowsOf(new Star(List.of(pattern))));
    }

    /** The cached partitions that have no predicate outside some patterns. Needs no catalog while there are none. */
    Set<PartitionKey> cachedFor(List<Triple> patterns, Requests requests) {
        learn(requests);
        if (held.isEmpty()) return Set.of();
        Catalog known = catalog(requests);
        var predicates = new IntOpenHashSet(patterns.stream()
                .mapToInt(pattern -> known.predicateIndex(pattern.getPredicate()))
                .toArray());
        return held.stream()
                .filter(key -> predicates.containsAll(key.predicates()) && known.defines(key) && isStillCached(key))
                .collect(Collectors.toSet());
    }

    /** Whether some partitions are all here, or on their way. */
    boolean holds(List<PartitionKey> keys) {
        return keys.stream().allMatch(key -> cache.contains(file(key)));
    }

    private boolean isStillCached(PartitionKey key) {
        if (cache.contains(file(key))) return true;
        // A client that must ship does better to patch what it has than to fetch other partitions.
        if (named != null && dataset.session().settings().strategy == Strategy.SHIP && named.hasEarlier(index, key)) {
            return true;
        }
        held.remove(key);
        return false;
    }

    /** Starts to download a partition that the query will need. */
    void prefetch(PartitionKey key, Requests requests) {
        learn(requests);
        cache.prefetch(file(key), requests);
        held.add(key);
    }

    IndexedGraph partition(PartitionKey key, Requests requests) {
        learn(requests);
        RemoteFile file = file(key);
        IndexedGraph partition = cache.open(file, requests);
        file.used();
        held.add(key);
        return partition;
    }

    double rentOf(Star star) {
        return rents.getOrDefault(star.shape(), 0.0);
    }

    /** Starts to fetch the partitions of a plan that is about to run. */
    void begin(Plan plan, Requests requests) {
        charge(plan);
        for (Step step : plan.steps()) {
            if (step.site() != Site.CLIENT) continue;
            prefetch(step.partitions().get(0), requests);
            if (dataset.session().settings().strategy == Strategy.AUTO) prefetchCatalog(requests);
        }
    }

    /** Adds what a plan pays for leaving stars on the server, and closes the account of those that it ships. */
    private void charge(Plan plan) {
        if (rents.size() > REMEMBERED_SHAPES) rents.clear();
        for (Step step : plan.steps()) {
            if (step.site() == Site.CLIENT) {
                rents.remove(step.star().shape());
            } else if (step.rentSeconds() > 0) {
                rents.merge(step.star().shape(), step.rentSeconds(), Double::sum);
            }
        }
    }

    private RemoteFile file(PartitionKey key) {
        if (named != null) return named.file(index, key, directory + key.fileName());
        return Optional.ofNullable(layout)
                .flatMap(files -> files.fileOf(key))
                .map(digest -> shared(StaticLayout.sliceFile(digest), digest, Routes.HDT_TYPE))
                .orElseGet(() -> new RemoteFile.Plain(
                        directory + key.fileName(),
                        dataset,
                        Routes.partition(dataset.descriptor().version(), index, key),
                        Routes.HDT_TYPE,
                        null));
    }

    private RemoteFile document(String fileName) {
        return new RemoteFile.Plain(
                directory + fileName,
                dataset,
                Routes.file(dataset.descriptor().version(), index, fileName),
                "application/json",
                null);
    }

    private RemoteFile shared(String fileName, String digest, String type) {
        return new RemoteFile.Plain(sharedDirectory + fileName, dataset, Routes.SHARED + "/" + fileName, type, digest);
    }
}
