package dev.starlane.family.internal;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The catalog's one format, in a store and on the wire. */
public final class CatalogJson {
    record Document(
            Catalog.Totals totals,
            Pruning pruning,
            List<Catalog.PredicateStatistics> predicates,
            List<Catalog.ClassStatistics> classes,
            List<Family> families,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            Spans spans) {
        Document {
            requireNonNull(totals, "totals");
            requireNonNull(pruning, "pruning");
            predicates.forEach(predicate -> requireNonNull(predicate.iri(), "iri"));
            classes.forEach(type -> requireNonNull(type.iri(), "iri"));
            for (Family family : families) {
                for (int predicate : family.predicates()) Objects.checkIndex(predicate, predicates.size());
                for (int type : family.classes()) Objects.checkIndex(type, classes.size());
            }
            for (Spans.Span span : spans == null ? List.<Spans.Span>of() : spans.list()) {
                for (int predicate : span.predicates()) Objects.checkIndex(predicate, predicates.size());
            }
        }
    }

    private CatalogJson() {}

    public static byte[] write(Catalog catalog) {
        return Json.write(new Document(
                catalog.totals(),
                catalog.pruning(),
                catalog.predicates(),
                catalog.classes(),
                catalog.families(),
                catalog.slicing().spans()));
    }

    /** Reads a catalog, or fails saying that {@code name} is damaged. */
    public static Catalog read(String name, byte[] json) {
        Document document = Json.read(name, json, Document.class);
        return new Catalog(
                document.totals(),
                document.pruning(),
                document.predicates(),
                document.classes(),
                document.families(),
                document.spans());
    }
}
