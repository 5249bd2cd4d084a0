package dev.starlane.server.internal;

import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.Failures;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;

/** The datasets of one server. */
public final class Datasets implements AutoCloseable {
    private final Map<String, Dataset> byName = new LinkedHashMap<>();

    private Datasets() {}

    public static Datasets open(Map<String, Path> sources, ServerSettings settings) {
        if (sources.isEmpty()) throw Failures.badInput("A server needs at least one dataset");
        var datasets = new Datasets();
        sources.forEach((name, source) -> datasets.byName.put(name, new Dataset(name, source, settings)));
        return datasets;
    }

    public Dataset named(String name) {
        Dataset dataset = byName.get(name);
        if (dataset == null) {
            throw new StarlaneException(
                    StarlaneException.Kind.NOT_FOUND,
                    "There is no dataset '" + name + "'; this server has " + String.join(", ", byName.keySet()));
        }
        return dataset;
    }

    @Override
    public void close() {
        byName.values().forEach(Dataset::close);
    }
}
