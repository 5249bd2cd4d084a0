package dev.starlane.family.internal;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;

/**
 * A log with a column headed {@code query}, and perhaps one headed {@code frequency} or {@code count}, as a spreadsheet
 * saves it: with tabs, commas or semicolons, and with or without quotes.
 *
 * @param frequencyColumn -1 if there is none
 */
record QueryTable(char delimiter, int queryColumn, int frequencyColumn) {
    private static final int LONGEST_HEADER = 1000;
    private static final Pattern NUMBER = Pattern.compile("[0-9]{1,12}(\\.[0-9]+)?([eE]\\+?0?[0-9])?");

    record Row(String query, long frequency) {}

    static Optional<QueryTable> headedBy(String line) {
        if (line.length() > LONGEST_HEADER
                || line.contains("{")
                || !line.toLowerCase(Locale.ROOT).contains("query")) {
            return Optional.empty();
        }
        for (char delimiter : "\t,;".toCharArray()) {
            List<String> headings = cells(line.toLowerCase(Locale.ROOT), delimiter).stream()
                    .map(String::strip)
                    .toList();
            if (headings.contains("query")) {
                return Optional.of(new QueryTable(
                        delimiter,
                        headings.indexOf("query"),
                        Math.max(headings.indexOf("frequency"), headings.indexOf("count"))));
            }
        }
        return Optional.empty();
    }

    /** Empty if a cell is missing, or the frequency is no whole number. */
    Optional<Row> row(String line) {
        List<String> cells = cells(line, delimiter);
        if (cells.size() <= Math.max(queryColumn, frequencyColumn)) return Optional.empty();
        OptionalLong frequency = frequencyColumn < 0 ? OptionalLong.of(1) : frequency(cells.get(frequencyColumn));
        return frequency.stream()
                .mapToObj(count -> new Row(cells.get(queryColumn), count))
                .findFirst();
    }

    static OptionalLong frequency(String cell) {
        double number = NUMBER.matcher(cell.strip()).matches() ? Double.parseDouble(cell) : Double.NaN;
        return number == Math.rint(number) ? OptionalLong.of((long) number) : OptionalLong.empty();
    }

    private static List<String> cells(String line, char delimiter) {
        try (CSVParser parser = CSVParser.parse(
                line, CSVFormat.RFC4180.builder().setDelimiter(delimiter).get())) {
            return parser.getRecords().get(0).toList();
        } catch (IOException | UncheckedIOException unbalancedQuotes) {
            return List.of();
        }
    }
}
