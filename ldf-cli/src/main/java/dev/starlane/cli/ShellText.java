package dev.starlane.cli;

import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** What has been typed at the shell, as far as it can be understood while it is unfinished. */
final class ShellText {
    private static final String LONG_STRING =
            "\"\"\"(?:\\\\.|(?!\"\"\").)*+(?:\"\"\")?|'''(?:\\\\.|(?!''').)*+(?:''')?";
    private static final String STRING = "\"(?:\\\\.|[^\"\n])*+\"?|'(?:\\\\.|[^'\n])*+'?";
    private static final String IRI = "<[^\\s<>\"{}|^`]*+(?:>|\\z)";
    private static final String NAME =
            "[?$]?[\\p{L}\\p{N}_:](?:\\\\.|[\\p{L}\\p{M}\\p{N}_:%-]|\\.++(?=[\\p{L}\\p{N}_:]))*+";
    private static final Pattern TOKEN =
            Pattern.compile(String.join("|", "#[^\n]*+", LONG_STRING, STRING, IRI, NAME, "\\S"), Pattern.DOTALL);
    private static final Pattern FORM = Pattern.compile("(?i)select|ask|construct|describe");

    private final String text;
    private final List<MatchResult> tokens;
    private final List<String> words;

    /** The index of the first word after the declarations. */
    private final int body;

    ShellText(String text) {
        this.text = text;
        this.tokens = TOKEN.matcher(text).results().toList();
        this.words = tokens.stream()
                .map(MatchResult::group)
                .filter(token -> !token.startsWith("#"))
                .toList();
        int at = 0;
        while (at < words.size() && words.get(at).matches("(?i)prefix|base|version")) at += is(at, "prefix") ? 3 : 2;
        this.body = at;
    }

    /** Without comments. */
    List<String> words() {
        return words;
    }

    /** Whether it is PREFIX lines and nothing else. */
    boolean onlyDeclaresPrefixes() {
        List<String> own = new ShellText(withoutEnd()).words;
        return !own.isEmpty()
                && own.size() % 3 == 0
                && IntStream.range(0, own.size() / 3).allMatch(line -> is(3 * line, "prefix"));
    }

    /**
     * Whether Enter should run it. After its last brace a query may go on with ORDER BY or LIMIT, so one of several lines
     * needs a semicolon or an empty line. Two empty lines end anything, so that a missing brace gets its error.
     */
    boolean isFinished() {
        if (words.isEmpty() || onlyDeclaresPrefixes()) return true;
        if (isInLongString()) return false;
        String gap = text.substring(text.stripTrailing().length());
        long emptyLines = gap.chars().filter(next -> next == '\n').count();
        if (emptyLines > 1) return true;
        if (body >= words.size()) return false;
        if (!FORM.matcher(words.get(body)).matches()) return true;
        int depth = 0;
        int groups = 0;
        for (String word : words) {
            if (word.equals("{") || word.equals("(")) depth++;
            if ((word.equals("}") || word.equals(")")) && --depth == 0 && word.equals("}")) groups++;
        }
        if (depth != 0) return depth < 0;
        if (emptyLines > 0 || is(words.size() - 1, ";")) return true;
        int needed = is(body, "describe") ? 0 : is(body, "construct") && is(body + 1, "{") ? 2 : 1;
        return groups >= needed && words.size() > body + 1 && !text.contains("\n");
    }

    private boolean isInLongString() {
        String last = words.get(words.size() - 1);
        return last.matches("(?s)(\"\"\"|''').*") && !last.matches("(?s)(\"\"\"|''').*\\1");
    }

    /** The text without a semicolon that ends it, which is no part of SPARQL. */
    String withoutEnd() {
        if (!is(words.size() - 1, ";")) return text;
        int at = tokens.stream()
                .filter(token -> token.group().equals(";"))
                .mapToInt(MatchResult::start)
                .max()
                .orElseThrow();
        return text.substring(0, at) + text.substring(at + 1);
    }

    /** The unfinished name, IRI, string or comment at the end; empty if a new one would start there. */
    String lastWord() {
        if (tokens.isEmpty() || tokens.get(tokens.size() - 1).end() < text.length()) return "";
        String last = tokens.get(tokens.size() - 1).group();
        return last.matches("[^\\p{L}\\p{N}_:<?$#\"']") ? "" : last;
    }

    private boolean is(int index, String word) {
        return index >= 0 && index < words.size() && words.get(index).equalsIgnoreCase(word);
    }
}
