package dev.starlane.cli;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.jena.graph.Graph;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.graph.Triple;
import org.apache.jena.query.Query;
import org.apache.jena.query.ResultSetFactory;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.exec.RowSet;
import org.apache.jena.sparql.expr.NodeValue;
import org.apache.jena.sparql.graph.GraphFactory;
import org.apache.jena.sparql.resultset.RDFInput;
import org.apache.jena.sparql.resultset.SPARQLResult;
import org.apache.jena.sparql.util.IsoMatcher;
import org.apache.jena.sparql.vocabulary.ResultSetGraphVocab;
import org.apache.jena.vocabulary.RDF;

/** The result of a W3C evaluation test: a boolean, a graph, or rows. */
record W3cOutcome(Boolean answer, Graph graph, List<Binding> rows) {
    static W3cOutcome of(
            Query query, BooleanSupplier ask, Supplier<Iterator<Triple>> triples, Supplier<RowSet> select) {
        if (query.isAskType()) return new W3cOutcome(ask.getAsBoolean(), null, null);
        if (query.isSelectType()) {
            return new W3cOutcome(null, null, select.get().stream().toList());
        }
        Graph graph = GraphFactory.createDefaultGraph();
        triples.get().forEachRemaining(graph::add);
        return new W3cOutcome(null, graph, null);
    }

    static W3cOutcome expected(W3cManifest.Entry test, Query query) {
        if (query.isConstructType() || query.isDescribeType()) {
            return new W3cOutcome(null, RDFParser.source(test.result()).toGraph(), null);
        }
        boolean inRdf = test.result().matches(".*\\.(ttl|rdf)");
        SPARQLResult result = inRdf
                ? new SPARQLResult(RDFParser.source(test.result()).toModel())
                : ResultSetFactory.result(test.result());
        if (result.isBoolean()) return new W3cOutcome(result.getBooleanResult(), null, null);
        if (!result.isModel()) {
            return new W3cOutcome(
                    null, null, RowSet.adapt(result.getResultSet()).stream().toList());
        }
        if (query.isSelectType()) {
            return new W3cOutcome(
                    null,
                    null,
                    RowSet.adapt(RDFInput.fromRDF(result.getModel())).stream().toList());
        }
        return new W3cOutcome(result.getModel().containsLiteral(null, ResultSetGraphVocab.p_boolean, true), null, null);
    }

    /** Compares by term or, since the suites spell some computed numbers in a form of their own, by value. */
    boolean agreesWith(W3cOutcome other, Query query, boolean lax, boolean byValue) {
        if (graph != null) return IsoMatcher.isomorphic(graph, other.graph);
        if (answer != null) return answer.equals(other.answer);
        // Jena's own comparison takes exponential time to find that two results differ.
        List<Binding> left = lax ? rows.stream().distinct().toList() : rows;
        List<Binding> right = lax ? other.rows.stream().distinct().toList() : other.rows;
        return lines(left, query, byValue).equals(lines(right, query, byValue))
                && blankNodes(left, query, byValue).isIsomorphicWith(blankNodes(right, query, byValue));
    }

    private static List<String> lines(List<Binding> rows, Query query, boolean byValue) {
        Stream<String> lines = rows.stream().map(row -> line(row, query, byValue));
        return (query.hasOrderBy() ? lines : lines.sorted()).toList();
    }

    private static String line(Binding row, Query query, boolean byValue) {
        return query.getProjectVars().stream()
                .map(row::get)
                .map(node -> byValue ? value(node) : Answers.text(node))
                .collect(Collectors.joining("\t"));
    }

    private static String value(Node node) {
        NodeValue value = node == null ? NodeValue.nvEmptyString : NodeValue.makeNode(node);
        if (value.isNumber()) return "number " + value.getDouble();
        return value.isBoolean() ? "boolean " + value.getBoolean() : Answers.text(node);
    }

    private static void addBlankNodes(Node term, List<Node> blanks) {
        if (term.isBlank()) blanks.add(term);
        if (!term.isTripleTerm()) return;
        addBlankNodes(term.getTriple().getSubject(), blanks);
        addBlankNodes(term.getTriple().getObject(), blanks);
    }

    /** Which rows share which blank nodes, as a graph. */
    private static Graph blankNodes(List<Binding> rows, Query query, boolean byValue) {
        Graph graph = GraphFactory.createDefaultGraph();
        for (Binding row : rows) {
            Node holder = NodeFactory.createBlankNode();
            for (Var variable : query.getProjectVars()) {
                List<Node> blanks = new ArrayList<>();
                if (row.contains(variable)) addBlankNodes(row.get(variable), blanks);
                for (int i = 0; i < blanks.size(); i++) {
                    graph.add(holder, NodeFactory.createURI("urn:" + variable.getVarName() + ":" + i), blanks.get(i));
                    graph.add(holder, RDF.Nodes.value, NodeFactory.createLiteralString(line(row, query, byValue)));
                }
            }
        }
        return graph;
    }
}
