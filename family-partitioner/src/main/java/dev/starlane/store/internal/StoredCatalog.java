package dev.starlane.store.internal;

import dev.starlane.family.internal.Catalog;
import dev.starlane.family.internal.CatalogJson;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A graph's catalog in both its forms, each made on first use. Safe to share between threads. */
final class StoredCatalog {
    private final GraphFiles files;
    private final Supplier<byte[]> source;
    private byte @Nullable [] json;
    private volatile @Nullable Catalog parsed;

    StoredCatalog(GraphFiles files, Supplier<byte[]> source) {
        this.files = files;
        this.source = source;
    }

    synchronized byte[] json() {
        if (json == null) json = source.get();
        return json;
    }

    Catalog parsed() {
        Catalog known = parsed;
        return known != null ? known : parse();
    }

    private synchronized Catalog parse() {
        if (parsed == null) parsed = CatalogJson.read(files.catalog().toString(), json());
        return parsed;
    }
}
