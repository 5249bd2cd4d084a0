package dev.starlane.client.internal;

import dev.starlane.StarlaneException;
import dev.starlane.client.internal.http.Traffic;
import dev.starlane.client.internal.http.Transport;
import dev.starlane.client.internal.star.PartitionCache;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.Deadline;
import dev.starlane.engine.internal.IdleCores;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Resources;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.source.LocalSource;
import dev.starlane.engine.internal.source.MergedSource;
import dev.starlane.engine.internal.sparql.Services;
import dev.starlane.hdt.internal.TermDictionary;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.Function;
import org.apache.jena.query.Query;
import org.apache.jena.sys.JenaSystem;
import org.jspecify.annotations.Nullable;

/** What all queries of one client share. */
public final class Session implements AutoCloseable {
    private final ClientSettings settings;
    private final List<Endpoint> endpoints;
    private final PartitionCache partitions;
    private final IdleCores cores = IdleCores.ofMachine();
    private final Set<Deadline> running = Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));
    private @Nullable Transport transport;
    private boolean closed;

    public Session(ClientSettings settings, List<Function<Session, Endpoint>> sources) {
        this.settings = settings;
        this.partitions = new PartitionCache(settings);
        this.endpoints = sources.stream().map(source -> source.apply(this)).toList();
    }

    public ClientSettings settings() {
        return settings;
    }

    public PartitionCache partitions() {
        return partitions;
    }

    /** Made on first use, so that a client of local files starts no threads. */
    public synchronized Transport transport() {
        requireOpen();
        if (transport == null) transport = new Transport(settings);
        return transport;
    }

    /** Starts a query's clock, which closing the client stops. */
    Deadline startDeadline() {
        return startDeadline(settings.timeout);
    }

    synchronized Deadline startDeadline(@Nullable Duration timeout) {
        requireOpen();
        var deadline = new Deadline(timeout);
        running.add(deadline);
        return deadline;
    }

    QueryContext startContext(Deadline deadline, Traffic traffic) {
        TermDictionary base = endpoints
                .get(0)
                .localStore(deadline, traffic)
                .map(LocalSource::baseOf)
                .orElse(null);
        return QueryContext.start(
                deadline,
                new Resources(
                        settings.memoryBudgetBytes,
                        settings.spillBytes,
                        settings.spillDirectory,
                        cores,
                        settings.quantumSteps),
                base);
    }

    /** The answer of a SPARQL endpoint that is the only source. The protocol has no way to ask for the union of its graphs. */
    Optional<Rows> delegate(Query query, QueryContext context, Traffic traffic) {
        return endpoints.size() == 1 && !settings.unionDefaultGraph
                ? endpoints.get(0).answer(query, context, traffic)
                : Optional.empty();
    }

    /** What each source holds, in their order. */
    public List<Outline> outlines() {
        // Jena's vocabularies fail if they are the first of its classes to be used.
        JenaSystem.init();
        return endpoints.stream()
                .map(endpoint -> new Outliner(this, endpoint).outline())
                .toList();
    }

    DatasetSource open(QueryContext context, Traffic traffic) {
        List<DatasetSource> datasets = endpoints.stream()
                .map(endpoint -> endpoint.open(context, traffic))
                .toList();
        if (datasets.size() == 1) return datasets.get(0);
        // Merging whole datasets lists their graphs, for which a QPF server must be read from end to end.
        List<DatasetSource> defaultGraphs = datasets.stream()
                .map(dataset -> DatasetSource.of(dataset.defaultGraph(), Set.of(), dataset::namedGraph)
                        .withTripleTerms(dataset::tripleTerms))
                .toList();
        DatasetSource merged = MergedSource.ofDatasets(defaultGraphs, context);
        return new LazyDataset(merged.defaultGraph(), () -> MergedSource.ofDatasets(datasets, context))
                .withTripleTerms(merged::tripleTerms);
    }

    public Map<String, String> prefixes() {
        return Endpoint.prefixesOf(endpoints, startDeadline(), new Traffic());
    }

    Services services(Traffic traffic) {
        return new HttpServices(this, traffic);
    }

    private void requireOpen() {
        if (closed) throw new StarlaneException(StarlaneException.Kind.CANCELLED, "The client is closed");
    }

    @Override
    public synchronized void close() {
        closed = true;
        running.forEach(Deadline::cancel);
        if (transport != null) transport.close();
    }
}
