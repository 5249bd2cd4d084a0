package dev.starlane.engine.internal.value;

import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.TripleTerms;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A triple term. Its subject and predicate are no literals, so only its object has a value beside the term. */
public final class TripleValue extends Value {
    private record Parts(Value subject, Value predicate, Value object) {}

    private @Nullable Parts parts;

    TripleValue(byte[] term) {
        super(term);
    }

    /** The triple term of three parts; null if one is missing, if they make no RDF triple, or if it would nest too deeply. */
    public static @Nullable Value of(@Nullable Value subject, @Nullable Value predicate, @Nullable Value object) {
        if (subject == null || predicate == null || object == null || !canStart(subject, predicate)) return null;
        try {
            return new TripleValue(TripleTerms.of(subject.bytes(), predicate.bytes(), object.bytes()));
        } catch (StarlaneException tooDeep) {
            return null;
        }
    }

    /** Whether RDF allows two terms as the subject and the predicate of a triple. */
    public static boolean canStart(Value subject, Value predicate) {
        return subject instanceof Resource && predicate.isIri();
    }

    public Value subject() {
        return parts().subject;
    }

    public Value predicate() {
        return parts().predicate;
    }

    public Value object() {
        return parts().object;
    }

    private Parts parts() {
        Parts known = parts;
        if (known == null) {
            byte[][] terms = TripleTerms.parts(bytes());
            known = new Parts(parse(terms[0]), parse(terms[1]), parse(terms[2]));
            parts = known;
        }
        return known;
    }

    /** SPARQL's {@code =}, which compares the objects by value. Here NaN is the same value as NaN. */
    @Nullable
    Boolean isEqualTo(TripleValue other) {
        if (!subject().equals(other.subject()) || !predicate().equals(other.predicate())) return false;
        if (isNaN(object()) && isNaN(other.object())) return true;
        return Comparison.equal(object(), other.object());
    }

    private static boolean isNaN(Value value) {
        return value instanceof NumericValue number && number.isNaN();
    }

    @Override
    public Object equalityKey() {
        return Arrays.asList(subject(), predicate(), object().equalityKey());
    }

    @Override
    public @Nullable String text() {
        return null;
    }

    @Override
    String spelling() {
        return toString();
    }

    @Override
    @Nullable
    String canonicalText() {
        return null;
    }

    @Override
    public @Nullable String datatype() {
        return null;
    }
}
