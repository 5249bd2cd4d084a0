package dev.starlane.rdf.internal;

import dev.starlane.hdt.internal.Terms;
import java.io.StringReader;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.jena.graph.Node;
import org.apache.jena.irix.IRIException;
import org.apache.jena.query.Query;
import org.apache.jena.shared.JenaException;
import org.apache.jena.sparql.lang.SyntaxVarScope;
import org.apache.jena.sparql.lang.sparql_11.JavaCharStream;
import org.apache.jena.sparql.lang.sparql_11.ParseException;
import org.apache.jena.sparql.lang.sparql_11.SPARQLParser11;
import org.apache.jena.sparql.lang.sparql_11.SPARQLParser11TokenManager;
import org.apache.jena.sparql.lang.sparql_11.TokenMgrError;
import org.jspecify.annotations.Nullable;

/** Jena's parser of SPARQL 1.1, for the few queries that 1.2 no longer allows. It makes terms as {@link QueryParser} does. */
final class Sparql11Parser extends SPARQLParser11 {
    private final Supplier<Prefixes> defaults;
    private String base;

    private Sparql11Parser(String text, String base, Supplier<Prefixes> defaults) {
        super(new SPARQLParser11TokenManager(new JavaCharStream(new StringReader(text), 1, 1)));
        this.base = base;
        this.defaults = defaults;
    }

    /** Empty if the text is no valid query. */
    static Optional<Query> parse(String text, String base, Supplier<Prefixes> defaults) {
        Query query = QueryParser.emptyQuery(org.apache.jena.query.Syntax.syntaxSPARQL_11, base);
        var parser = new Sparql11Parser(text, base, defaults);
        parser.setQuery(query);
        try {
            parser.QueryUnit();
            SyntaxVarScope.check(query);
            return Optional.of(query);
        } catch (ParseException | TokenMgrError | JenaException | IllegalArgumentException invalid) {
            return Optional.empty();
        } catch (Error e) {
            // The stream of characters reports a bad escape with a bare error.
            if (e.getClass() != Error.class) throw e;
            return Optional.empty();
        }
    }

    @Override
    protected void setBase(String reference, int line, int column) {
        base = Iris.resolve(base, reference);
        try {
            super.setBase(reference, line, column);
        } catch (IRIException flawed) {
            getPrologue().setBase(QueryParser.baseOf(base));
        }
    }

    @Override
    protected String resolvePName(String name, int line, int column) {
        QueryParser.declareDefault(name, getPrologue(), defaults);
        return super.resolvePName(name, line, column);
    }

    @Override
    protected String resolveIRI(String reference, int line, int column) {
        return Iris.resolve(base, reference);
    }

    @Override
    protected Node createLiteral(String lexical, @Nullable String tag, @Nullable String datatype) {
        return datatype == null ? super.createLiteral(lexical, tag, null) : Terms.literal(lexical, datatype);
    }
}
