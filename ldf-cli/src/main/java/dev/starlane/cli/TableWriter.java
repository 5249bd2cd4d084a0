package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.jena.atlas.iterator.Iter;
import org.apache.jena.riot.out.NodeFmtLib;
import org.apache.jena.riot.system.PrefixMap;
import org.apache.jena.riot.system.PrefixMapFactory;
import org.apache.jena.shared.PrefixMapping;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.binding.Binding;

/** Aligned columns for a terminal. The widths come from the first rows, so a long answer still streams. */
record TableWriter(List<Var> variables, PrefixMapping prefixes) {
    private static final int ROWS_MEASURED = 1000;
    /** A longer cell is shown whole, but does not widen its column. */
    private static final int WIDEST_COLUMN = 80;
    /** Control characters, and those that reorder text. */
    private static final Pattern UNPRINTABLE = Pattern.compile("[\\p{Cc}\\u2028-\\u202E\\u2066-\\u2069]");

    void write(Iterator<Binding> rows, OutputStream out) throws IOException {
        PrefixMap abbreviations = PrefixMapFactory.createForOutput(prefixes);
        Iterator<List<String>> lines = Iter.map(
                rows,
                row -> variables.stream()
                        .map(variable -> row.contains(variable)
                                ? printable(NodeFmtLib.str(row.get(variable), abbreviations))
                                : "")
                        .toList());
        List<List<String>> first =
                new ArrayList<>(List.of(variables.stream().map(Var::getVarName).toList()));
        while (first.size() <= ROWS_MEASURED && lines.hasNext()) first.add(lines.next());
        int[] widths = IntStream.range(0, variables.size())
                .map(i -> first.stream()
                        .mapToInt(line -> Math.min(WIDEST_COLUMN, width(line.get(i))))
                        .max()
                        .orElseThrow())
                .toArray();
        first.add(1, Arrays.stream(widths).mapToObj("-"::repeat).toList());
        for (List<String> line : first) write(line, widths, out);
        while (lines.hasNext()) write(lines.next(), widths, out);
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

    private static void write(List<String> cells, int[] widths, OutputStream out) throws IOException {
        var line = new StringBuilder();
        for (int i = 0; i < widths.length; i++) {
            line.append(cells.get(i)).append(" ".repeat(2 + Math.max(0, widths[i] - width(cells.get(i)))));
        }
        out.write((line.toString().stripTrailing() + "\n").getBytes(UTF_8));
    }

    private static int width(String cell) {
        return cell.codePoints()
                .map(point -> Character.getType(point) == Character.NON_SPACING_MARK ? 0 : isWide(point) ? 2 : 1)
                .sum();
    }

    /** Roughly Unicode's East Asian wide characters, and emoji. */
    private static boolean isWide(int point) {
        return (point >= 0x2E80 && point <= 0xA4CF)
                || (point >= 0xAC00 && point <= 0xD7A3)
                || (point >= 0xFF00 && point <= 0xFF60)
                || (point >= 0x1F300 && point <= 0x3FFFD);
    }
}
