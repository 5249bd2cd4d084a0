package dev.starlane.rdf.internal;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import org.apache.jena.sparql.lang.sparql_12.javacc.ParseException;
import org.apache.jena.sparql.lang.sparql_12.javacc.SPARQLParser12Constants;
import org.apache.jena.sparql.lang.sparql_12.javacc.Token;

/** What may mend a syntax error in SPARQL. A hint is empty if there is none. */
final class SparqlHints {
    /** Shorter words are near too many keywords. */
    private static final int SHORTEST_WORD = 4;

    /** The parser's table has each keyword in quotes. */
    private static final List<String> KEYWORDS = Arrays.stream(SPARQLParser12Constants.tokenImage)
            .filter(image -> image.matches("\"[A-Za-z_]{4,}\""))
            .map(image -> image.replace("\"", "").toUpperCase(Locale.ROOT))
            .toList();

    private SparqlHints() {}

    /** The parser may stop inside a word, having taken its start for a keyword. */
    static String forWordAt(String line, int column) {
        int from = Math.max(0, Math.min(column - 1, line.length()));
        int to = from;
        while (to < line.length() && inWord(line.charAt(to))) to++;
        if (to == from) return "";
        while (from > 0 && inWord(line.charAt(from - 1))) from--;
        String word = line.substring(from, to).toUpperCase(Locale.ROOT);
        if (word.length() < SHORTEST_WORD || !word.matches("[A-Z_]+") || KEYWORDS.contains(word)) return "";
        String otherwise = "an IRI needs a prefix or <>, and a string needs quotes";
        boolean inCapitals = line.startsWith(word, from);
        return Spelling.nearest(word, KEYWORDS)
                .map(keyword -> "did you mean " + keyword + "?" + (inCapitals ? "" : " If not, " + otherwise))
                .orElse(inCapitals ? "" : otherwise);
    }

    private static boolean inWord(char next) {
        return Character.isLetterOrDigit(next) || "_?$:@".indexOf(next) >= 0;
    }

    /** For a token that the grammar does not allow where it stands. */
    static String forToken(ParseException refusal) {
        List<String> expected = Arrays.stream(refusal.expectedTokenSequences)
                .map(tokens -> refusal.tokenImage[tokens[0]])
                .toList();
        Token token = refusal.currentToken.next;
        boolean startsPattern = token.image.matches("[?$<].+|[\\w-]*:.*");
        if (startsPattern && expected.contains("\".\"")) return "a '.' may be missing before it";
        if (token.kind != SPARQLParser12Constants.EOF && !token.image.equals("}")) return "";
        for (String bracket : List.of("}", ")", "]")) {
            if (expected.contains('"' + bracket + '"')) return "a closing '" + bracket + "' is missing";
        }
        return "";
    }

    static String forPrefix(String prefix, Collection<String> known) {
        return Spelling.nearest(prefix, known)
                .map(meant -> "did you mean '" + meant + ":'? If not, declare it with PREFIX")
                .orElse("declare it with PREFIX");
    }
}
