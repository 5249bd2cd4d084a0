package dev.starlane.server.internal;

import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.Failures;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The datasets of one server, kept up with their sources. */
public final class Datasets implements AutoCloseable {
    private final Map<String, Dataset> byName = new LinkedHashMap<>();
    private final Repeater reloads = new Repeater("starlane-reload");

    private Datasets() {}

    public static Datasets open(Map<String, DatasetSettings> sources, ServerSettings settings) {
        if (sources.isEmpty()) throw Failures.badInput("A server needs at least one dataset");
        var datasets = new Datasets();
        sources.forEach((name, own) -> datasets.byName.put(name, new Dataset(name, own, settings)));
        Duration pause =
                settings.reloadInterval.isZero() ? ServerSettings.USUAL_RELOAD_INTERVAL : settings.reloadInterval;
        // A task for each, so that one that fails keeps no other from being looked at.
        datasets.byName.values().forEach(dataset -> datasets.reloads.every(pause, dataset::refresh));
        return datasets;
    }

    @Nullable
    Dataset find(String name) {
        return byName.get(name);
    }

    /** The datasets that anyone may know of. */
    public List<Dataset> listed() {
        return byName.values().stream().filter(dataset -> !dataset.isPrivate()).toList();
    }

    /** The public datasets, and those that an Authorization header opens. */
    public List<Dataset> openTo(@Nullable String authorization) {
        return byName.values().stream()
                .filter(dataset -> !dataset.isPrivate() || dataset.admits(authorization))
                .toList();
    }

    List<Problem.Report> problems() {
        return byName.values().stream()
                .flatMap(dataset -> dataset.problems().stream())
                .toList();
    }

    public Dataset named(String name) {
        Dataset dataset = byName.get(name);
        if (dataset == null) {
            String names = byName.entrySet().stream()
                    .filter(entry -> !entry.getValue().isPrivate())
                    .map(Map.Entry::getKey)
                    .collect(Collectors.joining(", "));
            throw new StarlaneException(
                    StarlaneException.Kind.NOT_FOUND,
                    "There is no dataset " + Parameters.quote(name)
                            + (names.isEmpty() ? "" : "; this server has " + names));
        }
        return dataset;
    }

    @Override
    public void close() {
        reloads.close();
        byName.values().forEach(Dataset::close);
    }
}
