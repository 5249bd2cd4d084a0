package dev.starlane.embedding.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.rdf.internal.ReadOptions;
import dev.starlane.rdf.internal.TextFiles;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.PriorityQueue;
import java.util.StringTokenizer;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The word2vec text format: a line with the numbers of vectors and dimensions, then a word and its vector on each. */
public final class VectorFile {
    private static final Pattern SEPARATOR = Pattern.compile("[\\p{Z}\\p{Cc}]");
    private static final Pattern HEADER = Pattern.compile("([0-9]{1,18})[ \t]+([1-9][0-9]{0,5})");
    private static final int SCALE = 1_000_000;

    /** A word, and the cosine between its vector and another. */
    public record Neighbour(String word, double similarity) {}

    private VectorFile() {}

    /** A name with its white space percent-encoded. No well-formed IRI has any that is ASCII. */
    public static String word(String name) {
        return SEPARATOR
                .matcher(name)
                .replaceAll(found -> HexFormat.of()
                        .withPrefix("%")
                        .withUpperCase()
                        .formatHex(found.group().getBytes(UTF_8)));
    }

    /** Writes the vectors of the IRIs. A blank node's label would mean nothing to a reader. */
    public static void write(ResourceGraph graph, float[][] vectors, int dimensions, OutputStream out)
            throws IOException {
        int[] nodes = IntStream.range(0, vectors.length)
                .filter(node -> !graph.isBlank(node))
                .toArray();
        out.write((nodes.length + " " + dimensions + "\n").getBytes(UTF_8));
        var line = new StringBuilder();
        for (int node : nodes) {
            line.setLength(0);
            for (float value : vectors[node]) {
                if (!Float.isFinite(value)) {
                    throw new StarlaneException(
                            StarlaneException.Kind.LIMIT, "The training diverged; try a smaller window");
                }
                // Several times faster than a formatter.
                long units = Math.round(Math.abs((double) value) * SCALE);
                line.append(value < 0 ? " -" : " ").append(units / SCALE);
                int point = line.length();
                line.append(SCALE + units % SCALE).setCharAt(point, '.');
            }
            out.write(graph.word(node));
            out.write(line.append('\n').toString().getBytes(UTF_8));
        }
    }

    /** The words whose vectors point most like an IRI's, the nearest first. The file is read twice, and not held. */
    public static List<Neighbour> nearest(Path file, ReadOptions options, String iri, int count) {
        String wanted = word(iri);
        List<float[]> found = new ArrayList<>();
        forEach(file, options, wanted::equals, (word, vector) -> found.add(vector));
        if (found.isEmpty()) {
            throw new StarlaneException(StarlaneException.Kind.NOT_FOUND, file + " has no vector for " + iri);
        }
        float[] own = found.get(0);
        Comparator<Neighbour> nearestFirst =
                Comparator.comparingDouble(Neighbour::similarity).reversed().thenComparing(Neighbour::word);
        var best = new PriorityQueue<Neighbour>(nearestFirst.reversed());
        forEach(file, options, word -> !word.equals(wanted), (word, vector) -> {
            best.add(new Neighbour(word, cosine(own, vector)));
            if (best.size() > count) best.remove();
        });
        return best.stream().sorted(nearestFirst).toList();
    }

    public static double cosine(float[] left, float[] right) {
        double lengths = Math.sqrt((double) SkipGram.dot(left, left) * SkipGram.dot(right, right));
        return lengths == 0 ? 0 : SkipGram.dot(left, right) / lengths;
    }

    private static void forEach(
            Path file, ReadOptions options, Predicate<String> wanted, BiConsumer<String, float[]> visitor) {
        var reader = new LineReader(file, wanted, visitor);
        TextFiles.forEachLine(file, options, reader::read);
        if (reader.dimensions == 0) throw Failures.badInput(file + " is empty");
        if (reader.seen != reader.declared) {
            throw Failures.damaged(file, "it has " + reader.seen + " vectors instead of " + reader.declared);
        }
    }

    private static final class LineReader {
        private final Path file;
        private final Predicate<String> wanted;
        private final BiConsumer<String, float[]> visitor;
        private long line;
        private long declared;
        private long seen;
        private int dimensions;

        LineReader(Path file, Predicate<String> wanted, BiConsumer<String, float[]> visitor) {
            this.file = file;
            this.wanted = wanted;
            this.visitor = visitor;
        }

        void read(String text) {
            line++;
            if (text.isBlank()) return;
            if (dimensions == 0) {
                Matcher header = HEADER.matcher(text.strip());
                if (!header.matches()) {
                    throw Failures.badInput(
                            file
                                    + " is not in word2vec's text format, which starts with the numbers of vectors and dimensions");
                }
                declared = Long.parseLong(header.group(1));
                dimensions = Integer.parseInt(header.group(2));
                return;
            }
            seen++;
            var fields = new StringTokenizer(text, " \t");
            String word = fields.nextToken();
            if (!wanted.test(word)) return;
            if (fields.countTokens() != dimensions) {
                throw damaged(fields.countTokens() + " numbers instead of " + dimensions);
            }
            float[] vector = new float[dimensions];
            for (int i = 0; i < dimensions; i++) vector[i] = number(fields.nextToken());
            visitor.accept(word, vector);
        }

        private float number(String text) {
            try {
                float value = Float.parseFloat(text);
                if (Float.isFinite(value)) return value;
            } catch (NumberFormatException e) {
                throw damaged("'" + text + "' in place of a number");
            }
            throw damaged(text + " in place of a number");
        }

        private StarlaneException damaged(String what) {
            return Failures.damaged(file, "line " + line + " has " + what);
        }
    }
}
