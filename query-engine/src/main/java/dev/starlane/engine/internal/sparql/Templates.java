package dev.starlane.engine.internal.sparql;

import static java.util.Objects.requireNonNull;

import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.TermSpace;
import dev.starlane.engine.internal.reduce.Deduplicator;
import dev.starlane.engine.internal.value.TripleValue;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.graph.Triple;
import org.apache.jena.query.Query;
import org.apache.jena.sparql.algebra.Algebra;
import org.apache.jena.sparql.algebra.OpVars;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.util.VarUtils;

/** Fills a CONSTRUCT template with solutions. */
public record Templates(List<Triple> template, QueryContext context) {
    /** The columns of a batch of triples. */
    public static final List<Var> SPO = List.of(Var.alloc("s"), Var.alloc("p"), Var.alloc("o"));

    /** One row of a batch of triples. */
    public static Triple triple(Batch batch, int row, TermSpace terms) {
        int[][] columns = batch.columns();
        return Triple.create(terms.node(columns[0][row]), terms.node(columns[1][row]), terms.node(columns[2][row]));
    }

    /** The variables of a template, also those inside triple terms. */
    static Set<Var> variables(List<Triple> template) {
        Set<Var> variables = new LinkedHashSet<>();
        VarUtils.addVarsTriples(variables, template);
        variables.removeIf(variable -> Var.isBlankNodeVar(variable));
        return variables;
    }

    /** The SELECT query for the solutions that fill a CONSTRUCT query's template. */
    public static Query selection(Query construct) {
        Set<Var> visible = OpVars.visibleVars(Algebra.compile(construct));
        List<Var> read = variables(construct.getConstructTemplate().getTriples()).stream()
                .filter(visible::contains)
                .toList();
        Query select = SparqlText.copy(construct);
        select.setQuerySelectType();
        select.getProject().clear();
        select.setQueryResultStar(read.isEmpty());
        read.forEach(select::addResultVar);
        return select;
    }

    /** The distinct triples that some solutions give. */
    public Rows triples(Rows solutions) {
        return distinct(instantiate(solutions), context);
    }

    static Rows distinct(Rows triples, QueryContext context) {
        return Deduplicator.distinct(triples, SPO, "its distinct triples", context);
    }

    /** Leaves out what would be no RDF triple, as SPARQL requires. */
    Rows instantiate(Rows solutions) {
        TermSpace terms = context.terms();
        return solutions
                .flatMap(Batch::inSlices)
                .flatMap(batch -> terms.forgetting(Rows.of(batch).map(this::instantiate)));
    }

    private Batch instantiate(Batch batch) {
        TermSpace terms = context.terms();
        Map<Node, int[]> known = new HashMap<>();
        return Batch.concat(template.stream()
                .map(pattern -> {
                    int[][] columns = Stream.of(pattern.getSubject(), pattern.getPredicate(), pattern.getObject())
                            .map(node -> column(node, batch, known))
                            .toArray(int[][]::new);
                    return new Batch(SPO, columns, batch.size())
                            .filter(row -> columns[0][row] != 0
                                    && columns[1][row] != 0
                                    && columns[2][row] != 0
                                    && TripleValue.canStart(
                                            requireNonNull(terms.value(columns[0][row])),
                                            requireNonNull(terms.value(columns[1][row]))));
                })
                .toList());
    }

    /** A blank node of the template is the same throughout a row, so each node's column is made once. */
    private int[] column(Node node, Batch batch, Map<Node, int[]> known) {
        int[] column = known.get(node);
        if (column == null) {
            column = node.isTripleTerm() ? tripleTerms(node.getTriple(), batch, known) : leaves(node, batch);
            known.put(node, column);
        }
        return column;
    }

    private int[] tripleTerms(Triple pattern, Batch batch, Map<Node, int[]> known) {
        TermSpace terms = context.terms();
        int[] subjects = column(pattern.getSubject(), batch, known);
        int[] predicates = column(pattern.getPredicate(), batch, known);
        int[] objects = column(pattern.getObject(), batch, known);
        return IntStream.range(0, batch.size())
                .map(row -> terms.id(TripleValue.of(
                        terms.value(subjects[row]), terms.value(predicates[row]), terms.value(objects[row]))))
                .toArray();
    }

    private int[] leaves(Node node, Batch batch) {
        // In CONSTRUCT WHERE, the parser has made variables of the blank nodes, for the template too.
        if (node instanceof Var variable && !Var.isBlankNodeVar(variable)) return batch.column(variable);
        if (node.isURI() || node.isLiteral()) {
            return Batch.repeated(context.terms().id(node), batch.size());
        }
        return IntStream.generate(() -> context.terms().id(NodeFactory.createBlankNode()))
                .limit(batch.size())
                .toArray();
    }
}
