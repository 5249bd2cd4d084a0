package dev.starlane.engine.internal.sparql;

import dev.starlane.engine.internal.Lazy;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleTerms;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.engine.binding.BindingBuilder;
import org.apache.jena.sparql.engine.binding.BindingFactory;
import org.apache.jena.sparql.expr.E_Bound;
import org.apache.jena.sparql.expr.E_Equals;
import org.apache.jena.sparql.expr.E_LogicalNot;
import org.apache.jena.sparql.expr.E_LogicalOr;
import org.apache.jena.sparql.expr.E_Str;
import org.apache.jena.sparql.expr.E_StrDatatype;
import org.apache.jena.sparql.expr.Expr;
import org.apache.jena.sparql.expr.ExprVar;
import org.apache.jena.sparql.expr.NodeValue;
import org.apache.jena.sparql.syntax.Element;
import org.apache.jena.sparql.syntax.ElementData;
import org.apache.jena.sparql.syntax.ElementFilter;
import org.apache.jena.sparql.syntax.ElementGroup;
import org.apache.jena.vocabulary.XSD;
import org.jspecify.annotations.Nullable;

/**
 * Writes the queries for one pattern at one service. A <i>key</i> is the values that some of the pattern's variables
 * already have, and becomes a row of VALUES.
 *
 * <p>A store may match a literal by its value and answer in a spelling of its own: Virtuoso matches {@code true} with
 * 1 and 1.0, and writes it as {@code "1"^^xsd:boolean}. Keys with literals therefore carry their number, which comes back
 * with each solution.
 */
final class ServiceQuery {
    /** Each string that is sent in both spellings doubles the rows of its key. */
    private static final int MOST_SPELLED_STRINGS = 3;

    private static final Pattern WRITABLE_IRI = Pattern.compile("[A-Za-z][A-Za-z0-9+.-]*:[^\\x00-\\x20<>\"{}|^`\\\\]*");
    private static final Pattern WRITABLE_TAG = Pattern.compile("([A-Za-z]+(-[A-Za-z0-9]+)*+)?");
    /** Virtuoso fails a query that has these in VALUES, but can construct them with STRDT. */
    private static final Set<String> CONSTRUCTED =
            Set.of(XSD.time.getURI(), XSD.duration.getURI(), XSD.dayTimeDuration.getURI());

    private static final Node PADDING = NodeFactory.createLiteralString("padding");

    private final BooleanSupplier keepsStringsApart;
    private final String prefix;
    private final Var number;
    private final Lazy<Element> widened;

    /** Takes a test of whether the service needs {@link StringSpellings}, which is made only if a string is sent. */
    ServiceQuery(Element pattern, BooleanSupplier keepsStringsApart) {
        this.keepsStringsApart = keepsStringsApart;
        String text = selectAll(pattern);
        String unused = "key_";
        while (text.contains("?" + unused)) unused += "_";
        this.prefix = unused;
        this.number = Var.alloc(prefix + "number");
        this.widened = new Lazy<>(() -> {
            Element wider = StringSpellings.widen(pattern, prefix + "string");
            return selectAll(wider).contains(StringSpellings.TYPED) && keepsStringsApart.getAsBoolean()
                    ? wider
                    : pattern;
        });
    }

    /** The variables of a key's row. Keys that agree in them need no UNDEF, which some stores get wrong. */
    Set<Var> shape(Binding key) {
        return row(key).varsMentioned();
    }

    String text(List<Binding> keys) {
        boolean numbered = keys.stream().map(this::shape).distinct().count() > 1
                || keys.stream().anyMatch(key -> anyTerm(key, term -> !term.isURI() || !isWritable(term)));
        List<Binding> rows = new ArrayList<>();
        for (int i = 0; i < keys.size(); i++) {
            Binding key = keys.get(i);
            Binding row = numbered
                    ? BindingFactory.binding(row(key), number, NodeFactory.createLiteralString(String.valueOf(i)))
                    : key;
            boolean spelled = anyTerm(key, StringSpellings::isString) && keepsStringsApart.getAsBoolean();
            rows.addAll(spelled ? StringSpellings.spell(row, key.varsMentioned()) : List.of(row));
        }
        if (rows.size() == 1 && anyTerm(keys.get(0), ServiceQuery::isMatchedByValue)) {
            // Virtuoso answers a lone row with that row's values, in place of the ones that they matched.
            rows.add(BindingFactory.binding(row(keys.get(0)), number, PADDING));
        }
        Set<Var> columns = new LinkedHashSet<>();
        rows.forEach(row -> columns.addAll(row.varsMentioned()));
        var group = new ElementGroup();
        if (!columns.isEmpty()) group.addElement(new ElementData(List.copyOf(columns), rows));
        group.addElement(widened.get());
        keys.stream()
                .flatMap(key -> key.varsMentioned().stream())
                .distinct()
                .forEach(variable -> filters(variable, columns).forEach(group::addElement));
        return StringSpellings.written(selectAll(group));
    }

