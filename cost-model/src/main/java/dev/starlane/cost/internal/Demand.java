package dev.starlane.cost.internal;

import java.util.List;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Var;

/**
 * What is to be planned: a basic graph pattern, joined with some bindings.
 *
 * @param inputs the variables that the bindings give
 * @param bindings how many there are; 1 if there are no inputs
 * @param outputs the variables that the rest of the query needs
 * @param limit how many solutions the query is likely to read
 */
public record Demand(List<Triple> patterns, List<Var> inputs, int bindings, List<Var> outputs, long limit) {}
