package dev.starlane.rdf.internal;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.jena.query.Query;
import org.apache.jena.query.QueryParseException;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.expr.Expr;
import org.apache.jena.sparql.syntax.Element;
import org.apache.jena.sparql.syntax.ElementBind;
import org.apache.jena.sparql.syntax.ElementGroup;
import org.apache.jena.sparql.syntax.ElementSubQuery;
import org.apache.jena.sparql.syntax.ElementVisitorBase;
import org.apache.jena.sparql.syntax.ElementWalker;
import org.apache.jena.sparql.syntax.PatternVars;

/** SPARQL 1.2's rules on variables. Unlike in Jena's check, a grouping hides all of its pattern's variables but its keys. */
final class VariableScopes extends ElementVisitorBase {
    private VariableScopes() {}

    static void check(Element pattern) {
        ElementWalker.walk(pattern, new VariableScopes());
    }

    static void check(Query query) {

        if (query.getQueryPattern() == null) return;
        check(query.getQueryPattern());
        boolean grouped = query.hasGroupBy();
        if (grouped && query.isQueryResultStar()) throw failure("SELECT * is not allowed with GROUP BY");
        Set<Var> inScope =
                new HashSet<>(grouped ? query.getGroupBy().getVars() : PatternVars.vars(query.getQueryPattern()));
        for (Var selected : query.getProject().getVars()) {
            Expr value = query.getProject().getExpr(selected);
            for (Var read : value == null ? Set.of(selected) : value.getVarsMentioned()) {
                if (inScope.add(read) && grouped) {
                    throw failure("SELECT reads " + read + ", which is not a key of GROUP BY");
                }
            }
            if (value != null && !inScope.add(selected)) {
                throw failure("SELECT assigns " + selected + ", which is already in use");
            }
        }
    }

    @Override
    public void visit(ElementSubQuery subquery) {
        check(subquery.getQuery());
    }

    @Override
    public void visit(ElementGroup group) {
        Set<Var> inScope = new HashSet<>();
        List<Element> elements = group.getElements();
        int seen = 0;
        for (int i = 0; i < elements.size(); i++) {
            if (!(elements.get(i) instanceof ElementBind bind)) continue;
            for (; seen < i; seen++) PatternVars.vars(inScope, elements.get(seen));
            if (inScope.contains(bind.getVar())) {
                throw failure("BIND assigns " + bind.getVar() + ", which is already in use");
            }
        }
    }

    private static QueryParseException failure(String what) {
        return new QueryParseException(what, -1, -1);
    }
}
