package dev.starlane.engine.internal.expression;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.query.Query;
import org.apache.jena.query.SortCondition;
import org.apache.jena.sparql.core.TriplePath;
import org.apache.jena.sparql.expr.E_Function;
import org.apache.jena.sparql.expr.Expr;
import org.apache.jena.sparql.expr.ExprAggregator;
import org.apache.jena.sparql.expr.ExprFunctionOp;
import org.apache.jena.sparql.path.P_Path0;
import org.apache.jena.sparql.path.P_Path1;
import org.apache.jena.sparql.path.P_Path2;
import org.apache.jena.sparql.syntax.Element1;
import org.apache.jena.sparql.syntax.ElementBind;
import org.apache.jena.sparql.syntax.ElementFilter;
import org.apache.jena.sparql.syntax.ElementGroup;
import org.apache.jena.sparql.syntax.ElementMinus;
import org.apache.jena.sparql.syntax.ElementNamedGraph;
import org.apache.jena.sparql.syntax.ElementOptional;
import org.apache.jena.sparql.syntax.ElementPathBlock;
import org.apache.jena.sparql.syntax.ElementSubQuery;
import org.apache.jena.sparql.syntax.ElementTriplesBlock;
import org.apache.jena.sparql.syntax.ElementUnion;

/**
 * Finds what is valid SPARQL but was probably written for another engine, and so matches nothing here. The inside of a
 * SERVICE is another engine's business.
 */
public final class QueryWarnings {
    /** With {@link #LONGEST_IRI}, this keeps all warnings within the room that proxies have for a header. */
    private static final int MOST_WARNINGS = 5;

    private static final int LONGEST_IRI = 200;

    /** The namespaces of the property functions of Jena, Virtuoso, Blazegraph, GraphDB, RDF4J, Stardog and others. */
    private static final List<String> PROPERTY_FUNCTIONS = List.of(
            "http://jena.apache.org/text#",
            "http://jena.apache.org/spatial#",
            "http://jena.apache.org/ARQ/list#",
            "http://jena.apache.org/ARQ/property#",
            "http://jena.hpl.hp.com/ARQ/list#",
            "http://jena.hpl.hp.com/ARQ/property#",
            "java:",
            "bif:",
            "http://www.openlinksw.com/schemas/bif#",
            "http://www.bigdata.com/rdf/search#",
            "http://www.bigdata.com/rdf/fts#",
            "http://www.bigdata.com/queryHints#",
            "http://www.ontotext.com/owlim/",
            "http://www.ontotext.com/connectors/",
            "http://www.ontotext.com/fts",
            "http://www.openrdf.org/contrib/lucenesail#",
            "tag:stardog:api:",
            "http://franz.com/ns/allegrograph/",
            "http://qlever.cs.uni-freiburg.de/builtin-functions/");

    private QueryWarnings() {}

    /** For a query that has looked in the wrong graph; {@code union} says how its user asks for the union of all. */
    public static String emptyDefaultGraph(String union) {
        return "The default graph is empty, and the data is in named graphs. Put the patterns in GRAPH ?g { ... }, name a graph with FROM, or "
                + union + ".";
    }

    /** A sentence in printable ASCII for each unknown function and each property function. */
    public static List<String> of(Query query) {
        Set<String> warnings = new LinkedHashSet<>();
        for (Object part : Trees.<Object>preorder(query, QueryWarnings::parts)) {
            if (part instanceof E_Function call && !Functions.isKnown(call.getFunctionIRI())) {
                warnings.add("The function " + shown(call.getFunctionIRI())
                        + " is unknown, so it has no value and fails any FILTER that needs it.");
            } else if (part instanceof Node predicate
                    && predicate.isURI()
                    && PROPERTY_FUNCTIONS.stream().anyMatch(predicate.getURI()::startsWith)) {
                warnings.add(shown(predicate.getURI())
                        + " is a property function of another engine; here it matches only triples in the data.");
            }
        }
        if (warnings.size() <= MOST_WARNINGS) return List.copyOf(warnings);
        String rest = "There are " + (warnings.size() - MOST_WARNINGS + 1) + " more such warnings.";
        return Stream.concat(warnings.stream().limit(MOST_WARNINGS - 1), Stream.of(rest))
                .toList();
    }

    private static String shown(String iri) {
        var text = new StringBuilder("<");
        for (byte part : iri.getBytes(UTF_8)) {
            if (text.length() > LONGEST_IRI) return text + "...>";
            if (part > ' ' && part <= '~') text.append((char) part);
            else text.append('%').append(HexFormat.of().withUpperCase().toHexDigits(part));
        }
        return text + ">";
    }

    /** The parts of Jena's syntax tree, down to predicates. Jena's own walkers recurse, and skip some. */
    private static List<Object> parts(Object part) {
        if (part instanceof Query query) return partsOfQuery(query);
        if (part instanceof ElementGroup group) return List.copyOf(group.getElements());
        if (part instanceof ElementUnion union) return List.copyOf(union.getElements());
        if (part instanceof ElementOptional optional) return List.of(optional.getOptionalElement());
        if (part instanceof ElementMinus minus) return List.of(minus.getMinusElement());
        if (part instanceof ElementNamedGraph graph) return List.of(graph.getElement());
        if (part instanceof Element1 wrapper) return List.of(wrapper.getElement());
        if (part instanceof ElementSubQuery subquery) return List.of(subquery.getQuery());
        if (part instanceof ElementFilter filter) return List.of(filter.getExpr());
        if (part instanceof ElementBind bind) return List.of(bind.getExpr());
        if (part instanceof ElementPathBlock block) {
            return List.copyOf(block.getPattern().getList());
        }
        if (part instanceof ElementTriplesBlock block) {
            return block.getPattern().getList().stream()
                    .<Object>map(TriplePath::new)
                    .toList();
        }
        if (part instanceof TriplePath pattern) {
            return List.of(pattern.isTriple() ? pattern.getPredicate() : pattern.getPath());
        }
        if (part instanceof P_Path0 link) return List.of(link.getNode());
        if (part instanceof P_Path1 path) return List.of(path.getSubPath());
        if (part instanceof P_Path2 path) return List.of(path.getLeft(), path.getRight());
        if (part instanceof ExprFunctionOp exists && exists.getElement() != null) return List.of(exists.getElement());
        if (part instanceof ExprAggregator aggregate
                && aggregate.getAggregator().getExprList() != null) {
            return List.copyOf(aggregate.getAggregator().getExprList().getList());
        }
        return part instanceof Expr expr ? List.copyOf(ExpressionReader.operands(expr)) : List.of();
    }

    private static List<Object> partsOfQuery(Query query) {
        List<Object> parts = new ArrayList<>(query.getProject().getExprs().values());
        if (query.getQueryPattern() != null) parts.add(query.getQueryPattern());
        parts.addAll(query.getGroupBy().getExprs().values());
        parts.addAll(query.getHavingExprs());
        if (query.hasOrderBy()) {
            query.getOrderBy().stream().map(SortCondition::getExpression).forEach(parts::add);
        }
        return parts;
    }
}
