package dev.starlane.engine.internal.sparql;

import dev.starlane.StarlaneException;
import dev.starlane.engine.internal.expression.Trees;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleTerms;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.graph.Triple;
import org.apache.jena.query.Query;
import org.apache.jena.query.SortCondition;
import org.apache.jena.shared.JenaException;
import org.apache.jena.sparql.core.TriplePath;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.core.VarExprList;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.engine.binding.BindingBuilder;
import org.apache.jena.sparql.expr.E_Bound;
import org.apache.jena.sparql.expr.E_Exists;
import org.apache.jena.sparql.expr.E_NotExists;
import org.apache.jena.sparql.expr.Expr;
import org.apache.jena.sparql.expr.ExprAggregator;
import org.apache.jena.sparql.expr.ExprFunction;
import org.apache.jena.sparql.expr.ExprFunction1;
import org.apache.jena.sparql.expr.ExprFunction2;
import org.apache.jena.sparql.expr.ExprFunction3;
import org.apache.jena.sparql.expr.ExprFunctionN;
import org.apache.jena.sparql.expr.ExprFunctionOp;
import org.apache.jena.sparql.expr.ExprLib;
import org.apache.jena.sparql.expr.ExprList;
import org.apache.jena.sparql.expr.ExprTripleTerm;
import org.apache.jena.sparql.expr.ExprVar;
import org.apache.jena.sparql.expr.NodeValue;
import org.apache.jena.sparql.syntax.Element;
import org.apache.jena.sparql.syntax.ElementBind;
import org.apache.jena.sparql.syntax.ElementData;
import org.apache.jena.sparql.syntax.ElementFilter;
import org.apache.jena.sparql.syntax.ElementGroup;
import org.apache.jena.sparql.syntax.ElementMinus;
import org.apache.jena.sparql.syntax.ElementNamedGraph;
import org.apache.jena.sparql.syntax.ElementOptional;
import org.apache.jena.sparql.syntax.ElementPathBlock;
import org.apache.jena.sparql.syntax.ElementService;
import org.apache.jena.sparql.syntax.ElementSubQuery;
import org.apache.jena.sparql.syntax.ElementTriplesBlock;
import org.apache.jena.sparql.syntax.ElementUnion;
import org.apache.jena.sparql.syntax.PatternVars;
import org.apache.jena.sparql.syntax.syntaxtransform.QueryTransformOps;
import org.jspecify.annotations.Nullable;

/**
 * Gives some of a query's variables, its <i>parameters</i>, a term each. The terms go into a copy of the syntax tree and
 * are never parsed. Where only a variable can stand, as in SELECT and GROUP BY, it stays and a row of VALUES binds it.
 *
 * <p>Jena's substitution would change what some queries mean: it passes over the inside of triple terms, GRAPH and SERVICE,
 * confuses the conditions of HAVING, drops VERSION, and leaves the two sides of a MINUS no variable in common.
 */
public final class Substitution {
    private final Map<Var, Node> terms;
    private final Set<Var> used = new HashSet<>();

    /** How many SERVICE clauses surround the pattern that is being copied. */
    private int services;

    private Substitution(Map<Var, Node> terms) {
        this.terms = terms;
    }

    /** Returns the query with its parameters bound. A name may have its question mark. {@code query} is not changed. */
    public static Query apply(Query query, Map<String, ? extends Node> parameters) {
        if (parameters.isEmpty()) return query;
        Map<Var, Node> terms = new TreeMap<>(Comparator.comparing(Var::getVarName));
        parameters.forEach((name, term) -> {
            Var variable = Var.alloc(name.replaceFirst("^[?$]", ""));
            if (!Var.isNamedVar(variable)) throw Failures.badInput("'" + name + "' cannot name a parameter");
            if (terms.put(variable, checked(variable, term)) != null) throw refusal(variable, "is given twice");
        });
        var substitution = new Substitution(terms);
        Query bound;
        try {
            bound = substitution.query(query);
        } catch (JenaException e) {
            // Jena compiles a regular expression as soon as it is a constant.
            throw Failures.badInput("A parameter does not suit its place in the query: " + Failures.reason(e));
        } catch (StackOverflowError e) {
            throw Queries.tooDeep();
        }
        for (Var variable : terms.keySet()) {
            // A misspelled name would leave its variable open, and the query would answer for every value.
            if (!substitution.used.contains(variable)) throw refusal(variable, "is no variable of the query");
        }
        return bound;
    }

