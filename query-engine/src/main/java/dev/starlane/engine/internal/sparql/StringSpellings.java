package dev.starlane.engine.internal.sparql;

import dev.starlane.StarlaneException;
import dev.starlane.engine.internal.Deadline;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.apache.jena.datatypes.BaseDatatype;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.TriplePath;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.engine.binding.BindingFactory;
import org.apache.jena.sparql.expr.E_Equals;
import org.apache.jena.sparql.expr.E_NotEquals;
import org.apache.jena.sparql.expr.E_NotOneOf;
import org.apache.jena.sparql.expr.E_OneOf;
import org.apache.jena.sparql.expr.E_OneOfBase;
import org.apache.jena.sparql.expr.E_SameTerm;
import org.apache.jena.sparql.expr.Expr;
import org.apache.jena.sparql.expr.ExprFunction2;
import org.apache.jena.sparql.expr.ExprFunctionN;
import org.apache.jena.sparql.expr.ExprList;
import org.apache.jena.sparql.expr.ExprVar;
import org.apache.jena.sparql.expr.NodeValue;
import org.apache.jena.sparql.path.P_Inverse;
import org.apache.jena.sparql.path.P_Path1;
import org.apache.jena.sparql.path.P_Path2;
import org.apache.jena.sparql.path.Path;
import org.apache.jena.sparql.syntax.Element;
import org.apache.jena.sparql.syntax.ElementData;
import org.apache.jena.sparql.syntax.ElementFilter;
import org.apache.jena.sparql.syntax.ElementGroup;
import org.apache.jena.sparql.syntax.ElementPathBlock;
import org.apache.jena.sparql.syntax.syntaxtransform.ElementTransform;
import org.apache.jena.sparql.syntax.syntaxtransform.ElementTransformCopyBase;
import org.apache.jena.sparql.syntax.syntaxtransform.ElementTransformer;
import org.apache.jena.sparql.syntax.syntaxtransform.ExprTransformApplyElementTransform;
import org.apache.jena.vocabulary.XSD;

/**
 * For stores that follow RDF 1.0, such as Virtuoso, in which {@code "a"} and {@code "a"^^xsd:string} are two terms that
 * do not match each other. Rewrites a pattern to ask for both.
 */
final class StringSpellings extends ElementTransformCopyBase {
    private static final String PROBE =
            "SELECT DISTINCT ?spelling WHERE { VALUES ?spelling { \"a\" \"a\"^^<" + XSD.xstring.getURI() + "> } }";

    /** Jena has one node for both spellings, so this datatype stands for xsd:string until the query is text. */
    private static final String STAND_IN = "urn:uuid:6f1c2b0e-58d4-4c7a-9a3e-d1b7f04e92c5";

    /** What the second spelling ends in, in the text of a query that is not yet {@link #written}. */
    static final String TYPED = "^^<" + STAND_IN + ">";

    private final String variablePrefix;
    private int variables;

    private StringSpellings(String variablePrefix) {
        this.variablePrefix = variablePrefix;
    }

    /** Asks a store whether it is one of those. */
    static boolean areApart(String endpoint, Services services, Deadline deadline) {
        List<Binding> solutions = new ArrayList<>();
        try {
            services.select(endpoint, PROBE, deadline, solutions::add);
        } catch (StarlaneException e) {
            // An endpoint that does not know VALUES may still answer the pattern as it was written.
            if (e.kind() != StarlaneException.Kind.BAD_INPUT) throw e;
        }
        return solutions.size() == 2 && solutions.stream().allMatch(solution -> solution.contains("spelling"));
    }

    /** The pattern, with new variables that start with {@code variablePrefix}. */
    static Element widen(Element pattern, String variablePrefix) {
        var transform = new StringSpellings(variablePrefix);
        return ElementTransformer.transform(pattern, transform, new Comparisons(transform));
    }

    /** A row in each combination of the spellings of the strings in some of its columns. */
    static List<Binding> spell(Binding row, Collection<Var> columns) {
        List<Binding> rows = List.of(BindingFactory.empty());
        for (Var variable : row.varsMentioned()) {
            Node term = row.get(variable);
            List<Node> terms = columns.contains(variable) ? spellings(term) : List.of(term);
            rows = rows.stream()
                    .flatMap(start -> terms.stream().map(one -> BindingFactory.binding(start, variable, one)))
                    .toList();
        }
        return rows;
    }

    /** Completes the text of a query that has been widened. */
    static String written(String query) {
        return query.replace(TYPED, "^^<" + XSD.xstring.getURI() + ">");
    }

