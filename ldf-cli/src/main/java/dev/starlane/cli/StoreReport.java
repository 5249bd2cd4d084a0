package dev.starlane.cli;

import dev.starlane.hdt.internal.Terms;
import dev.starlane.rdf.internal.Prefixes;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoreCounts;
import dev.starlane.store.internal.StoredGraph;
import java.io.IOException;
import java.io.Writer;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/**
 * What {@code ldf inspect} prints. Subjects, predicates and objects are distinct over all graphs, and triples
 * are their sum. Families, partitions and sizes are sums over the store's tables.
 *
 * @param families before pruning and grouping
 * @param partitions after pruning and grouping, without the typed ones; null if there are too many to count quickly
 * @param graphs the default graph and the first named ones, each counted when it is read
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
        int namedGraphs,
        boolean unionDefaultGraph,
        Map<String, String> prefixes,
        List<ContentsReport> contents,
        List<GraphReport> graphs)
        implements InspectCommand.Report {

    /** One graph; the default graph's name is null. */
    record GraphReport(@Nullable String name, int triples, int subjects, int predicates, int families) {}

    static StoreReport of(Store store, List<ContentsReport> contents, int namedGraphsListed) {
        List<StoredGraph> tables = store.tables();
        Optional<StoreCounts.Partitions> partitions = StoreCounts.partitions(store);
        StoreCounts.DistinctTerms terms = StoreCounts.distinctTerms(store);
        return new StoreReport(
                store.version(),
                store.statementCount(),
                terms.subjects(),
                terms.predicates(),
                terms.objects(),
                sum(tables, graph -> graph.catalog().families().size()),
                sum(tables, graph -> graph.catalog().totals().typedFamilies()),
                partitions.map(StoreCounts.Partitions::untyped).orElse(null),
                partitions.map(StoreCounts.Partitions::typed).orElse(null),
                sum(tables, graph -> graph.materialized(false).size()),
                sum(tables, graph -> graph.materialized(true).size()),
                store.skippedStatements(),
                sum(tables, StoredGraph::hdtBytes),
                sum(tables, StoreReport::bytes),
                store.graphCount() - 1,
                store.hasUnionDefault(),
                store.prefixes(),
                contents,
                new AbstractList<>() {
                    @Override
                    public GraphReport get(int number) {
                        return describe(store, Objects.checkIndex(number, size()));
                    }

                    @Override
                    public int size() {
                        return 1 + Math.min(store.graphCount() - 1, namedGraphsListed);
                    }
                });
    }

    private static long sum(List<StoredGraph> tables, ToLongFunction<StoredGraph> count) {
        return tables.stream().mapToLong(count).sum();
    }

    private static long bytes(StoredGraph graph) {
        return graph.hdtBytes()
                + graph.derivedBytes()
                + Stream.concat(graph.materialized(false).stream(), graph.materialized(true).stream())
                        .mapToLong(file -> file.toFile().length())
                        .sum();
    }

    private static GraphReport describe(Store store, int number) {
        StoreCounts.GraphCounts counts = StoreCounts.ofGraph(store, number);
        Node name = store.graphName(number);
        return new GraphReport(
                name == null ? null : Terms.text(name),
                counts.triples(),
                counts.subjects(),
                counts.predicates(),
                counts.families());
    }

    /** One line for the end of a build. */
    static String summary(Store store) {
        List<StoredGraph> tables = store.tables();
        List<String> parts = new ArrayList<>(List.of(count(store.statementCount(), "triple", "triples")));
        if (store.graphCount() > 1) parts.add(count(store.graphCount() - 1L, "named graph", "named graphs"));
        parts.add(count(sum(tables, graph -> graph.catalog().families().size()), "family", "families"));
        long untyped = sum(tables, graph -> graph.materialized(false).size());
        long typed = sum(tables, graph -> graph.materialized(true).size());
        if (untyped + typed > 0) {
            parts.add(count(untyped, "partition", "partitions") + " and "
                    + count(typed, "typed partition", "typed partitions"));
        }
        long skipped = store.skippedStatements();
        if (skipped > 0) parts.add(count(skipped, "bad statement", "bad statements") + " skipped");
        parts.add(ByteSize.format(sum(tables, StoreReport::bytes)));
        return String.join(", ", parts);
    }

    @Override
    public void print(Writer text) throws IOException {
        text.append(row("version", version))
                .append(row("triples", number(triples)))
                .append(row("subjects", number(subjects)))
                .append(row("predicates", number(predicates)))
                .append(row("objects", number(objects)))
                .append(row("families", number(families)))
                .append(row("typed families", number(typedFamilies)))
                .append(row("partitions", partitionCounts(partitions, materializedPartitions)))
                .append(row("typed partitions", partitionCounts(typedPartitions, materializedTypedPartitions)))
                .append(row("size", ByteSize.format(storeBytes) + ", of which HDT " + ByteSize.format(hdtBytes)));
        printPrefixes(prefixes, text);
        if (skippedStatements > 0) {
            text.append(row("skipped", count(skippedStatements, "bad statement", "bad statements")));
        }
        if (unionDefaultGraph) text.append(row("default graph", "queries see the union of all graphs"));
        if (namedGraphs > 0) {
            text.append(row("named graphs", number(namedGraphs)));
            for (GraphReport graph : graphs) {
                String name = graph.name() == null ? "the default graph" : StandardStreams.printable(graph.name());
                text.append(row("", count(graph.triples(), "triple", "triples") + " in " + name));
            }
            if (graphs.size() <= namedGraphs) text.append(row("", "(--max-graphs lists more)"));
        }
        ContentsReport.print(contents, Prefixes.wellKnown().with(prefixes), text);
    }

    static void printPrefixes(Map<String, String> prefixes, Writer text) throws IOException {
        String label = "prefixes";
        for (Map.Entry<String, String> prefix : prefixes.entrySet()) {
            text.append(row(label, StandardStreams.printable(prefix.getKey() + ": <" + prefix.getValue() + ">")));
            label = "";
        }
    }

    private static String partitionCounts(@Nullable Long defined, long materialized) {
        return (defined == null ? "too many to count" : number(defined)) + " after pruning and grouping; "
                + number(materialized) + " cut ahead";
    }

    static String row(String label, String value) {
        return String.format(Locale.ROOT, "%-18s%s\n", label, value);
    }

    private static String count(long value, String one, String many) {
        return number(value) + " " + (value == 1 ? one : many);
    }

    static String number(long value) {
        return String.format(Locale.ROOT, "%,d", value);
    }
}
