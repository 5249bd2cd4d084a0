package dev.starlane.engine.internal.value;

import static java.util.Objects.requireNonNull;

import dev.starlane.hdt.internal.Terms;
import java.util.Locale;
import org.apache.jena.vocabulary.RDF;
import org.jspecify.annotations.Nullable;

/** A string, with or without a language tag. */
public final class StringValue extends Value {
    private static final String RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";

    /** As it is stored: in lower case, with any base direction, and empty if there is none. */
    private final String tag;

    private @Nullable String decoded;

    StringValue(byte[] term, int close) {
        super(term);
        this.tag = close == term.length - 1 ? "" : Terms.string(term, close + 2, term.length - close - 2);
    }

    StringValue(String text, String tag) {
        super(null);
        this.decoded = text;
        this.tag = tag;
    }

    /** This text with a language tag; null if it has one already, or if the tag is not well formed. */
    public @Nullable StringValue tagged(String language) {
        if (!isSimple()) return null;
        String[] subtags = language.split("-", -1);
        for (int i = 0; i < subtags.length; i++) {
            if (subtags[i].isEmpty()) return null;
            for (int at = 0; at < subtags[i].length(); at++) {
                char c = subtags[i].charAt(at);
                if (c > 'z' || !(i == 0 ? Character.isLetter(c) : Character.isLetterOrDigit(c))) return null;
            }
        }
        return new StringValue(text(), language.toLowerCase(Locale.ROOT));
    }

    /** This text with a language tag and a base direction; null as for {@link #tagged}, or if that is no direction. */
    public @Nullable StringValue directed(String language, String direction) {
        StringValue tagged = direction.equals("ltr") || direction.equals("rtl") ? tagged(language) : null;
        return tagged == null ? null : new StringValue(text(), tagged.tag + "--" + direction);
    }

    /** The base direction; empty if there is none. */
    public String direction() {
        int separator = tag.indexOf("--");
        return separator < 0 ? "" : tag.substring(separator + 2);
    }

    /** Whether the literals of a datatype must have a language tag. */
    public static boolean needsTag(String datatype) {
        return datatype.equals(RDF + "langString") || datatype.equals(RDF + "dirLangString");
    }

    /** Another text with the same language tag. */
    public StringValue withText(String text) {
        return new StringValue(text, tag);
    }

    public boolean isSimple() {
        return tag.isEmpty();
    }

    public boolean hasTagOf(StringValue other) {
        return tag.equals(other.tag);
    }

    String tag() {
        return tag;
    }

    /** The language tag in the letter case that results show, such as {@code en-GB}; empty if there is none. */
    public String language() {
        return tag.indexOf('-') < 0 ? tag : withText("").node().getLiteralLanguage();
    }

    @Override
    public String text() {
        String text = decoded;
        if (text == null) {
            text = requireNonNull(super.text());
            decoded = text;
        }
        return text;
    }

    @Override
    String spelling() {
        return text();
    }

    @Override
    String suffix() {
        return isSimple() ? "" : '@' + tag;
    }

    @Override
    int computedLength() {
        return text().length() + tag.length();
    }

    @Override
    public String datatype() {
        return isSimple() ? Datatype.STRING.iri() : RDF + (direction().isEmpty() ? "langString" : "dirLangString");
    }

    @Override
    public Boolean effectiveBoolean() {
        return !text().isEmpty();
    }

    /** Compares by code point. Java's own order, by UTF-16 unit, puts U+10000 before U+E000. */
    static int compare(String left, String right) {
        int shared = Math.min(left.length(), right.length());
        for (int i = 0; i < shared; i++) {
            char a = left.charAt(i);
            char b = right.charAt(i);
            if (a != b) return rank(a) - rank(b);
        }
        return left.length() - right.length();
    }

    private static int rank(char unit) {
        return Character.isSurrogate(unit) ? unit + 0x10000 : unit;
    }
}
