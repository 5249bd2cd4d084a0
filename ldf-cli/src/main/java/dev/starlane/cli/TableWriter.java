package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.ToIntFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.jena.atlas.iterator.Iter;
import org.apache.jena.riot.out.NodeFmtLib;
import org.apache.jena.riot.system.PrefixMap;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.binding.Binding;

/**
 * Aligned columns. The widths come from the first rows, so a long answer still streams. No cell is ever cut short.
 *
 * @param columns the width of the terminal, within which long cells wrap; if empty, each row is one line
 */
record TableWriter(List<Var> variables, PrefixMap prefixes, OptionalInt columns) {
    private static final int ROWS_MEASURED = 1000;
    /** Where rows are lines, a longer cell does not widen its column. */
    private static final int WIDEST_COLUMN = 80;
    /** Cells that wrap in less cannot be read, so each gets a line of its own instead. */
    private static final int NARROWEST_COLUMN = 14;

    private static final String GAP = "  ";
    /** Control characters, and those that reorder text. */
    private static final Pattern UNPRINTABLE = Pattern.compile("[\\p{Cc}\\u2028-\\u202E\\u2066-\\u2069]");

    void write(Iterator<Binding> rows, OutputStream out) throws IOException {
        Iterator<List<String>> rest = Iter.map(
                rows,
                row -> variables.stream()
                        .map(variable ->
                                row.contains(variable) ? printable(NodeFmtLib.str(row.get(variable), prefixes)) : "")
                        .toList());
        List<String> names = variables.stream().map(Var::getVarName).toList();
        List<List<String>> first = new ArrayList<>();
        while (first.size() < ROWS_MEASURED && rest.hasNext()) first.add(rest.next());
        Iterator<List<String>> all = Iter.concat(first.iterator(), rest);
        int[] natural = widest(names, first, TextWidth::of);
        int[] widths = capped(natural, new int[natural.length], WIDEST_COLUMN);
        if (columns.isPresent()) {
            // An IRI that is broken cannot be copied, so text with spaces gives way first.
            Optional<int[]> fitted = fitted(natural, widest(names, first, TableWriter::longestWord))
                    .or(() -> fitted(natural, new int[natural.length]));
            if (fitted.isEmpty()) {
                writeRecords(names, all, out);
                return;
            }
            widths = fitted.get();
        }
        List<String> rule = Arrays.stream(widths).mapToObj("-"::repeat).toList();
        // Later rows may need the room that the first ones left.
        if (columns.isPresent() && widths.length > 0) widths[widths.length - 1] += columns.getAsInt() - total(widths);
        write(names, widths, out);
        write(rule, widths, out);
        while (all.hasNext()) write(all.next(), widths, out);
    }

    /** Escapes what could steer a terminal. */
    static String printable(String text) {
        return UNPRINTABLE
                .matcher(text)
                .replaceAll(found -> "\\\\u"
                        + HexFormat.of()
                                .withUpperCase()
                                .toHexDigits(found.group().charAt(0)));
    }

    private static int[] widest(List<String> names, List<List<String>> rows, ToIntFunction<String> measure) {
        return IntStream.range(0, names.size())
                .map(i -> Stream.concat(Stream.of(names), rows.stream())
                        .mapToInt(cells -> measure.applyAsInt(cells.get(i)))
                        .max()
                        .orElseThrow())
                .toArray();
    }

    private static int longestWord(String cell) {
        return Arrays.stream(cell.split(" ", -1)).mapToInt(TextWidth::of).max().orElse(0);
    }

    /** Narrows the widest columns until all fit, each to no less than its {@code least}. Empty if that is not enough. */
    private Optional<int[]> fitted(int[] natural, int[] least) {
        for (int cap = Math.max(NARROWEST_COLUMN, columns.orElseThrow()); cap >= NARROWEST_COLUMN; cap--) {
            int[] widths = capped(natural, least, cap);
            if (total(widths) <= columns.orElseThrow()) return Optional.of(widths);
        }
        return Optional.empty();
    }

    private static int[] capped(int[] natural, int[] least, int cap) {
        return IntStream.range(0, natural.length)
                .map(i -> Math.max(least[i], Math.min(natural[i], cap)))
                .toArray();
    }

    private static int total(int[] widths) {
        return Arrays.stream(widths).sum() + GAP.length() * (widths.length - 1);
    }

    private void writeRecords(List<String> names, Iterator<List<String>> rows, OutputStream out) throws IOException {
        int room = columns.orElseThrow() - GAP.length();
        int nameWidth =
                Math.min(room / 2, names.stream().mapToInt(TextWidth::of).max().orElse(0));
        int[] widths = {nameWidth, room - nameWidth};
        if (!rows.hasNext()) write(List.of(String.join(GAP, names)), new int[] {columns.orElseThrow()}, out);
        while (rows.hasNext()) {
            List<String> cells = rows.next();
            for (int i = 0; i < cells.size(); i++) write(List.of(names.get(i), cells.get(i)), widths, out);
            if (rows.hasNext()) out.write('\n');
        }
    }

    private void write(List<String> cells, int[] widths, OutputStream out) throws IOException {
        List<List<String>> wrapped = IntStream.range(0, widths.length)
                .mapToObj(i -> columns.isPresent() ? TextWidth.wrapped(cells.get(i), widths[i]) : List.of(cells.get(i)))
                .toList();
        int height = wrapped.stream().mapToInt(List::size).max().orElse(1);
        for (int level = 0; level < height; level++) {
            var line = new StringBuilder();
            for (int i = 0; i < widths.length; i++) {
                List<String> pieces = wrapped.get(i);
                line.append(TextWidth.padded(level < pieces.size() ? pieces.get(level) : "", widths[i]))
                        .append(GAP);
            }
            out.write((line.toString().stripTrailing() + "\n").getBytes(UTF_8));
        }
    }
}
