package dev.starlane.hdt.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.starlane.StarlaneException;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.graph.Triple;

/**
 * The stored form of a triple term: {@code <( subject predicate object )>}, with single spaces and each part in the
 * form of {@link Terms}. In the subject and the predicate, a space is written {@code \s} and a backslash {@code \b}.
 * The object is all the rest, so a literal or another triple term needs no escapes. The brackets are not Turtle's, because
 * npm's {@code hdt} tries to parse whatever is in double angle brackets, and crashes if it cannot.
 *
 * <p>Any term fits any place, because a query may ask for a triple term that RDF does not allow.
 */
public final class TripleTerms {
    /** How deep triple terms may nest. Parsers and writers recurse over them. */
    public static final int MAX_DEPTH = 64;

    /** What every triple term starts with, and no other term. */
    public static final String START = "<( ";

    private static final byte[] OPEN = START.getBytes(US_ASCII);
    private static final byte[] CLOSE = " )>".getBytes(US_ASCII);

    private TripleTerms() {}

    static boolean starts(byte[] bytes, int offset, int length) {
        return length >= OPEN.length && Arrays.equals(bytes, offset, offset + OPEN.length, OPEN, 0, OPEN.length);
    }

    /** The triple term of three stored terms. Fails if it would nest deeper than {@link #MAX_DEPTH}. */
    public static byte[] of(byte[] subject, byte[] predicate, byte[] object) {
        requireDepth(subject, MAX_DEPTH - 1);
        requireDepth(predicate, MAX_DEPTH - 1);
        requireDepth(object, MAX_DEPTH - 1);
        return join(subject, predicate, object);
    }

    private static byte[] join(byte[] subject, byte[] predicate, byte[] object) {
        var term = new ByteArrayOutputStream(subject.length + predicate.length + object.length + 10);
        term.writeBytes(OPEN);
        writeEscaped(subject, term);
        writeEscaped(predicate, term);
        term.writeBytes(object);
        term.writeBytes(CLOSE);
        return term.toByteArray();
    }

    private static void writeEscaped(byte[] part, ByteArrayOutputStream term) {
        int copied = 0;
        for (int at = 0; at < part.length; at++) {
            if (part[at] != ' ' && part[at] != '\\') continue;
            term.write(part, copied, at - copied);
            term.write('\\');
            term.write(part[at] == ' ' ? 's' : 'b');
            copied = at + 1;
        }
        term.write(part, copied, part.length - copied);
        term.write(' ');
    }

    private static void requireDepth(byte[] term, int levels) {
        if (!starts(term, 0, term.length)) return;
        if (levels == 0) throw tooDeep();
        for (byte[] part : parts(term)) requireDepth(part, levels - 1);
    }

    /** The failure for a triple term that nests deeper than {@link #MAX_DEPTH}. */
    public static StarlaneException tooDeep() {
        return Failures.badInput("Triple terms are nested more than " + MAX_DEPTH + " deep");
    }

    /** The subject, predicate and object of a triple term. */
    public static byte[][] parts(byte[] term) {
        int end = term.length - CLOSE.length;
        if (!starts(term, 0, end) || !Arrays.equals(term, end, term.length, CLOSE, 0, CLOSE.length)) {
            throw malformed(term);
        }
        int first = space(term, OPEN.length, end);
        int second = space(term, first + 1, end);
        return new byte[][] {
            unescaped(term, OPEN.length, first),
            unescaped(term, first + 1, second),
            Arrays.copyOfRange(term, second + 1, end)
        };
    }

    private static int space(byte[] term, int from, int to) {
        for (int at = from; at < to; at++) {
            if (term[at] == ' ') return at;
        }
        throw malformed(term);
    }

    private static byte[] unescaped(byte[] term, int from, int to) {
        byte[] part = new byte[to - from];
        int length = 0;
        for (int at = from; at < to; at++) {
            byte next = term[at];
            if (next == '\\') {
                at++;
                if (term[at] != 's' && term[at] != 'b') throw malformed(term);
                if (term[at] == 's') next = ' ';
            }
            part[length++] = next;
        }
        return length == part.length ? part : Arrays.copyOf(part, length);
    }

    private static StarlaneException malformed(byte[] term) {
        return Failures.badInput("The triple term " + Terms.string(term, 0, Math.min(term.length, 200))
                + " is not of the form <( subject predicate object )>");
    }

    /** Whether a term of any kind is a blank node or has one inside, at any depth. */
    public static boolean hasBlankNode(byte[] bytes, int offset, int length) {
        if (!starts(bytes, offset, length)) return Terms.isBlank(bytes, offset, length);
        int at = offset;
        while (at < offset + length && !Terms.isBlank(bytes, at, offset + length - at)) at++;
        if (at == offset + length) return false;
        for (byte[] part : parts(Arrays.copyOfRange(bytes, offset, offset + length))) {
            if (hasBlankNode(part, 0, part.length)) return true;
        }
        return false;
    }

    /** Whether a term of any kind is a blank node or has one inside, at any depth. */
    public static boolean hasBlankNode(Node term) {
        return anyLeaf(term, Node::isBlank);
    }

    /** Replaces the blank nodes in a term of any kind, from left to right. Gives the same array if none changes. */
    public static byte[] mapBlankNodes(byte[] term, UnaryOperator<byte[]> change) {
        return mapLeaves(term, leaf -> Terms.isBlank(leaf, 0, leaf.length) ? change.apply(leaf) : leaf);
    }

    /** Replaces the IRIs, blank nodes and literals in a term of any kind. Gives the same array if none changes. */
    public static byte[] mapLeaves(byte[] term, UnaryOperator<byte[]> change) {
        if (!starts(term, 0, term.length)) return change.apply(term);
        byte[][] parts = parts(term);
        byte[][] changed = new byte[3][];
        Arrays.setAll(changed, place -> mapLeaves(parts[place], change));
        return Arrays.deepEquals(parts, changed) ? term : join(changed[0], changed[1], changed[2]);
    }

    /** Replaces all that is no triple term in a term of any kind, from left to right. */
    public static Node mapLeaves(Node term, UnaryOperator<Node> change) {
        if (!term.isTripleTerm()) return change.apply(term);
        Triple triple = term.getTriple();
        return NodeFactory.createTripleTerm(
                mapLeaves(triple.getSubject(), change),
                mapLeaves(triple.getPredicate(), change),
                mapLeaves(triple.getObject(), change));
    }

    /** Whether anything that {@link #mapLeaves(Node, UnaryOperator)} would replace passes a test. */
    public static boolean anyLeaf(Node term, Predicate<Node> test) {
        if (!term.isTripleTerm()) return test.test(term);
        Triple triple = term.getTriple();
        return anyLeaf(triple.getSubject(), test)
                || anyLeaf(triple.getPredicate(), test)
                || anyLeaf(triple.getObject(), test);
    }

    static byte[] encode(Node term, int levels) {
        if (!term.isTripleTerm()) return Terms.encode(term);
        if (levels == 0) throw tooDeep();
        Triple triple = term.getTriple();
        return join(
                encode(triple.getSubject(), levels - 1),
                encode(triple.getPredicate(), levels - 1),
                encode(triple.getObject(), levels - 1));
    }

    static Node decode(byte[] term, int levels) {
        if (!starts(term, 0, term.length)) return Terms.decode(term);
        if (levels == 0) throw tooDeep();
        byte[][] parts = parts(term);
        return NodeFactory.createTripleTerm(
                decode(parts[0], levels - 1), decode(parts[1], levels - 1), decode(parts[2], levels - 1));
    }
}
