package dev.starlane.server.internal.web;

import dev.starlane.hdt.internal.Terms;
import java.util.List;
import org.apache.commons.lang3.StringUtils;
import org.apache.jena.datatypes.xsd.XSDDatatype;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.TextDirection;
import org.jspecify.annotations.Nullable;

/**
 * A term on a page: its main text between two quieter parts.
 *
 * @param href a fragment of this server and never the term itself, which could be a {@code javascript:} IRI
 * @param direction a literal's base direction, or empty
 * @param parts the three terms of a triple term, which follow its opening bracket
 */
record Term(
        String kind,
        String lead,
        String text,
        String tail,
        @Nullable String href,
        String direction,
        List<Term> parts) {
    Term(String kind, String lead, String text, String tail, @Nullable String href) {
        this(kind, lead, text, tail, href, "", List.of());
    }

    static Term plain(String text) {
        return new Term("plain", "", text, "", null);
    }

    static Term triple(List<Term> parts, @Nullable String href) {
        return new Term("plain", "", "<<(", "", href, "", parts);
    }

    /** An IRI, a blank node or a literal. */
    static Term of(Node node, @Nullable String href) {
        if (node.isURI()) return new Term("iri", Names.lead(node.getURI()), Names.local(node.getURI()), "", href);
        if (node.isBlank()) return new Term("iri", "_:", node.getBlankNodeLabel(), "", href);
        String type = node.getLiteralDatatypeURI();
        String tail = type.equals(XSDDatatype.XSDstring.getURI()) ? "" : Names.lead(type) + Names.local(type);
        if (!node.getLiteralLanguage().isEmpty()) tail = StringUtils.substringAfterLast(Terms.text(node), '"');
        TextDirection direction = node.getLiteralBaseDirection();
        return new Term(
                "literal",
                "",
                node.getLiteralLexicalForm(),
                tail,
                href,
                direction == null ? "" : direction.direction(),
                List.of());
    }
}
