package dev.starlane.cost.internal;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.core.Var;

/**
 * What is to be planned: a basic graph pattern, joined with some bindings.
 *
 * @param inputs the variables that the bindings give
 * @param bindings how many there are; 1 if there are no inputs
 * @param outputs the variables that the rest of the query needs
 * @param limit how many solutions the query is likely to read
 * @param quads the patterns with their graphs, if they are matched in named graphs
 */
public record Demand(
        List<Triple> patterns, List<Var> inputs, int bindings, List<Var> outputs, long limit, List<Quad> quads) {
    public Demand(List<Triple> patterns, List<Var> inputs, int bindings, List<Var> outputs, long limit) {
        this(patterns, inputs, bindings, outputs, limit, List.of());
    }

    /** Adds the variables of a star's graphs to its estimate, so that it joins on them. Each row may have its own graph. */
    Estimate inGraphs(Star star, Estimate estimate) {
        if (quads.isEmpty()) return estimate;
        Map<Var, Estimate.Domain> variables = new HashMap<>(estimate.variables());
        for (Quad quad : quads) {
            if (quad.getGraph() instanceof Var graph && star.patterns().contains(quad.asTriple())) {
                variables.putIfAbsent(graph, new Estimate.Domain(estimate.rows(), 0));
            }
        }
        return new Estimate(estimate.rows(), variables);
    }
}
