package dev.starlane.rdf.internal;

import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleTerms;
import java.io.IOException;
import java.io.StringReader;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.jena.graph.Node;
import org.apache.jena.irix.IRIException;
import org.apache.jena.irix.IRIx;
import org.apache.jena.query.Query;
import org.apache.jena.query.QueryParseException;
import org.apache.jena.sparql.core.Prologue;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.expr.Expr;
import org.apache.jena.sparql.lang.sparql_12.javacc.JavaCharStream;
import org.apache.jena.sparql.lang.sparql_12.javacc.ParseException;
import org.apache.jena.sparql.lang.sparql_12.javacc.SPARQLParser12;
import org.apache.jena.sparql.lang.sparql_12.javacc.SPARQLParser12Constants;
import org.apache.jena.sparql.lang.sparql_12.javacc.SPARQLParser12TokenManager;
import org.apache.jena.sparql.lang.sparql_12.javacc.Token;
import org.apache.jena.sparql.lang.sparql_12.javacc.TokenMgrError;
import org.apache.jena.sparql.modify.UpdateRequestSink;
import org.apache.jena.sparql.modify.request.UpdateModify;
import org.apache.jena.sys.JenaSystem;
import org.apache.jena.update.Update;
import org.apache.jena.update.UpdateRequest;
import org.jspecify.annotations.Nullable;

/** Jena's parser of SPARQL 1.2, with terms made as those of data are, and with syntax errors in plain words. */
public final class QueryParser {
    private static final Pattern UPDATE =
            Pattern.compile("(?i)insert|delete|load|clear|drop|create|add|move|copy|with");
    private static final int LONGEST_QUOTE = 60;
    private static final String ANY_BASE = "http://base.invalid/";

    /** An escaped backslash, or an escape for half of a surrogate pair, with its digits in group 1. */
    private static final Pattern SURROGATE = Pattern.compile("\\\\\\\\|\\\\U0000([dD][89a-fA-F]\\p{XDigit}{2})");

    private QueryParser() {}

    /**
     * Parses a query, or throws one of Jena's exceptions. A query that is nested too deeply overflows the stack.
     *
     * <p>SPARQL 1.2 forbids a few things that 1.1 allowed, such as an escape in a keyword. A query that is valid 1.1, and
     * so declares no VERSION, may still have them.
     */
    public static Query parse(String text, String base) {
        return parse(text, base, () -> Prefixes.NONE);
    }

    /**
     * The same for a query that may use some prefixes without declaring them. Those that it uses become its own.
     *
     * @param defaults asked only if a prefix is not declared, since it may take a request
     */
    public static Query parse(String text, String base, Supplier<Prefixes> defaults) {
        if (text.isBlank()) throw new QueryParseException("it is empty", 1, 1);
        JenaSystem.init();
        try {
            return parseCurrent(text, base, defaults);
        } catch (QueryParseException failure) {
            return Sparql11Parser.parse(text, base, defaults).orElseThrow(() -> failure);
        }
    }

    /** The prefixes that a valid query declares itself, up to anything that only SPARQL 1.1 allows. */
    public static Set<String> declaredPrefixes(String text) {
        Query query = emptyQuery(org.apache.jena.query.Syntax.syntaxSPARQL_12, ANY_BASE);
        try {
            run(text, ANY_BASE, () -> Prefixes.NONE, parser -> {
                parser.setQuery(query);
                parser.Prologue();
            });
        } catch (QueryParseException validOnlyInSparql11) {
            // Those before the fault are known.
        }
        return query.getPrefixMapping().getNsPrefixMap().keySet();
    }

    /** As {@link #parse}, for a request of SPARQL Update. */
    public static UpdateRequest parseUpdate(String text, String base) {
        JenaSystem.init();
        var request = new UpdateRequest();
        request.setBase(baseOf(base));
        run(text, base, () -> Prefixes.NONE, parser -> {
            parser.setUpdate(request, new UpdateRequestSink(request));
            parser.UpdateUnit();
        });
        for (Update operation : request.getOperations()) {
            if (operation instanceof UpdateModify modify) VariableScopes.check(modify.getWherePattern());
        }
        return request;
    }

    private static Query parseCurrent(String text, String base, Supplier<Prefixes> defaults) {
        Query query = emptyQuery(org.apache.jena.query.Syntax.syntaxSPARQL_12, base);
        run(text, base, defaults, parser -> {
            parser.setQuery(query);
            parser.QueryUnit();
        });
        VariableScopes.check(query);
        return query;
    }

