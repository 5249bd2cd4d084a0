package dev.starlane.cli;

import dev.starlane.family.internal.Catalog;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoreCounts;
import dev.starlane.store.internal.StoredGraph;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/**
 * What {@code ldf inspect} prints. Subjects, predicates and objects are distinct over all graphs; the other counts
 * are sums.
 *
 * @param families before pruning and grouping
 * @param partitions after pruning and grouping, without the typed ones; null if there are too many to count quickly
 */
record StoreReport(
        String version,
        long triples,
        long subjects,
        long predicates,
        long objects,
        long families,
        long typedFamilies,
        @Nullable Long partitions,
        @Nullable Long typedPartitions,
        long materializedPartitions,
        long materializedTypedPartitions,
        long skippedStatements,
        long hdtBytes,
        long storeBytes,
        List<GraphReport> graphs) {
    private static final int GRAPHS_LISTED = 20;

    /** One graph; the default graph's name is null. */
    record GraphReport(@Nullable String name, int triples, int subjects, int predicates, int families) {}

    static StoreReport of(Store store, boolean countPartitions) {
        List<StoredGraph> graphs = store.graphs();
        Optional<StoreCounts.Partitions> partitions =
                countPartitions ? StoreCounts.partitions(store) : Optional.empty();
        StoreCounts.DistinctTerms terms = StoreCounts.distinctTerms(store);
        return new StoreReport(
                store.version(),
                sum(graphs, graph -> graph.triples().tripleCount()),
                terms.subjects(),
                terms.predicates(),
                terms.objects(),
                sum(graphs, graph -> graph.catalog().families().size()),
                sum(graphs, graph -> graph.catalog().totals().typedFamilies()),
                partitions.map(StoreCounts.Partitions::untyped).orElse(null),
                partitions.map(StoreCounts.Partitions::typed).orElse(null),
                sum(graphs, graph -> graph.materialized(false).size()),
                sum(graphs, graph -> graph.materialized(true).size()),
                store.skippedStatements(),
                sum(graphs, StoredGraph::hdtBytes),
                sum(graphs, StoreReport::bytes),
                graphs.stream().map(StoreReport::describe).toList());
    }

    private static long sum(List<StoredGraph> graphs, ToLongFunction<StoredGraph> count) {
        return graphs.stream().mapToLong(count).sum();
    }

    private static long bytes(StoredGraph graph) {
        return graph.hdtBytes()
                + graph.derivedBytes()
                + Stream.concat(graph.materialized(false).stream(), graph.materialized(true).stream())
                        .mapToLong(file -> file.toFile().length())
                        .sum();
    }

    private static GraphReport describe(StoredGraph graph) {
        Catalog catalog = graph.catalog();
        Node name = graph.name();
        return new GraphReport(
                name == null ? null : Terms.text(name),
                catalog.totals().triples(),
                catalog.totals().subjects(),
                catalog.predicates().size(),
                catalog.families().size());
    }

    /** One line for the end of a build. */
    String summary() {
        List<String> parts = new ArrayList<>(List.of(count(triples, "triple", "triples")));
        if (graphs.size() > 1) parts.add(count(graphs.size() - 1, "named graph", "named graphs"));
        parts.add(count(families, "family", "families"));
        if (materializedPartitions + materializedTypedPartitions > 0) {
            parts.add(count(materializedPartitions, "partition", "partitions") + " and "
                    + count(materializedTypedPartitions, "typed partition", "typed partitions"));
        }
        if (skippedStatements > 0) parts.add(count(skippedStatements, "bad statement", "bad statements") + " skipped");
        parts.add(ByteSize.format(storeBytes));
        return String.join(", ", parts);
    }

    String text() {
        var text = new StringBuilder()
                .append(row("version", version))
                .append(row("triples", number(triples)))
                .append(row("subjects", number(subjects)))
                .append(row("predicates", number(predicates)))
                .append(row("objects", number(objects)))
                .append(row("families", number(families)))
                .append(row("typed families", number(typedFamilies)))
                .append(row("partitions", partitionCounts(partitions, materializedPartitions)))
                .append(row("typed partitions", partitionCounts(typedPartitions, materializedTypedPartitions)))
                .append(row("size", ByteSize.format(storeBytes) + ", of which HDT " + ByteSize.format(hdtBytes)));
        if (skippedStatements > 0) {
            text.append(row("skipped", count(skippedStatements, "bad statement", "bad statements")));
        }
        if (graphs.size() > 1) {
            text.append(row("named graphs", number(graphs.size() - 1)));
            for (GraphReport graph : graphs.subList(0, Math.min(graphs.size(), GRAPHS_LISTED + 1))) {
                String name = graph.name() == null ? "the default graph" : StandardStreams.printable(graph.name());
                text.append(row("", count(graph.triples(), "triple", "triples") + " in " + name));
            }
            if (graphs.size() > GRAPHS_LISTED + 1) text.append(row("", "(--json lists them all)"));
        }
        return text.toString();
    }

    private static String partitionCounts(@Nullable Long defined, long materialized) {
        return (defined == null ? "too many to count" : number(defined)) + " after pruning and grouping; "
                + number(materialized) + " cut ahead";
    }

    private static String row(String label, String value) {
        return String.format(Locale.ROOT, "%-18s%s\n", label, value);
    }

    private static String count(long value, String one, String many) {
        return number(value) + " " + (value == 1 ? one : many);
    }

    private static String number(long value) {
        return String.format(Locale.ROOT, "%,d", value);
    }
}
