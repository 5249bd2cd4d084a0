package dev.starlane.server.internal;

import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.Failures;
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
        if (!settings.reloadInterval.isZero()) {
            datasets.reloads.every(
                    settings.reloadInterval, () -> datasets.byName.values().forEach(Dataset::refresh));
        }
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