    private interface Production {
        void parse(Parser parser) throws ParseException;
    }

    private static void run(String text, String base, Supplier<Prefixes> defaults, Production production) {
        var characters = new Characters(text);
        var parser = new Parser(characters, base, defaults);
        try {
            production.parse(parser);
        } catch (QueryParseException e) {
            // Jena's checks of an update's data know no place.
            if (e.getLine() > 0) throw e;
            throw failure(Failures.reason(e), parser.token.beginLine, parser.token.beginColumn);
        } catch (ParseException e) {
            throw unexpected(text, e, parser.getQuery() != null);
        } catch (TokenMgrError e) {
            throw unreadable(text, characters.getBeginLine(), characters.getBeginColumn());
        }
    }

    static Query emptyQuery(org.apache.jena.query.Syntax syntax, String base) {
        var query = new Query();
        query.setSyntax(syntax);
        query.setStrict(true);
        query.setBase(baseOf(base));
        return query;
    }

    /** Declares the prefix of a prefixed name, if the query has not and it has a default. */
    static void declareDefault(String name, Prologue prologue, Supplier<Prefixes> defaults) {
        String prefix = name.substring(0, name.indexOf(':'));
        if (prologue.getPrefix(prefix) != null) return;
        String namespace = defaults.get().asMap().get(prefix);
        if (namespace != null) prologue.setPrefix(prefix, namespace);
    }

    /** A flawed base still resolves the query's own IRIs, which the parser does by its text. */
    static IRIx baseOf(String base) {
        try {
            return IRIx.create(base);
        } catch (IRIException e) {
            return IRIx.createAny(base);
        }
    }

    private static QueryParseException unexpected(String text, ParseException refusal, boolean inQuery) {
        Token token = refusal.currentToken.next;
        int line = token.beginLine;
        int column = token.beginColumn;
        if (token.kind == SPARQLParser12Constants.EOF) {
            return failure("it ends too soon", line, column, SparqlHints.forToken(refusal));
        }
        String what = "unexpected " + quoted(token.image);
        if (inQuery && UPDATE.matcher(token.image).matches()) {
            return failure(what + ", which belongs to SPARQL Update,", line, column);
        }
        String hint = SparqlHints.forWordAt(lineOf(text, line), column);
        return failure(what, line, column, hint.isEmpty() ? SparqlHints.forToken(refusal) : hint);
    }

    private static String lineOf(String text, int line) {
        return text.lines().skip(Math.max(0, line - 1)).findFirst().orElse("");
    }

    private static QueryParseException unreadable(String text, int line, int column) {
        String whole = lineOf(text, line);
        String rest = whole.substring(Math.max(0, Math.min(column - 1, whole.length())));
        if (rest.isEmpty()) return failure("it ends too soon", line, column);
        String what;
        if (rest.startsWith("\"") || rest.startsWith("'")) {
            what = "the string that starts with " + quoted(rest) + " is not closed or has a bad escape";
        } else if (rest.charAt(0) > ' ' && (rest.charAt(0) < 0x7F || Character.isLetter(rest.charAt(0)))) {
            what = "unexpected " + quoted(rest.split("\\s", 2)[0]);
        } else {
            what = "unexpected " + Failures.character(rest.codePointAt(0));
        }
        return failure(what, line, column, SparqlHints.forWordAt(whole, column));
    }

    private static String quoted(String text) {
        String line = text.lines().findFirst().orElse("");
        return "'" + (line.length() <= LONGEST_QUOTE ? line : line.substring(0, LONGEST_QUOTE) + "...") + "'";
    }

    private static QueryParseException failure(String what, int line, int column) {
        return failure(what, line, column, "");
    }

    private static QueryParseException failure(String what, int line, int column, String hint) {
        return new QueryParseException(
                what + " at line " + line + ", column " + column + (hint.isEmpty() ? "" : "; " + hint), line, column);
    }

    /**
     * Spells each escape of four digits as one of eight, which the lexer takes only in strings and IRIs. Jena's stream
     * would resolve it anywhere, and before strings are read, as SPARQL 1.1 did.
     */
    private static final class Characters extends JavaCharStream {
        private boolean inEscape;
        private int zerosDue;

        Characters(String text) {
            super(new StringReader(text), 1, 1);
        }

