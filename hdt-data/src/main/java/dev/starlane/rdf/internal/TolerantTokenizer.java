package dev.starlane.rdf.internal;

import org.apache.jena.atlas.io.PeekReader;
import org.apache.jena.riot.system.ErrorHandler;
import org.apache.jena.riot.system.RiotChars;
import org.apache.jena.riot.tokens.Token;
import org.apache.jena.riot.tokens.TokenType;
import org.apache.jena.riot.tokens.TokenizerText;
import org.apache.jena.riot.tokens.TokenizerWrapper;
import org.apache.jena.vocabulary.XSD;

/**
 * Lets Turtle and its kin write a language tag such as {@code en_US}, which RDF/XML and JSON-LD can and for which the
 * grammar has no escape. Warning of that, and of flawed IRIs, is left to the {@link TermMaker}.
 *
 * <p>Also spells out {@code true} and {@code false} in a triple term or a reified triple, where Jena's parser wrongly
 * refuses them.
 */
final class TolerantTokenizer extends TokenizerWrapper {
    private final PeekReader text;

    private final boolean hasKeywords;
    private int openTriples;

    TolerantTokenizer(PeekReader text, Syntax syntax, Problems problems) {
        super(TokenizerText.create()
                .source(text)
                .errorHandler(new ExceptIriCharacters(new JenaErrors(problems)))
                .build());
        this.text = text;
        this.hasKeywords = !syntax.isLineBased();
    }

    @Override
    public Token next() {
        Token token = super.next();
        if (token.hasType(TokenType.LITERAL_LANG) && text.peekChar() == '_') {
            token.setImage2(token.getImage2() + restOfTag());
        }
        switch (token.getType()) {
            case LT2, L_TRIPLE -> openTriples++;
            case GT2, R_TRIPLE -> openTriples--;
            case KEYWORD -> {
                if (hasKeywords && openTriples > 0) spellOutBoolean(token);
            }
            default -> {}
        }
        return token;
    }

    private static void spellOutBoolean(Token token) {
        if (!token.getImage().equals("true") && !token.getImage().equals("false")) return;
        token.setType(TokenType.LITERAL_DT);
        token.setSubToken1(new Token(TokenType.STRING, token.getImage()));
        token.setSubToken2(new Token(TokenType.IRI, XSD.xboolean.getURI()));
    }

    private String restOfTag() {
        var rest = new StringBuilder().append((char) text.readChar());
        if (text.peekChar() == ':') {
            // A blank node may follow a tag without a space.
            text.pushbackChar('_');
            return "";
        }
        while (RiotChars.isA2ZN(text.peekChar()) || text.peekChar() == '_' || text.peekChar() == '-') {
            rest.append((char) text.readChar());
        }
        return rest.toString();
    }

    private record ExceptIriCharacters(ErrorHandler others) implements ErrorHandler {
        @Override
        public void warning(String message, long line, long column) {
            if (!message.startsWith("Illegal character in IRI")) others.warning(message, line, column);
        }

        @Override
        public void error(String message, long line, long column) {
            others.error(message, line, column);
        }

        @Override
        public void fatal(String message, long line, long column) {
            others.fatal(message, line, column);
        }
    }
}
