package dev.starlane.engine.internal.value;

import dev.starlane.hdt.internal.Terms;
import java.util.Arrays;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/**
 * An RDF term with its value. Two are {@link #equals} if they are the same term.
 *
 * <p>A stored term starts with its bytes and a computed one with its value. The other forms are made on demand; threads
 * that race to do so make equal results, so a value may be shared.
 */
public abstract sealed class Value
        permits Resource,
                TripleValue,
                StringValue,
                BooleanValue,
                NumericValue,
                TemporalValue,
                DurationValue,
                OpaqueLiteral {
    @SuppressWarnings("ClassInitializationDeadlock") // Only this class can start BooleanValue's initialisation.
    public static final Value TRUE = new BooleanValue(null, true);

    @SuppressWarnings("ClassInitializationDeadlock")
    public static final Value FALSE = new BooleanValue(null, false);

    private static final int OBJECT_BYTES = 120;

    private final byte @Nullable [] stored;
    private volatile byte @Nullable [] encoded;

    Value(byte @Nullable [] stored) {
        this.stored = stored;
    }

    public static Value of(Node node) {
        return parse(Terms.encode(node));
    }

    /** The term in the first {@code length} bytes, which are in the form of {@link Terms} and are copied. */
    public static Value of(byte[] bytes, int length) {
        return parse(Arrays.copyOf(bytes, length));
    }

    public static Value of(boolean truth) {
        return truth ? TRUE : FALSE;
    }

    public static Value integer(long number) {
        return NumericValue.ofLong(number);
    }

    public static Value string(String text) {
        return new StringValue(text, "");
    }

    public static Value iri(String iri) {
        return new Resource(Terms.bytes(iri));
    }

    public static Value blank(String label) {
        return new Resource(Terms.bytes("_:" + label));
    }

    /** A literal that keeps its spelling, valid or not. */
    public static Value literal(String lexical, String datatype) {
        if (datatype.equals(Datatype.STRING.iri())) return string(lexical);
        return parse(Terms.bytes('"' + lexical + "\"^^<" + datatype + '>'));
    }

    static Value parse(byte[] term) {
        Terms.Kind kind = Terms.kind(term, 0, term.length);
        if (kind == Terms.Kind.TRIPLE_TERM) return new TripleValue(term);
        if (kind != Terms.Kind.LITERAL) return new Resource(term);
        int close = closingQuote(term);
        if (close == term.length - 1 || term[close + 1] == '@') return new StringValue(term, close);
        Datatype type = Datatype.find(term, close + "\"^^<".length(), term.length - 1);
        Value value = type == null ? null : type.parse(term, close);
        return value == null ? new OpaqueLiteral(term, type) : value;
    }

    static int closingQuote(byte[] literal) {
        int close = literal.length - 1;
        while (literal[close] != '"') close--;
        return close;
    }

    public final Node node() {
        return Terms.decode(bytes());
    }

    /** The term in the form of {@link Terms}. The array must not be changed. */
    public final byte[] bytes() {
        if (stored != null) return stored;
        byte[] bytes = encoded;
        if (bytes == null) {
            bytes = Terms.bytes('"' + spelling() + '"' + suffix());
            encoded = bytes;
        }
        return bytes;
    }

    /** What STR gives; null for a blank node or a triple term. */
    public @Nullable String text() {
        return stored == null ? spelling() : Terms.string(stored, 1, closingQuote(stored) - 1);
    }

    /** The lexical form that a computed literal of this value gets. */
    abstract String spelling();

    /** What follows the closing quote of a computed literal. */
    String suffix() {
        return "^^<" + datatype() + '>';
    }

    /** What a cast to {@code xsd:string} gives; null for a blank node or a triple term. */
    @Nullable
    String canonicalText() {
        return spelling();
    }

    /** The IRI of a literal's datatype; null for other terms. */
    public abstract @Nullable String datatype();

    public final boolean isLiteral() {
        return !(this instanceof Resource || this instanceof TripleValue);
    }

    public boolean isIri() {
        return false;
    }

    public final boolean isBlank() {
        return this instanceof Resource && !isIri();
    }

    /** This term, but a plain string if its type is derived from {@code xsd:string}, as {@code xsd:token} is. */
    public Value widened() {
        return this;
    }

    /** SPARQL's effective boolean value; null if the term has none. */
    public @Nullable Boolean effectiveBoolean() {
        return null;
    }

    /** The bytes of heap that this takes once all its forms are made. It never changes. */
    public final long weight() {
        return OBJECT_BYTES + 3L * (stored == null ? computedLength() : stored.length);
    }

    /** About how many characters a computed literal has. */
    int computedLength() {
        return 48;
    }

    /** A hash key that is equal for values between which {@code =} is true; null if this equals nothing. */
    public @Nullable Object equalityKey() {
        return this;
    }

    /** Whether {@code =} is true between this and the same term only. */
    public final boolean equalsOnlyItself() {
        if (this instanceof TripleValue triple) return triple.object().equalsOnlyItself();
        return this instanceof Resource || this instanceof StringValue || this instanceof OpaqueLiteral;
    }

    @Override
    public final boolean equals(@Nullable Object other) {
        if (this == other) return true;
        if (!(other instanceof Value value) || getClass() != value.getClass()) return false;
        if (this instanceof StringValue left
                && value instanceof StringValue right
                && (stored == null || value.stored == null)) {
            return left.text().equals(right.text()) && left.hasTagOf(right);
        }
        return Arrays.equals(bytes(), value.bytes());
    }

    @Override
    public final int hashCode() {
        return Arrays.hashCode(bytes());
    }

    @Override
    public final String toString() {
        return Terms.string(bytes(), 0, bytes().length);
    }
}