        @Override
        protected char ReadByte() throws IOException {
            if (zerosDue > 0) {
                zerosDue--;
                // What is not in the text takes no column.
                column--;
                return '0';
            }
            char next = super.ReadByte();
            if (inEscape && next == 'u') zerosDue = 4;
            inEscape = next == '\\' && !inEscape;
            return zerosDue > 0 ? 'U' : next;
        }
    }

    private static final class Tokens extends SPARQLParser12TokenManager {
        Tokens(JavaCharStream characters) {
            super(characters);
        }

        @Override
        public Token getNextToken() {
            Token token = super.getNextToken();
            if (token.image.indexOf('\\') < 0) return token;
            for (Matcher escape = SURROGATE.matcher(token.image); escape.find(); ) {
                if (escape.group(1) != null) {
                    throw failure(
                            "U+" + escape.group(1) + " is a surrogate, not a character,",
                            token.beginLine,
                            token.beginColumn);
                }
            }
            return token;
        }
    }

    private static final class Parser extends SPARQLParser12 {
        private final Set<Var> columns = new HashSet<>();
        private final Supplier<Prefixes> defaults;
        private String base;

        Parser(JavaCharStream characters, String base, Supplier<Prefixes> defaults) {
            super(new Tokens(characters));
            this.base = base;
            this.defaults = defaults;
        }

        @Override
        protected String resolvePName(String name, int line, int column) {
            declareDefault(name, getPrologue(), defaults);
            String prefix = name.substring(0, name.indexOf(':'));
            if (getPrologue().getPrefix(prefix) == null) {
                Set<String> known = new TreeSet<>(
                        getPrologue().getPrefixMapping().getNsPrefixMap().keySet());
                known.addAll(defaults.get().asMap().keySet());
                throw failure(
                        "unknown prefix " + quoted(prefix + ":"), line, column, SparqlHints.forPrefix(prefix, known));
            }
            return super.resolvePName(name, line, column);
        }

        @Override
        protected void setBase(String reference, int line, int column) {
            base = Iris.resolve(base, reference);
            try {
                super.setBase(reference, line, column);
            } catch (IRIException flawed) {
                getPrologue().setBase(baseOf(base));
            }
        }

        @Override
        protected String resolveIRI(String reference, int line, int column) {
            return Iris.resolve(base, reference);
        }

        @Override
        protected void startInlineData(List<Var> variables, List<Binding> rows, int line, int column) {
            columns.clear();
            super.startInlineData(variables, rows, line, column);
        }

        @Override
        protected void startValuesClause(int line, int column) {
            columns.clear();
            super.startValuesClause(line, column);
        }

        @Override
        protected void emitDataBlockVariable(Var variable) {
            if (!columns.add(variable)) {
                throw failure("VALUES lists " + variable + " twice", token.beginLine, token.beginColumn);
            }
            super.emitDataBlockVariable(variable);
        }

        @Override
        protected void emitDataBlockValue(@Nullable Node value, int line, int column) {
            if (value != null) requireRdfSubjects(value);
            super.emitDataBlockValue(value, line, column);
        }

        @Override
        protected Expr asExpr(Node value) {
            requireRdfSubjects(value);
            return super.asExpr(value);
        }

        /** Only a pattern may have a triple term that RDF does not allow. */
        private void requireRdfSubjects(Node value) {
            for (Node term = value; term.isTripleTerm(); term = term.getTriple().getObject()) {
                Node subject = term.getTriple().getSubject();
                if (subject.isLiteral() || subject.isTripleTerm()) {
                    throw failure(
                            "a triple term has a subject that is no IRI, ending", token.beginLine, token.beginColumn);
                }
            }
        }

        @Override
        protected Node createLiteralDT(String lexical, String datatype, int line, int column) {
            return Terms.literal(lexical, datatype);
        }

        @Override
        protected Node createTripleTerm(Node subject, Node predicate, Node object, int line, int column) {
            Node term = super.createTripleTerm(subject, predicate, object, line, column);
            if (depth(term) > TripleTerms.MAX_DEPTH) throw TripleTerms.tooDeep();
            return term;
        }

        private static int depth(Node term) {
            return term.isTripleTerm()
                    ? 1
                            + Math.max(
                                    depth(term.getTriple().getSubject()),
                                    depth(term.getTriple().getObject()))
                    : 0;
        }
    }
}