    /** The term as the parser would have made it, so that it equals the same term in the data. */
    private static Node checked(Var variable, @Nullable Node term) {
        if (term == null || !term.isConcrete()) throw refusal(variable, "needs an RDF term, not " + term);
        Node stored = Terms.decode(Terms.encode(term));
        if (term.isLiteral() && !stored.getLiteralLexicalForm().equals(term.getLiteralLexicalForm())) {
            throw refusal(variable, "has a flawed language tag");
        }
        return stored;
    }

    private static StarlaneException refusal(Var variable, String what) {
        return Failures.badInput("The parameter " + variable + " " + what);
    }

    private Query query(Query query) {
        boolean hasColumns = query.isSelectType() || query.isDescribeType();
        Set<Var> named = new HashSet<>(hasColumns ? query.getProjectVars() : List.of());
        Query copy = QueryTransformOps.shallowCopy(query);
        if (query.getVersion() != null) copy.setVersion(query.getVersion());
        // The columns keep their order, which * would take from the new pattern.
        if (!named.isEmpty()) copy.setQueryResultStar(false);
        if (query.hasValues()) query.getValuesVariables().forEach(this::requireNoParameter);
        substitute(copy.getProject());
        substitute(copy.getGroupBy());
        copy.getHavingExprs().replaceAll(this::expression);
        if (copy.hasOrderBy()) {
            copy.getOrderBy().replaceAll(key -> new SortCondition(expression(key.getExpression()), key.getDirection()));
        }
        query.getAggregators().forEach(aggregate -> copy.getAggregators().add(aggregate(aggregate)));

        Element pattern = query.getQueryPattern() == null ? null : element(query.getQueryPattern());
        named.addAll(query.getGroupBy().getVars());
        if (query.isConstructType()) {
            named.addAll(Templates.variables(query.getConstructTemplate().getTriples()));
        }
        // If only some rows had a parameter, COUNT(DISTINCT *) would tell them from the others.
        if (pattern != null) named.addAll(PatternVars.vars(pattern));
        named.retainAll(terms.keySet());
        copy.setQueryPattern(named.isEmpty() ? pattern : withValues(pattern, named));
        return copy;
    }

    private void substitute(VarExprList assignments) {
        for (Var target : assignments.getVars()) {
            if (!assignments.hasExpr(target)) continue;
            requireNoParameter(target);
            assignments.getExprs().put(target, expression(assignments.getExpr(target)));
        }
    }

    private void requireNoParameter(Var assigned) {
        if (terms.containsKey(assigned)) throw refusal(assigned, "gets a value in the query, by AS or VALUES");
    }

    private Element withValues(@Nullable Element pattern, Set<Var> parameters) {
        var group = new ElementGroup();
        if (pattern != null) group.addElement(pattern);
        group.addElement(values(parameters));
        return group;
    }

    private Element values(Set<Var> parameters) {
        List<Var> columns = terms.keySet().stream().filter(parameters::contains).toList();
        BindingBuilder row = Binding.builder();
        columns.forEach(column -> row.add(column, node(column)));
        return new ElementData(columns, List.of(row.build()));
    }

    private Element element(Element element) {
        if (element instanceof ElementGroup group) return group(group);
        if (element instanceof ElementPathBlock block) {
            return block(block.getPattern().getList());
        }
        if (element instanceof ElementTriplesBlock block) {
            return block(
                    block.getPattern().getList().stream().map(TriplePath::new).toList());
        }
        if (element instanceof ElementUnion union) {
            var copy = new ElementUnion();
            union.getElements().forEach(branch -> copy.addElement(element(branch)));
            return copy;
        }
        if (element instanceof ElementOptional optional) {
            return new ElementOptional(element(optional.getOptionalElement()));
        }
        if (element instanceof ElementFilter filter) return new ElementFilter(expression(filter.getExpr()));
        if (element instanceof ElementBind bind) {
            requireNoParameter(bind.getVar());
            return new ElementBind(bind.getVar(), expression(bind.getExpr()));
        }
        if (element instanceof ElementSubQuery subquery) return new ElementSubQuery(query(subquery.getQuery()));
        if (element instanceof ElementNamedGraph graph) {
            Node name = graph.getGraphNameNode();
            return new ElementNamedGraph(
                    node(name).isBlank() ? node(name) : iri(name, "names a graph"), element(graph.getElement()));
        }
        if (element instanceof ElementService service) {
            Node endpoint = iri(service.getServiceNode(), "names a SERVICE");
            services++;
            Element pattern = element(service.getElement());
            services--;
            return new ElementService(endpoint, pattern, service.getSilent());
        }
        if (element instanceof ElementData data) data.getVars().forEach(this::requireNoParameter);
        // Any other element is no part of SPARQL, and is refused when the query is planned.
        return element;
    }

