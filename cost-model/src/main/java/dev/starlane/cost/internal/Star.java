package dev.starlane.cost.internal;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.riot.out.NodeFmtLib;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.vocabulary.RDF;

/** Triple patterns that share their subject. */
public record Star(List<Triple> patterns) {
    public Star {
        patterns = List.copyOf(patterns);
        if (patterns.isEmpty()) throw new IllegalArgumentException("a star needs at least one pattern");
    }

    /** Splits a basic graph pattern into its stars, in order of appearance. */
    public static List<Star> decompose(List<Triple> patterns) {
        Map<Node, List<Triple>> bySubject = new LinkedHashMap<>();
        for (Triple pattern : patterns) {
            bySubject
                    .computeIfAbsent(pattern.getSubject(), subject -> new ArrayList<>())
                    .add(pattern);
        }
        return bySubject.values().stream().map(Star::new).toList();
    }

    /** Each pattern as a star of its own. */
    public static List<Star> singly(List<Triple> patterns) {
        return patterns.stream().map(pattern -> new Star(List.of(pattern))).toList();
    }

    /** The variables of some patterns, in order of appearance. */
    public static Set<Var> variablesOf(Collection<Triple> patterns) {
        Set<Var> variables = new LinkedHashSet<>();
        for (Triple pattern : patterns) {
            if (pattern.getSubject() instanceof Var variable) variables.add(variable);
            if (pattern.getPredicate() instanceof Var variable) variables.add(variable);
            if (pattern.getObject() instanceof Var variable) variables.add(variable);
        }
        return variables;
    }

    /** The patterns in SPARQL's syntax. */
    public List<String> describe() {
        return patterns.stream().map(NodeFmtLib::str).toList();
    }

    public Node subject() {
        return patterns.get(0).getSubject();
    }

    public Set<Var> variables() {
        return variablesOf(patterns);
    }

    /** What stars that need the same partition have in common: their constant predicates and classes. */
    public Set<Node> shape() {
        Set<Node> shape = new HashSet<>();
        for (Triple pattern : patterns) {
            if (pattern.getPredicate().isConcrete()) shape.add(pattern.getPredicate());
            if (namesClass(pattern)) shape.add(pattern.getObject());
        }
        return shape;
    }

    static boolean namesClass(Triple pattern) {
        return pattern.getPredicate().equals(RDF.Nodes.type)
                && pattern.getObject().isConcrete();
    }
}