    /** Which of the keys in a query a solution is for, if any. */
    @Nullable
    Binding keyOf(Binding solution, List<Binding> keys, Set<Binding> keySet) {
        Node tag = solution.get(number);
        if (tag == null) {
            BindingBuilder key = Binding.builder();
            keys.get(0).vars().forEachRemaining(variable -> key.add(variable, value(solution, variable)));
            Binding found = key.build();
            return keySet.contains(found) ? found : null;
        }
        if (tag.equals(PADDING)) return null;
        String digits = tag.isLiteral() ? tag.getLiteralLexicalForm() : "";
        if (!digits.matches("[0-9]{1,9}") || Integer.parseInt(digits) >= keys.size()) {
            throw Failures.damaged("The answer to a SERVICE", "it has a solution for values that were not sent");
        }
        Binding key = keys.get(Integer.parseInt(digits));
        return key.varsMentioned().stream().allMatch(variable -> isSame(key.get(variable), value(solution, variable)))
                ? key
                : null;
    }

    private static Node value(Binding solution, Var variable) {
        Node term = solution.get(variable);
        if (term != null) return term;
        throw Failures.damaged("The answer to a SERVICE", "a solution lacks " + variable);
    }

    /** Whether a term that the service matched with one of ours is that term, at most in another spelling. */
    private static boolean isSame(Node sent, Node found) {
        if (Terms.text(sent).equals(Terms.text(found))) return true;
        return isMatchedByValue(sent)
                && found.isLiteral()
                && sent.getLiteralDatatypeURI().equals(found.getLiteralDatatypeURI())
                && timezone(sent) == timezone(found);
    }

    private static int timezone(Node literal) {
        NodeValue value = NodeValue.makeNode(literal);
        return value.hasDateTime() ? value.getDateTime().getTimezone() : 0;
    }

    private static boolean isMatchedByValue(Node term) {
        return term.isLiteral()
                && term.getLiteralLanguage().isEmpty()
                && !StringSpellings.isString(term)
                && isWritable(term);
    }

    /** A key's terms, or the text of those that cannot go in VALUES. Such a triple term has no text, and stays open. */
    private Binding row(Binding key) {
        BindingBuilder row = Binding.builder();
        int strings = 0;
        for (Var variable : key.varsMentioned()) {
            Node term = key.get(variable);
            boolean tooMany = StringSpellings.isString(term)
                    && ++strings > MOST_SPELLED_STRINGS
                    && keepsStringsApart.getAsBoolean();
            if (isMatchedByValue(term)
                    && CONSTRUCTED.contains(term.getLiteralDatatypeURI())
                    && keepsStringsApart.getAsBoolean()) {
                row.add(helper("lexical", variable), NodeFactory.createLiteralString(term.getLiteralLexicalForm()));
                row.add(helper("datatype", variable), NodeFactory.createURI(term.getLiteralDatatypeURI()));
            } else if (isWritable(term) && !tooMany) {
                row.add(variable, term);
            } else if (!term.isTripleTerm()) {
                String text = term.isURI() ? term.getURI() : term.getLiteralLexicalForm();
                row.add(helper("text", variable), NodeFactory.createLiteralString(text));
            }
        }
        return row.build();
    }

    /** Flawed IRIs and tags would be a syntax error, or worse, and Virtuoso fails a query with an ill-typed literal. */
    static boolean isWritable(Node term) {
        return !TripleTerms.anyLeaf(
                term,
                leaf -> !hasSyntax(leaf)
                        || (leaf.isLiteral() && !leaf.getLiteral().isWellFormed()));
    }

    /** Whether an IRI or a literal can be written so that it is read as one term. */
    static boolean hasSyntax(Node term) {
        if (term.isURI()) return WRITABLE_IRI.matcher(term.getURI()).matches();
        return WRITABLE_IRI.matcher(term.getLiteralDatatypeURI()).matches()
                && WRITABLE_TAG.matcher(term.getLiteralLanguage()).matches();
    }

    private Var helper(String role, Var variable) {
        return Var.alloc(prefix + role + "_" + variable.getVarName());
    }

    /** Compares a variable with the columns that stand in for it. */
    private List<Element> filters(Var variable, Set<Var> columns) {
        var found = new ExprVar(variable);
        var text = new ExprVar(helper("text", variable));
        var lexical = new ExprVar(helper("lexical", variable));
        var literal = new E_StrDatatype(lexical, new ExprVar(helper("datatype", variable)));
        List<Element> filters = new ArrayList<>();
        if (columns.contains(text.asVar())) filters.add(ifBound(text, new E_Equals(new E_Str(found), text)));
        if (columns.contains(lexical.asVar())) filters.add(ifBound(lexical, new E_Equals(found, literal)));
        return filters;
    }

    private static Element ifBound(ExprVar column, Expr condition) {
        return new ElementFilter(new E_LogicalOr(new E_LogicalNot(new E_Bound(column)), condition));
    }

    private static boolean anyTerm(Binding key, Predicate<Node> test) {
        return key.varsMentioned().stream().map(key::get).anyMatch(test);
    }

    private static String selectAll(Element pattern) {
        return "SELECT * WHERE " + SparqlText.of(pattern);
    }
}
