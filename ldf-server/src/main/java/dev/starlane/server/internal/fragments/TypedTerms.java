package dev.starlane.server.internal.fragments;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleTerms;
import dev.starlane.rdf.internal.Prefixes;
import dev.starlane.server.internal.Parameters;
import dev.starlane.store.internal.Store;
import java.net.URLEncoder;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * Spells out what a person types for a term, with prefixed names and stray spaces, as a fragment request has it. A
 * request itself knows no prefixes, since {@code geo:1,2} is an IRI too; so a browser is sent on to the exact request.
 */
public record TypedTerms(Prefixes prefixes, Store store) {
    private static final Set<String> FIELDS = Set.of("subject", "predicate", "object", "graph");

    /** With the no-break and zero-width spaces that come along when text is copied from a page. */
    private static final String SPACES = " \t\r\n\u00A0\u200B\u3000\uFEFF";

    /** The query string with its terms spelled out; null if they all are. */
    @Nullable
    String spelledOut(@Nullable String query) {
        if (query == null) return null;
        var pairs = new StringJoiner("&");
        for (String pair : query.split("&", -1)) {
            String field = StringUtils.substringBefore(pair, '=');
            String typed = FIELDS.contains(field) ? Objects.toString(new Parameters(pair).get(field), "") : "";
            String exact = field.equals("predicate") ? predicate(typed) : term(typed);
            pairs.add(exact.equals(typed) ? pair : field + "=" + URLEncoder.encode(exact, UTF_8));
        }
        return pairs.toString().equals(query) ? null : pairs.toString();
    }

    /** As {@link #term}, with Turtle's {@code a}. */
    public String predicate(String typed) {
        String text = term(typed);
        return text.equals("a") && !isStored(text) ? Statements.TYPE : text;
    }

    public String term(String typed) {
        return term(typed, TripleTerms.MAX_DEPTH);
    }

    private String term(String typed, int levels) {
        String text = StringUtils.strip(typed, SPACES);
        if (!text.equals(typed) && isStored(typed)) return typed;
        Matcher parts = SelectorParser.TRIPLE_TERM.matcher(text);
        if (levels > 0 && parts.matches() && text.startsWith("<<(") && text.endsWith(")>>")) {
            String object = text.substring(parts.start(4), parts.end(4) - 1);
            return "<<( " + name(parts.group(2)) + " " + name(parts.group(3)) + " " + term(object, levels - 1) + " )>>";
        }
        int datatype = text.lastIndexOf("\"^^") + "\"^^".length();
        if (!text.startsWith("\"") || text.lastIndexOf('"') != datatype - "\"^^".length()) return name(text);
        String literal = text.substring(0, datatype);
        return isStored(literal + "<" + text.substring(datatype) + ">")
                ? text
                : literal + name(text.substring(datatype));
    }

    /** An IRI of the data stays, even if it looks like a prefixed name. Brackets keep one from being expanded twice. */
    private String name(String text) {
        return prefixes.expand(text)
                .filter(iri -> !isStored(text))
                .map(iri -> prefixes.expand(iri).isPresent() ? "<" + iri + ">" : iri)
                .orElse(text);
    }

    private boolean isStored(String text) {
        byte[] term = Terms.bytes(text);
        return Stream.concat(Selector.allTablesOf(store).stream(), store.tripleTerms().stream())
                .anyMatch(table -> table.triples().dictionary().reader().locate(term) > 0);
    }
}
