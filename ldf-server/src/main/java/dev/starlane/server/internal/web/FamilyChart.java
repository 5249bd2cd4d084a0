package dev.starlane.server.internal.web;

import dev.starlane.family.internal.Catalog;
import dev.starlane.family.internal.Family;
import dev.starlane.family.internal.PartitionKey;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;

/**
 * The geometry of a chart with a row for each of the largest families: a dot for each of its predicates, a bar for its
 * subjects, and a bar for the partition that answers a star of those predicates.
 */
record FamilyChart(List<Column> columns, List<Row> rows, int height, String caption) {
    private static final int MOST_ROWS = 14;
    private static final int MOST_COLUMNS = 22;
    private static final int LABEL_CHARS = 18;
    private static final int TOP = 112;
    private static final int ROW_HEIGHT = 26;
    private static final int DOTS_WIDTH = 470;
    private static final int BAR_WIDTH = 160;

    record Column(int x, String label, String iri) {}

    record Dot(int x, boolean has) {}

    record Measure(long width, String label) {
        static Measure of(double value, double largest, String label) {
            return new Measure(Math.max(1, Math.round(BAR_WIDTH * value / largest)), label);
        }
    }

    /** {@code more} tells of the family's predicates that have no column. */
    record Row(int y, List<Dot> dots, String more, Measure subjects, Measure partition, String summary) {}

    static FamilyChart of(Catalog catalog) {
        List<Family> families = catalog.families().stream().limit(MOST_ROWS).toList();
        int[] shown = families.stream()
                .flatMapToInt(family -> Arrays.stream(family.predicates()))
                .distinct()
                .limit(MOST_COLUMNS)
                .toArray();
        List<Column> columns = new ArrayList<>();
        for (int predicate : shown) {
            String iri = catalog.predicates().get(predicate).iri();
            columns.add(new Column(
                    16 + columns.size() * DOTS_WIDTH / shown.length,
                    StringUtils.abbreviate(Names.local(iri), LABEL_CHARS),
                    iri));
        }
        double[] bytes = families.stream()
                .mapToDouble(family -> catalog.compressedBytes(PartitionKey.of(family.predicates())))
                .toArray();
        double mostBytes = Arrays.stream(bytes).max().orElse(1);
        List<Row> rows = new ArrayList<>();
        for (Family family : families) {
            double size = bytes[rows.size()];
            List<Dot> dots = IntStream.range(0, shown.length)
                    .mapToObj(i -> new Dot(columns.get(i).x(), Arrays.binarySearch(family.predicates(), shown[i]) >= 0))
                    .toList();
            long unseen =
                    family.predicates().length - dots.stream().filter(Dot::has).count();
            rows.add(new Row(
                    TOP + rows.size() * ROW_HEIGHT,
                    dots,
                    unseen == 0 ? "" : "+" + unseen,
                    Measure.of(family.subjects(), families.get(0).subjects(), Figures.count(family.subjects())),
                    Measure.of(size, mostBytes, Figures.bytes(size)),
                    Arrays.stream(family.predicates())
                            .limit(MOST_COLUMNS)
                            .mapToObj(index ->
                                    Names.local(catalog.predicates().get(index).iri()))
                            .collect(Collectors.joining(
                                    ", ",
                                    Figures.count(family.predicates().length, "predicate", "predicates") + ": ",
                                    ""))));
        }
        String caption =
                rows.size() + " of " + Figures.count(catalog.families().size(), "family", "families") + ", with "
                        + Figures.percent(
                                families.stream().mapToInt(Family::subjects).sum(),
                                catalog.totals().subjects())
                        + " of the subjects, and " + shown.length + " of "
                        + Figures.count(catalog.predicates().size(), "predicate", "predicates") + ".";
        return new FamilyChart(columns, rows, TOP + rows.size() * ROW_HEIGHT, caption);
    }
}
