package dev.starlane.rdf.internal;

import dev.starlane.hdt.internal.Failures;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The text syntaxes of RDF that can be read, and how to tell them apart when a file's name does not. */
public enum Syntax {
    N_TRIPLES("N-Triples", "nt", "ntriples"),
    N_QUADS("N-Quads", "nq", "nquads"),
    TURTLE("Turtle", "ttl", "turtle", "n3"),
    TRIG("TriG", "trig"),
    RDF_XML("RDF/XML", "rdf", "rdfxml", "owl", "rdfs"),
    JSON_LD("JSON-LD", "jsonld");

    private static final String NODE = "(?:<[^<>]*+>|_:[^\\s<\"]++)\\s*+";
    private static final String TRIPLE =
            NODE + NODE + "(?:" + NODE + "|<<\\(.*\\)>>\\s*+|\".*\"(?:@[\\w-]++|\\^\\^<[^<>]*+>)?\\s*+)";
    /** The dot may have been taken for the end of a blank node's label. */
    private static final String END = "(?:\\.|(?<=\\.)|(?<=\\.\\s))\\s*+(?:#.*)?";

    private static final Pattern TRIPLE_LINE = Pattern.compile(TRIPLE + END, Pattern.DOTALL);
    private static final Pattern QUAD_LINE = Pattern.compile(TRIPLE + NODE + END, Pattern.DOTALL);
    private static final Pattern DIRECTIVE = Pattern.compile("(?i)(?:@?(?:prefix|base)|@version)[\\s<]");
    private static final Pattern VERSION = Pattern.compile("VERSION\\s*+\"");
    private static final Pattern GRAPH_BLOCK = Pattern.compile("(?i)(?:graph\\s++)?[^\\s{\"']++\\s*+\\{(?!\\|)|\\{$");
    private static final Pattern TURTLE_START = Pattern.compile("(?i)[<_\\[({@]|(?:prefix|base|graph|version)\\b");
    static final Pattern XML =
            Pattern.compile("\\s*+<(?:\\?xml[\\s-]|!--|!(?i:doctype)|[\\w.:-]++\\s++[\\w.:-]++\\s*+=)");
    /** JSON has no comments, but people write them. */
    private static final String GAP = "(?:\\s++|(?://|#).*+|/\\*(?s:.*?)\\*/)*+";

    static final Pattern JSON =
            Pattern.compile(GAP + "(?:\\{" + GAP + "(?:\"|'@|}\\s*+$)|\\[" + GAP + "(?:\\{|]\\s*+$))");
    private static final Pattern EXTENSION = Pattern.compile("(?s).*?\\.(\\w+)(?:\\.(?:gz|gzip|bz2|xz|zst|zstd))*");

    private final String title;
    // List.of is immutable.
    @SuppressWarnings("ImmutableEnumChecker")
    private final List<String> extensions;

    Syntax(String title, String... extensions) {
        this.title = title;
        this.extensions = List.of(extensions);
    }

    /** The syntax with this file extension, such as {@code ttl}. */
    public static Syntax named(String extension) {
        return withExtension(extension.toLowerCase(Locale.ROOT))
                .orElseThrow(() -> Failures.badInput(
                        "'" + extension + "' is not an input format; use nt, nq, ttl, trig, rdf or jsonld"));
    }

    public String usualExtension() {
        return extensions.get(0);
    }

    private static Optional<Syntax> withExtension(String extension) {
        return Arrays.stream(values())
                .filter(syntax -> syntax.extensions.contains(extension))
                .findFirst();
    }

    /** A file's extension in lower case, before any for compression; empty if it has none. */
    public static String extension(String fileName) {
        Matcher parts = EXTENSION.matcher(fileName.toLowerCase(Locale.ROOT));
        return parts.matches() ? parts.group(1) : "";
    }

    static Optional<Syntax> ofFileName(String fileName) {
        return withExtension(extension(fileName));
    }

    /**
     * Believes a file's name unless its start is clearly something else. One odd statement is not enough for that: it
     * is more likely a mistake, and is reported as one.
     */
    static Syntax detect(DecodedText text) {
        if (XML.matcher(text.head()).lookingAt()) return RDF_XML;
        if (JSON.matcher(text.head()).lookingAt()) return JSON_LD;
        List<String> lines = statementLines(text);
        long triples = lines.stream().filter(TRIPLE_LINE.asMatchPredicate()).count();
        long quads = lines.stream().filter(QUAD_LINE.asMatchPredicate()).count();
        long directives = lines.stream()
                .filter(line -> DIRECTIVE.matcher(line).lookingAt())
                .count();
        boolean blocks =
                lines.stream().anyMatch(line -> GRAPH_BLOCK.matcher(line).lookingAt());
        boolean lineBased = directives == 0 && !blocks && 2 * (triples + quads) >= lines.size();
        Optional<Syntax> byName = ofFileName(text.name());
        if (byName.isPresent()
                && !lines.isEmpty()
                && !TURTLE_START.matcher(lines.get(0)).lookingAt()) {
            return byName.get();
        }
        Syntax named = byName.orElse(RDF_XML);
        return switch (named) {
            case N_TRIPLES, N_QUADS -> {
                if (!lineBased && lines.size() > 1) yield TRIG;
                yield quads > 1 ? N_QUADS : named;
            }
            case TURTLE, TRIG -> {
                if (lineBased && quads > 1) yield N_QUADS;
                yield blocks ? TRIG : named;
            }
            case RDF_XML, JSON_LD -> {
                boolean continued = lines.stream().anyMatch(line -> line.endsWith(";") || line.endsWith(","));
                boolean allLines = triples + quads == lines.size();
                yield lineBased && (quads > 0 || allLines || (!continued && !text.whole())) ? N_QUADS : TRIG;
            }
        };
    }

    /** Whether the start of a file is RDF beyond doubt, as opposed to other text, XML or JSON. */
    static boolean isEvident(DecodedText text) {
        String head = text.head();
        if (XML.matcher(head).lookingAt()) return head.contains("22-rdf-syntax-ns#") && !head.contains("<svg");
        if (JSON.matcher(head).lookingAt()) return head.contains("\"@context\"") || head.contains("\"@id\"");
        return statementLines(text).stream()
                .limit(1)
                .anyMatch(line -> (DIRECTIVE.matcher(line).lookingAt() && !head.matches("(?is).*\\bwhere\\s*\\{.*"))
                        || TRIPLE_LINE.matcher(line).matches()
                        || QUAD_LINE.matcher(line).matches());
    }

    static List<String> statementLines(DecodedText text) {
        return text.wholeLines()
                .lines()
                .map(String::strip)
                .filter(line -> !line.isEmpty()
                        && !line.startsWith("#")
                        && !VERSION.matcher(line).lookingAt())
                .toList();
    }

    /** Whether each statement has a line of its own, and IRIs have no base. */
    boolean isLineBased() {
        return this == N_TRIPLES || this == N_QUADS;
    }

    @Override
    public String toString() {
        return title;
    }
}
