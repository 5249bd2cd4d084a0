package dev.starlane.hdt.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.HashSet;
import java.util.List;
import java.util.Random;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TripleTermsTest {
    private static final List<String> PIECES =
            List.of(" ", "\\", "\\s", "s", "b", " )>", "<( ", "_:", "\"", "\0", "\uD800", "é", "@en", "^^<");

    private static Node term(Random random, int depth) {
        var text = new StringBuilder();
        for (int i = random.nextInt(4); i > 0; i--) text.append(PIECES.get(random.nextInt(PIECES.size())));
        return switch (random.nextInt(depth == 0 ? 4 : 7)) {
            case 0 -> NodeFactory.createURI("x:" + text);
            case 1 -> NodeFactory.createBlankNode("n" + text);
            case 2 -> NodeFactory.createLiteralString(text.toString());
            case 3 -> NodeFactory.createLiteralDirLang(text.toString(), "ar", "rtl");
            default ->
                NodeFactory.createTripleTerm(term(random, depth - 1), term(random, depth - 1), term(random, depth - 1));
        };
    }

    @Test
    void anyTermComesBackFromItsBytes() {
        var random = new Random(12);
        for (int i = 0; i < 3000; i++) {
            Node node = term(random, 3);
            byte[] term = Terms.encode(node);
            assertThat(term).doesNotContain(0);
            assertThat(Terms.decode(term)).isEqualTo(node);
            assertThat(Terms.node(Terms.text(node))).isEqualTo(node);
            assertThat(Terms.isCanonical(term, new HashSet<>())).isTrue();
            assertThat(Terms.kind(term) == Terms.Kind.TRIPLE_TERM).isEqualTo(node.isTripleTerm());
            assertThat(Terms.kind(term) == Terms.Kind.IRI).isEqualTo(node.isURI());
            assertThat(TripleTerms.hasBlankNode(term, 0, term.length)).isEqualTo(TripleTerms.hasBlankNode(node));
            assertThat(Terms.decode(TripleTerms.mapBlankNodes(term, label -> Terms.bytes("_:x y"))))
                    .isEqualTo(TripleTerms.mapLeaves(
                            node, leaf -> leaf.isBlank() ? NodeFactory.createBlankNode("x y") : leaf));
        }
    }

    @Test
    void theStoredFormIsFixed() {
        byte[] inner = TripleTerms.of(Terms.bytes("_:b"), Terms.bytes("x:q"), Terms.bytes("\"a b\"@ar--rtl"));
        assertThat(TripleTerms.of(Terms.bytes("x:a b\\"), Terms.bytes("x:p"), inner))
                .isEqualTo(Terms.bytes("<( x:a\\sb\\b x:p <( _:b x:q \"a b\"@ar--rtl )> )>"));
    }

    @Test
    void nestingHasALimit() {
        byte[] iri = Terms.bytes("x:a");
        byte[] deepest = Terms.bytes("<( x:a x:a ".repeat(64) + "x:a" + " )>".repeat(64));
        Node node = Terms.decode(deepest);
        assertThat(Terms.encode(node)).isEqualTo(deepest);
        assertThatThrownBy(() -> TripleTerms.of(iri, iri, deepest)).hasMessageContaining("more than 64 deep");
        assertThatThrownBy(() -> Terms.encode(NodeFactory.createTripleTerm(node, node, node)))
                .hasMessageContaining("more than 64 deep");
        assertThatThrownBy(() -> Terms.node("<( x:a x:a ".repeat(9000) + "x:a" + " )>".repeat(9000)))
                .hasMessageContaining("more than 64 deep");
    }

    @ParameterizedTest
    @ValueSource(strings = {"<( ", "<( )>", "<( a b )>", "<( a b c", "<( a\\ b c )>", "<( a\\x b c )>"})
    void aMalformedOneIsRefused(String text) {
        assertThatThrownBy(() -> Terms.node(text)).hasMessageContaining("is not of the form");
        assertThat(Terms.isCanonical(Terms.bytes(text), new HashSet<>())).isFalse();
    }
}