    static boolean isString(Node term) {
        return term.isLiteral() && term.getLiteralDatatypeURI().equals(XSD.xstring.getURI());
    }

    private static List<Node> spellings(Node term) {
        return isString(term)
                ? List.of(term, NodeFactory.createLiteralDT(term.getLiteralLexicalForm(), new BaseDatatype(STAND_IN)))
                : List.of(term);
    }

    private static ExprList spellings(List<Expr> expressions) {
        var all = new ExprList();
        for (Expr expression : expressions) {
            if (isString(expression)) {
                spellings(expression.getConstant().asNode()).forEach(term -> all.add(NodeValue.makeNode(term)));
            } else {
                all.add(expression);
            }
        }
        return all;
    }

    private static boolean isString(Expr expression) {
        return expression.isConstant() && isString(expression.getConstant().asNode());
    }

    @Override
    public Element transform(ElementGroup original, List<Element> members) {
        var group = new ElementGroup();
        for (Element member : members) {
            if (member instanceof ElementPathBlock block) {
                widen(block).forEach(group::addElement);
            } else {
                group.addElement(member instanceof ElementData data ? widen(data, members) : member);
            }
        }
        return group;
    }

    private List<Element> widen(ElementPathBlock block) {
        var kept = new ElementPathBlock();
        List<Element> elements = new ArrayList<>(List.of(kept));
        for (TriplePath triple : block.getPattern()) {
            if (triple.isTriple()) {
                kept.addTriple(Triple.create(
                        triple.getSubject(), triple.getPredicate(), restricted(triple.getObject(), elements)));
            } else if (hasFixedLength(triple.getPath())) {
                kept.addTriplePath(new TriplePath(
                        restricted(triple.getSubject(), elements),
                        triple.getPath(),
                        restricted(triple.getObject(), elements)));
            } else {
                kept.addTriplePath(triple);
            }
        }
        return elements;
    }

    /** For a string, a variable that a new filter restricts to its spellings. */
    private Node restricted(Node term, List<Element> elements) {
        if (!isString(term)) return term;
        Var variable = Var.alloc(variablePrefix + variables++);
        elements.add(
                new ElementFilter(new E_OneOf(new ExprVar(variable), spellings(List.of(NodeValue.makeNode(term))))));
        return variable;
    }

    /** Virtuoso needs a constant at one end of any other path, and there it reads both spellings as the plain one. */
    private static boolean hasFixedLength(Path path) {
        if (path instanceof P_Path2 both) return hasFixedLength(both.getLeft()) && hasFixedLength(both.getRight());
        if (path instanceof P_Inverse inverse) return hasFixedLength(inverse.getSubPath());
        return !(path instanceof P_Path1);
    }

    /** Only the columns that are matched against the data: in any other, a second spelling would double a solution. */
    private static Element widen(ElementData data, List<Element> siblings) {
        List<Var> matched = data.getVars().stream()
                .filter(variable -> siblings.stream()
                        .anyMatch(sibling -> sibling instanceof ElementPathBlock block
                                && block.getPattern().getList().stream()
                                        .anyMatch(triple -> triple.getObject().equals(variable))))
                .toList();
        return new ElementData(
                data.getVars(),
                data.getRows().stream()
                        .flatMap(row -> spell(row, matched).stream())
                        .toList());
    }

    private static final class Comparisons extends ExprTransformApplyElementTransform {
        Comparisons(ElementTransform patterns) {
            super(patterns);
        }

        @Override
        public Expr transform(ExprFunction2 function, Expr left, Expr right) {
            Expr variable = left.isVariable() ? left : right;
            Expr constant = left.isVariable() ? right : left;
            if (variable.isVariable() && isString(constant)) {
                if (function instanceof E_Equals || function instanceof E_SameTerm) {
                    return new E_OneOf(variable, spellings(List.of(constant)));
                }
                if (function instanceof E_NotEquals) return new E_NotOneOf(variable, spellings(List.of(constant)));
            }
            return super.transform(function, left, right);
        }

        @Override
        public Expr transform(ExprFunctionN function, ExprList arguments) {
            if (!(function instanceof E_OneOfBase)) return super.transform(function, arguments);
            ExprList list = spellings(arguments.getList().subList(1, arguments.size()));
            return function instanceof E_OneOf
                    ? new E_OneOf(arguments.get(0), list)
                    : new E_NotOneOf(arguments.get(0), list);
        }
    }
}
