package dev.starlane.cli;

import dev.starlane.client.internal.Outline;
import dev.starlane.rdf.internal.Prefixes;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.jena.vocabulary.RDF;
import org.jline.reader.Candidate;
import org.jline.reader.Completer;
import org.jline.reader.LineReader;
import org.jline.reader.ParsedLine;

/** What Tab offers in the shell. JLine picks those that start with the word, or else those that contain it. */
final class ShellCompleter implements Completer {
    private static final List<String> STARTS = words("SELECT CONSTRUCT DESCRIBE ASK PREFIX BASE");
    private static final List<String> KEYWORDS = words("""
            SELECT DISTINCT REDUCED AS FROM NAMED WHERE OPTIONAL UNION MINUS GRAPH SERVICE SILENT FILTER BIND VALUES UNDEF
            NOT EXISTS IN GROUP BY HAVING ORDER LIMIT OFFSET SEPARATOR""");
    private static final List<String> FUNCTIONS = words("""
            ASC DESC COUNT SUM MIN MAX AVG SAMPLE GROUP_CONCAT BOUND IF COALESCE sameTerm isIRI isBlank isLiteral isNumeric
            STR LANG LANGMATCHES DATATYPE IRI BNODE STRDT STRLANG UUID STRUUID STRLEN SUBSTR UCASE LCASE STRSTARTS STRENDS
            CONTAINS STRBEFORE STRAFTER ENCODE_FOR_URI CONCAT REGEX REPLACE ABS ROUND CEIL FLOOR RAND NOW YEAR MONTH DAY HOURS
            MINUTES SECONDS TIMEZONE TZ MD5 SHA1 SHA256 SHA384 SHA512 TRIPLE SUBJECT PREDICATE OBJECT isTRIPLE LANGDIR""");
    private static final Set<String> TYPE = Set.of("a", "rdf:type", "<" + RDF.uri + "type>");

    private final Supplier<Prefixes> prefixes;
    private final Supplier<List<Outline.Contents>> contents;

    /** {@code contents} is asked only where a class or a predicate can stand. */
    ShellCompleter(Supplier<Prefixes> prefixes, Supplier<List<Outline.Contents>> contents) {
        this.prefixes = prefixes;
        this.contents = contents;
    }

    private static List<String> words(String text) {
        return List.of(text.split("\\s+"));
    }

    @Override
    public void complete(LineReader reader, ParsedLine line, List<Candidate> candidates) {
        String word = line.word();
        if (word.matches("(?s)[\"'#].*")) return;
        String before = line.line().substring(0, line.cursor() - word.length());
        List<String> earlier = new ShellText(before).words();
        String previous = earlier.isEmpty() ? "" : earlier.get(earlier.size() - 1);
        if (word.matches("(?s)[?$].*")) {
            new ShellText(before + " " + line.line().substring(line.cursor()))
                    .words().stream()
                            .filter(other -> other.matches("[?$].+"))
                            .distinct()
                            .forEach(variable -> candidates.add(new Candidate(variable)));
        } else if (earlier.equals(List.of("format"))) {
            Stream.of(ResultFormat.values())
                    .forEach(
                            format -> candidates.add(new Candidate(format.name().toLowerCase(Locale.ROOT))));
        } else if (previous.equalsIgnoreCase("prefix")) {
            prefixes.get().asMap().forEach((name, iri) -> candidates.add(new Candidate(name + ": <" + iri + ">")));
        } else if (earlier.isEmpty() || new ShellText(before).onlyDeclaresPrefixes()) {
            STARTS.forEach(keyword -> candidates.add(new Candidate(keyword)));
            if (earlier.isEmpty()) Shell.COMMANDS.forEach(command -> candidates.add(new Candidate(command)));
        } else {
            inQuery(word, earlier, TYPE.contains(previous), candidates);
        }
    }

    private void inQuery(String word, List<String> earlier, boolean wantsClass, List<Candidate> candidates) {
        if (!wantsClass && !word.isEmpty()) {
            KEYWORDS.forEach(keyword -> candidates.add(new Candidate(keyword)));
            FUNCTIONS.forEach(function -> candidates.add(unfinished(function + "(")));
        }
        if (!earlier.contains("{") && !earlier.get(0).equalsIgnoreCase("describe")) return;
        Prefixes known = prefixes.get().with(declaredIn(earlier));
        if (!word.isEmpty() && !word.contains(":")) {
            known.asMap().keySet().forEach(name -> candidates.add(unfinished(name + ":")));
        }
        // A word that starts a keyword or a prefix is completed to that first.
        if (candidates.stream().anyMatch(found -> found.value().regionMatches(true, 0, word, 0, word.length()))) return;
        contents.get().stream()
                .flatMap(part -> Stream.concat(
                        wantsClass ? Stream.empty() : part.predicates().stream(),
                        wantsClass || !word.isEmpty() ? part.classes().stream() : Stream.empty()))
                .map(Outline.Count::iri)
                .filter(iri ->
                        Prefixes.isIri(iri) && StandardStreams.printable(iri).equals(iri))
                .distinct()
                .map(iri ->
                        known.shorten(iri).filter(name -> !word.startsWith("<")).orElse("<" + iri + ">"))
                .forEach(name -> candidates.add(new Candidate(name)));
    }

    private static Map<String, String> declaredIn(List<String> words) {
        Map<String, String> declared = new HashMap<>();
        for (int at = 0; at + 2 < words.size(); at++) {
            if (words.get(at).equalsIgnoreCase("prefix")) {
                declared.put(
                        words.get(at + 1).replaceFirst(":$", ""),
                        words.get(at + 2).replaceAll("^<|>$", ""));
            }
        }
        return declared;
    }

    /** One that is followed by no space. */
    private static Candidate unfinished(String value) {
        return new Candidate(value, value, null, null, null, null, false);
    }
}