    private Element group(ElementGroup group) {
        var copy = new ElementGroup();
        Set<Var> before = new HashSet<>();
        for (Element element : group.getElements()) {
            if (element instanceof ElementMinus minus) {
                // MINUS removes nothing unless its sides share a variable, so the parameters that they share stay.
                Set<Var> shared = new HashSet<>(PatternVars.vars(minus.getMinusElement()));
                shared.removeIf(variable -> !terms.containsKey(variable) || !before.contains(variable));
                Element removed = element(minus.getMinusElement());
                if (!shared.isEmpty()) copy.addElement(values(shared));
                copy.addElement(new ElementMinus(shared.isEmpty() ? removed : withValues(removed, shared)));
            } else {
                PatternVars.vars(before, element);
                copy.addElement(element(element));
            }
        }
        return copy;
    }

    private Element block(List<TriplePath> patterns) {
        var block = new ElementPathBlock();
        for (TriplePath pattern : patterns) {
            block.addTriplePath(
                    pattern.isTriple()
                            ? new TriplePath(triple(pattern.asTriple()))
                            : new TriplePath(node(pattern.getSubject()), pattern.getPath(), node(pattern.getObject())));
        }
        return block;
    }

    private Triple triple(Triple triple) {
        return Triple.create(
                node(triple.getSubject()), iri(triple.getPredicate(), "is a predicate"), node(triple.getObject()));
    }

    private Node iri(Node written, String role) {
        Node term = node(written);
        if (!term.equals(written) && written.isVariable() && !term.isURI()) {
            throw refusal(Var.alloc(written), role + ", so it must be an IRI");
        }
        return term;
    }

    private Node node(Node node) {
        if (node.isTripleTerm()) return NodeFactory.createTripleTerm(triple(node.getTriple()));
        if (!node.isVariable()) return node;
        Var variable = Var.alloc(node);
        Node term = terms.get(variable);
        if (term == null) return node;
        used.add(variable);
        // A service gets its pattern as text, in which an IRI has no escapes and a blank node is a variable.
        if (services > 0 && (TripleTerms.anyLeaf(term, Node::isBlank) || !ServiceQuery.isWritable(term))) {
            throw refusal(variable, "is inside a SERVICE, which cannot be sent a blank node or a flawed term");
        }
        return term;
    }

    private Expr expression(Expr expr) {
        return Trees.<Expr, Expr>fold(
                expr,
                part -> part instanceof ExprFunction function && !(part instanceof ExprFunctionOp)
                        ? function.getArgs()
                        : List.of(),
                this::withOperands);
    }

    private Expr withOperands(Expr part, List<Expr> operands) {
        if (part instanceof ExprAggregator aggregate) return aggregate(aggregate);
        if (part instanceof ExprVar variable) return ExprLib.nodeToExpr(node(variable.asVar()));
        if (part instanceof ExprTripleTerm triple) return new ExprTripleTerm(node(triple.getNode()));
        if (part instanceof E_Exists exists) return new E_Exists(element(exists.getElement()));
        if (part instanceof E_NotExists exists) return new E_NotExists(element(exists.getElement()));
        if (part instanceof E_Bound && !operands.get(0).isVariable()) return NodeValue.TRUE;
        if (part instanceof ExprFunction1 call) return call.copy(operands.get(0));
        if (part instanceof ExprFunction2 call) return call.copy(operands.get(0), operands.get(1));
        if (part instanceof ExprFunction3 call) {
            return call.copy(operands.get(0), operands.get(1), operands.get(2));
        }
        return part instanceof ExprFunctionN call ? call.copy(new ExprList(operands)) : part;
    }

    private ExprAggregator aggregate(ExprAggregator aggregate) {
        ExprList operands = aggregate.getAggregator().getExprList();
        if (operands == null) return aggregate;
        var copies =
                new ExprList(operands.getList().stream().map(this::expression).toList());
        return new ExprAggregator(aggregate.getVar(), aggregate.getAggregator().copy(copies));
    }
}
