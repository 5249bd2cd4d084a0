package dev.starlane.server.internal.fragments;

import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleTerms;
import dev.starlane.protocol.internal.FragmentIris;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.riot.system.ErrorHandlerFactory;
import org.apache.jena.riot.tokens.Token;
import org.apache.jena.riot.tokens.TokenType;
import org.apache.jena.riot.tokens.Tokenizer;
import org.apache.jena.riot.tokens.TokenizerText;

/**
 * The {@code values} parameter: SPARQL's VALUES without the keyword. It is read from tokens because a SPARQL parser
 * refuses some of what Comunica sends, and resolves IRIs.
 *
 * @param rows with {@link Node#ANY} for UNDEF
 */
record ValuesBlock(List<String> names, List<List<Node>> rows) {
    /** Comunica's way to say that there are no rows, however many columns there are. */
    private static final List<Node> NO_ROWS = List.of(NodeFactory.createURI(FragmentIris.NO_BINDINGS));

    static ValuesBlock parse(String text, int maxRows, UnaryOperator<Node> stored) {
        try {
            Tokenizer tokens = TokenizerText.create()
                    .fromString(text)
                    .errorHandler(ErrorHandlerFactory.errorHandlerSimple())
                    .build();
            return read(tokens, maxRows, stored);
        } catch (StarlaneException e) {
            throw e;
        } catch (RuntimeException e) {
            // Jena has no one type for what its tokenizer and its node factory refuse.
            throw malformed(Failures.reason(e));
        }
    }

    private static ValuesBlock read(Tokenizer tokens, int maxRows, UnaryOperator<Node> stored) {
        boolean bracketed = skip(tokens, TokenType.LPAREN);
        List<String> names = new ArrayList<>();
        while (bracketed ? !skip(tokens, TokenType.RPAREN) : names.isEmpty()) {
            Token name = next(tokens);
            if (!name.hasType(TokenType.VAR)) throw malformed("it must start with its variables");
            names.add(name.getImage());
        }
        if (!skip(tokens, TokenType.LBRACE)) throw malformed("a { must follow the variables");
        List<List<Node>> rows = new ArrayList<>();
        while (!skip(tokens, TokenType.RBRACE)) {
            if (bracketed && !next(tokens).hasType(TokenType.LPAREN)) throw malformed("a row must start with (");
            List<Node> row = new ArrayList<>();
            while (bracketed ? !skip(tokens, TokenType.RPAREN) : row.isEmpty()) row.add(value(tokens, stored));
            if (row.equals(NO_ROWS)) continue;
            if (row.size() != names.size()) {
                throw malformed("a row has " + row.size() + " values for " + names.size() + " variables");
            }
            if (rows.size() == maxRows) {
                throw new StarlaneException(
                        StarlaneException.Kind.LIMIT, "The request has more than " + maxRows + " bindings");
            }
            rows.add(row);
        }
        if (tokens.hasNext()) throw malformed("something follows the }");
        return new ValuesBlock(names, rows);
    }

    private static Node value(Tokenizer tokens, UnaryOperator<Node> stored) {
        Token token = next(tokens);
        if (token.hasType(TokenType.KEYWORD) && token.getImage().equalsIgnoreCase("UNDEF")) return Node.ANY;
        return stored.apply(term(token, tokens, TripleTerms.MAX_DEPTH));
    }

    private static Node term(Token token, Tokenizer rest, int levels) {
        // Comunica writes a triple term without the parentheses.
        if (token.hasType(TokenType.L_TRIPLE) || token.hasType(TokenType.LT2)) {
            if (levels == 0) throw TripleTerms.tooDeep();
            Node triple = NodeFactory.createTripleTerm(
                    term(next(rest), rest, levels - 1),
                    term(next(rest), rest, levels - 1),
                    term(next(rest), rest, levels - 1));
            if (skip(rest, token.hasType(TokenType.LT2) ? TokenType.GT2 : TokenType.R_TRIPLE)) return triple;
            throw malformed("a triple term must end after its object");
        }
        // Our blank nodes travel as IRIs, so this one is from elsewhere and equals nothing here.
        if (token.hasType(TokenType.BNODE)) return NodeFactory.createBlankNode();
        if (token.hasType(TokenType.IRI)) return NodeFactory.createURI(token.getImage());
        if (token.hasType(TokenType.LITERAL_DT) && token.getSubToken2().hasType(TokenType.IRI)) {
            return Terms.node(
                    '"' + token.getImage() + "\"^^<" + token.getSubToken2().getImage() + '>');
        }
        Node node = token.hasType(TokenType.PREFIXED_NAME) ? null : token.asNode();
        if (node == null || !node.isLiteral()) {
            throw malformed("a value must be <IRI>, a literal, a triple term or UNDEF");
        }
        return node;
    }

    private static Token next(Tokenizer tokens) {
        if (!tokens.hasNext()) throw malformed("it ends too soon");
        return tokens.next();
    }

    private static boolean skip(Tokenizer tokens, TokenType type) {
        boolean found = tokens.hasNext() && tokens.peek().hasType(type);
        if (found) tokens.next();
        return found;
    }

    private static StarlaneException malformed(String reason) {
        return Failures.badInput("The parameter 'values' must look like (?s ?o) { (<IRI> UNDEF) }, but " + reason);
    }
}
