package dev.starlane.server.internal.web;

import dev.starlane.family.internal.Json;
import dev.starlane.server.internal.Metadata;
import dev.starlane.store.internal.Store;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A dataset as schema.org describes one, in JSON-LD for the search engines that read its page. */
final class DatasetMarkup {
    private final Map<String, Object> dataset = new LinkedHashMap<>();
    private final List<Object> downloads = new ArrayList<>();

    /** {@code url} may be relative to the page. */
    DatasetMarkup(Metadata metadata, Store store, String version, String url) {
        dataset.put("@context", "https://schema.org/");
        dataset.put("@type", "Dataset");
        dataset.put("@id", url + "#dataset");
        dataset.put("url", url);
        dataset.put("name", metadata.title());
        // Search engines pass over a dataset without one.
        dataset.put(
                "description",
                metadata.description().isEmpty()
                        ? metadata.title() + " is an RDF dataset of "
                                + Figures.count(store.statementCount(), "triple", "triples") + " to query with SPARQL."
                        : metadata.description());
        dataset.put("version", version);
        if (!metadata.license().isEmpty()) {
            // Bare words would be read as a relative IRI.
            dataset.put(
                    "license",
                    metadata.hasLicenseUrl() ? metadata.license() : node("CreativeWork", "name", metadata.license()));
        }
        dataset.put("distribution", downloads);
        dataset.put(
                "workExample",
                metadata.examplesWith(metadata.prefixesFor(store)).stream()
                        .map(example -> node(
                                "SoftwareSourceCode",
                                "name",
                                example.title(),
                                "programmingLanguage",
                                "SPARQL",
                                "text",
                                example.query()))
                        .toList());
    }

    /** A node with these keys and values, in turn. */
    private static Map<String, String> node(String type, String... entries) {
        Map<String, String> node = new TreeMap<>(Map.of("@type", type));
        for (int i = 0; i < entries.length; i += 2) node.put(entries[i], entries[i + 1]);
        return node;
    }

    void download(String url, String mediaType) {
        downloads.add(node("DataDownload", "contentUrl", url, "encodingFormat", mediaType));
    }

    /** The content of a {@code script} element. */
    String toScript() {
        return Json.forScript(dataset);
    }
}
