package dev.starlane.server.internal.web;

import dev.starlane.hdt.internal.Terms;
import dev.starlane.rdf.internal.Prefixes;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.jena.datatypes.xsd.XSDDatatype;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.TextDirection;
import org.jspecify.annotations.Nullable;

/**
 * A term on a page: its main text between two quieter parts.
 *
 * @param href a page of this server and never the term itself, which could be a {@code javascript:} IRI
 * @param language of the main text, or empty
 * @param direction a literal's base direction, or empty
 * @param iri in full, for a tooltip; empty for any other term
 * @param parts the three terms of a triple term, which follow its opening bracket
 */
public record Term(
        String kind,
        String lead,
        String text,
        String tail,
        @Nullable String href,
        String language,
        String direction,
        String iri,
        List<Term> parts) {
    /** Browsers take an IRI for one word, and would break it anywhere or nowhere. */
    private static final Pattern BREAK = Pattern.compile("(?<=[/#?&=_])(?![/#])");

    private static final Pattern HUMP = Pattern.compile("(?<=\\p{Ll})\\p{Lu}(?=\\p{Ll})");
    private static final Pattern BEFORE_HUMP = Pattern.compile("(?=" + HUMP + ")");

    /** A longer name fits no column on a phone, and is better broken between its words than anywhere. */
    private static final int PHONE_CHARACTERS = 26;

    /** A longer text is prose or data, whose pieces would only take memory. */
    private static final int MOST_SPLIT_CHARACTERS = 2000;

    Term(String kind, String lead, String text, String tail, @Nullable String href) {
        this(kind, lead, text, tail, href, "", "", "", List.of());
    }

    static Term plain(String text) {
        return plain(text, null);
    }

    static Term plain(String text, @Nullable String href) {
        return new Term("plain", "", text, "", href);
    }

    static Term triple(List<Term> parts, @Nullable String href) {
        return new Term("plain", "", "<<(", "", href, "", "", "", parts);
    }

    /** An IRI, a blank node or a literal. */
    static Term of(Node node, @Nullable String href, Prefixes prefixes) {
        if (node.isBlank()) return new Term("iri", "_:", node.getBlankNodeLabel(), "", href);
        if (node.isURI()) {
            Names.Split name = Names.of(node.getURI(), prefixes);
            return new Term("iri", name.lead(), name.text(), "", href, "", "", node.getURI(), List.of());
        }
        String type = node.getLiteralDatatypeURI();
        String language = node.getLiteralLanguage();
        String tail = type.equals(XSDDatatype.XSDstring.getURI())
                ? ""
                : prefixes.shorten(type).orElse(type);
        if (!language.isEmpty()) tail = StringUtils.substringAfterLast(Terms.text(node), '"');
        TextDirection direction = node.getLiteralBaseDirection();
        return new Term(
                "literal",
                "",
                node.getLiteralLexicalForm(),
                tail,
                href,
                language,
                direction == null ? "" : direction.direction(),
                "",
                List.of());
    }

    /** With a label for its main text, and its name after that. */
    Term labelled(Labels.Label label) {
        return new Term("label", "", label.text(), lead + text, href, label.language(), label.direction(), iri, parts);
    }

    /** Without the name after a label, which the tooltip still has. */
    Term brief() {
        return kind.equals("label") ? bare() : this;
    }

    /** As a heading: its label or else the words of its local name, followed by its name if that has a prefix. */
    Term inWords() {
        String name = kind.equals("label") ? tail : lead + text;
        String words = kind.equals("label")
                ? text
                : HUMP.matcher(text).replaceAll(hump -> " " + hump.group().toLowerCase(Locale.ROOT));
        return reworded(words, name.equals(iri) ? "" : name);
    }

    /** Only its label or its local name. */
    Term bare() {
        return reworded(text, "");
    }

    private Term reworded(String newText, String newTail) {
        return new Term(kind, "", newText, newTail, href, language, direction, iri, parts);
    }

    /** The stretches of a text between which a line may end. */
    static List<String> pieces(String text) {
        if (text.isEmpty()) return List.of();
        if (text.length() > MOST_SPLIT_CHARACTERS) return List.of(text);
        return BREAK.splitAsStream(text)
                .flatMap(piece -> piece.length() > PHONE_CHARACTERS && !piece.contains(" ")
                        ? BEFORE_HUMP.splitAsStream(piece)
                        : Stream.of(piece))
                .toList();
    }

    List<String> leadPieces() {
        return pieces(lead);
    }

    List<String> textPieces() {
        return pieces(text);
    }

    List<String> tailPieces() {
        return pieces(tail);
    }

    /** Crawlers are welcome on resource pages. The fragments say the same again, without end. */
    boolean isForCrawlers() {
        return href != null && href.contains(ResourceHandler.RESOURCE + "?iri=");
    }
}
