package dev.starlane.engine.internal.plan;

import dev.starlane.cost.internal.Star;
import dev.starlane.engine.internal.expression.Expression;
import dev.starlane.engine.internal.expression.ExpressionReader;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.engine.binding.BindingFactory;
import org.apache.jena.sparql.path.P_OneOrMore1;
import org.apache.jena.sparql.path.P_Path1;
import org.apache.jena.sparql.path.P_ZeroOrOne;
import org.apache.jena.sparql.path.Path;
import org.apache.jena.sparql.syntax.Element;
import org.jspecify.annotations.Nullable;

/**
 * One operator of a plan. An operator is <em>fed</em>: it takes rows that may already bind some of its variables, and
 * extends each with its own solutions. A query is a plan fed with one empty row.
 *
 * <p>Sequences and unions take any number of operands, so a long query is not a deep tree.
 */
public sealed interface PlanNode {
    /** Passes every row on. */
    static PlanNode unit() {
        return new Sequence(List.of());
    }

    default List<PlanNode> children() {
        return List.of();
    }

    /** This operator and all below it, each before its children. */
    default List<PlanNode> nodes() {
        List<PlanNode> nodes = new ArrayList<>(List.of(this));
        children().forEach(child -> nodes.addAll(child.nodes()));
        return nodes;
    }

    /** The operators that run one after the other: those of a sequence, or just this one. */
    default List<PlanNode> steps() {
        return List.of(this);
    }

    /** The expressions that this operator itself evaluates. */
    default List<Expression> expressions() {
        return List.of();
    }

    /** Some plans in turn, without needless nesting. */
    static PlanNode sequence(List<PlanNode> plans) {
        List<PlanNode> steps =
                plans.stream().flatMap(plan -> plan.steps().stream()).toList();
        return steps.size() == 1 ? steps.get(0) : new Sequence(steps);
    }

    /** An operator around one plan. */
    sealed interface Nested extends PlanNode {
        PlanNode plan();

        /** The same operator around another plan. */
        PlanNode around(PlanNode other);

        @Override
        default List<PlanNode> children() {
            return List.of(plan());
        }
    }

    /** An operator on all solutions of its plan together. It is fed a single row. */
    sealed interface Modifier extends Nested {}

    /**
     * A basic graph pattern, with conditions on its own variables.
     *
     * @param quads empty for a pattern in the active graph. Otherwise it is matched in the named graphs, and these are
     *     its triple patterns with their graphs. One triple pattern may be asked of several graphs.
     */
    record Match(List<Triple> triples, List<Quad> quads, List<Expression> filters) implements PlanNode {
        public Match {
            triples = triples.stream().distinct().toList();
            quads = quads.stream().distinct().toList();
            filters = List.copyOf(filters);
        }

        public Match(List<Triple> triples, List<Expression> filters) {
            this(triples, List.of(), filters);
        }

        public static Match ofQuads(List<Quad> quads, List<Expression> filters) {
            return new Match(quads.stream().map(Quad::asTriple).toList(), quads, filters);
        }

        /** The same pattern in a named graph, given by a term or a variable. */
        public Match in(Node graph) {
            return ofQuads(
                    triples.stream().map(triple -> Quad.create(graph, triple)).toList(), filters);
        }

        /** Some of its triple patterns, in their graphs, with other conditions. */
        public Match only(List<Triple> some, List<Expression> conditions) {
            return new Match(
                    some,
                    quads.stream()
                            .filter(quad -> some.contains(quad.asTriple()))
                            .toList(),
                    conditions);
        }

        /** Those of the triple patterns in order of appearance, and then those that stand only for graphs. */
        public Set<Var> variables() {
            Set<Var> variables = Star.variablesOf(triples);
            for (Quad quad : quads) {
                if (quad.getGraph() instanceof Var variable) variables.add(variable);
            }
            return variables;
        }

        public static Match of(Node subject, Node predicate, Node object) {
            return new Match(List.of(Triple.create(subject, predicate, object)), List.of());
        }

        /** With another node in place of a variable. It must be a variable too if a filter reads that one. */
        public Match replacing(Var variable, Node node) {
            return mapping(place -> place.equals(variable) ? node : place);
        }

        /** With each term and variable replaced. */
        public Match mapping(UnaryOperator<Node> replace) {
            UnaryOperator<Triple> mapped = triple -> Triple.create(
                    replace.apply(triple.getSubject()),
                    replace.apply(triple.getPredicate()),
                    replace.apply(triple.getObject()));
            return new Match(
                    triples.stream().map(mapped).toList(),
                    quads.stream()
                            .map(quad -> Quad.create(replace.apply(quad.getGraph()), mapped.apply(quad.asTriple())))
                            .toList(),
                    filters.stream()
                            .map(filter -> filter.rename(read -> Var.alloc(replace.apply(read))))
                            .toList());
        }

        @Override
        public List<Expression> expressions() {
            return filters;
        }
    }

    /**
     * Binds some variables, once each, to the terms with which any of some quad patterns has a match. It finds the
     * graphs in which something occurs. Every pattern has all of them, and its other variables stand nowhere else.
     */
    record Occurrence(List<Quad> patterns, List<Var> variables) implements PlanNode {
        /** Each pattern by itself. */
        public List<Match> matches() {
            return patterns.stream()
                    .map(quad -> Match.ofQuads(List.of(quad), List.of()))
                    .toList();
        }
    }

    /**
     * Says that a variable is the triple term of some parts, of which none is a triple term with variables. {@link
     * Rewriter} leaves this operator only where the parts are to be looked up in the dataset's table of triple terms.
     */
    record TripleTerm(Var term, Triple parts) implements PlanNode {
        /** The pattern to look for in the table. */
        public Match pattern() {
            return new Match(List.of(parts), List.of());
        }

        /** Makes the term of its parts. */
        public Extend composition() {
            return new Extend(
                    term,
                    Calls.of(
                            "triple",
                            ExpressionReader.term(parts.getSubject()),
                            ExpressionReader.term(parts.getPredicate()),
                            ExpressionReader.term(parts.getObject())));
        }
    }

    /** Feeds each step with the rows of the one before. */
    record Sequence(List<PlanNode> steps) implements PlanNode {
        public Sequence {
            steps = List.copyOf(steps);
        }

        @Override
        public List<PlanNode> children() {
            return steps;
        }
    }

    /** Feeds every branch with each row. */
    record Union(List<PlanNode> branches) implements PlanNode {
        public Union {
            branches = List.copyOf(branches);
        }

        @Override
        public List<PlanNode> children() {
            return branches;
        }
    }

    /** OPTIONAL: a row that the plan cannot extend is passed on as it is. */
    record LeftJoin(PlanNode plan) implements Nested {
        @Override
        public PlanNode around(PlanNode other) {
            return new LeftJoin(other);
        }
    }

    /**
     * Tests whether the plan can extend a row. Its bindings are not kept.
     *
     * @param mark for {@link Kind#MARK}, the variable that gets the answer
     */
    record Probe(Kind kind, PlanNode plan, @Nullable Var mark) implements Nested {
        /** What follows from the test. The wire format numbers these in order. */
        public enum Kind {
            EXISTS,
            NOT_EXISTS,
            /** A MINUS whose sides always have a variable in common. */
            MINUS,
            MARK
        }

        @Override
        public PlanNode around(PlanNode other) {
            return new Probe(kind, other, mark);
        }
    }

    /** Drops a row if a solution of the plan, run alone, agrees with it and binds one of its {@code shared} variables. */
    record Minus(PlanNode plan, List<Var> shared) implements Nested {
        @Override
        public PlanNode around(PlanNode other) {
            return new Minus(other, shared);
        }
    }

    record Filter(Expression condition) implements PlanNode {
        @Override
        public List<Expression> expressions() {
            return List.of(condition);
        }
    }

    /** BIND. If the row binds the target already, the two values must be the same, as in any join. */
    record Extend(Var target, Expression value) implements PlanNode {
        @Override
        public List<Expression> expressions() {
            return List.of(value);
        }
    }

    /** Gives a tag a number that equal values share, so that {@code =} can be joined on. Drops what equals nothing. */
    record HashKey(Var tag, Expression value) implements PlanNode {
        @Override
        public List<Expression> expressions() {
            return List.of(value);
        }
    }

    /** VALUES. */
    record Table(List<Var> variables, List<Binding> rows) implements PlanNode {
        public static Table of(Var variable, Collection<Node> terms) {
            return new Table(
                    List.of(variable),
                    terms.stream()
                            .map(term -> BindingFactory.binding(variable, term))
                            .toList());
        }
    }

    /**
     * A path {@code p*}, {@code p+} or {@code p?}.
     *
     * @param given ends whose values count as constants. Otherwise a path between two variables joins only the graph's
     *     own nodes, also at length zero (SPARQL 1.1, section 18.4).
     * @param graph null for the active graph. Otherwise a named graph, and every row binds it and one of the ends.
     */
    record Closure(
            Node subject,
            P_Path1 path,
            Node object,
            Set<Var> given,
            @Nullable Node graph) implements PlanNode {
        public Closure(Node subject, P_Path1 path, Node object, Set<Var> given) {
            this(subject, path, object, given, null);
        }

        /** Those of its ends and its graph. */
        public Set<Var> variables() {
            return graph == null ? Variables.among(subject, object) : Variables.among(subject, object, graph);
        }

        public Path step() {
            return path.getSubPath();
        }

        public boolean isReflexive() {
            return !(path instanceof P_OneOrMore1);
        }

        public boolean isTransitive() {
            return !(path instanceof P_ZeroOrOne);
        }

        /** Whether a term that the graph lacks could match, and must not, in rows that bind some variables. */
        public boolean needsGraphNode(Collection<Var> bound) {
            return graph == null
                    && Paths.isNullable(path)
                    && subject.isVariable()
                    && object.isVariable()
                    && Collections.disjoint(given, bound);
        }
    }

    /** GRAPH, run in one graph at a time. {@link QuadRewriter} replaces it where a source has quads. */
    record InGraph(Node name, PlanNode plan) implements Nested {
        @Override
        public PlanNode around(PlanNode other) {
            return new InGraph(name, other);
        }
    }

    /**
     * SERVICE.
     *
     * @param pattern as it was written, since Jena's way back from algebra changes the scope of filters
     * @param remote the pattern's variables, by their names in the plan
     * @param written for those of them that the plan has renamed, the name in the pattern
     * @param substituted those that an enclosing EXISTS gives a value
     */
    record Service(
            Node endpoint,
            boolean silent,
            Element pattern,
            Variables remote,
            Map<Var, Var> written,
            Set<Var> substituted)
            implements PlanNode {}

    /**
     * Runs a plan without the row's bindings, and joins afterwards.
     *
     * @param given the variables that the plan does see. It runs once for each combination of their values.
     */
    record Apart(PlanNode plan, List<Var> given) implements Nested {
        @Override
        public PlanNode around(PlanNode other) {
            return new Apart(other, given);
        }
    }

    record Group(PlanNode plan, List<Var> keys, List<Aggregate> aggregates) implements Modifier {
        @Override
        public PlanNode around(PlanNode other) {
            return new Group(other, keys, aggregates);
        }

        @Override
        public List<Expression> expressions() {
            return aggregates.stream()
                    .flatMap(aggregate -> aggregate.arguments().stream())
                    .toList();
        }
    }

    record Distinct(PlanNode plan, List<Var> variables) implements Modifier {
        @Override
        public PlanNode around(PlanNode other) {
            return new Distinct(other, variables);
        }
    }

    /** Sorts, and gives at most {@code limit} rows. */
    record Order(PlanNode plan, List<SortKey> keys, long limit) implements Modifier {
        @Override
        public PlanNode around(PlanNode other) {
            return new Order(other, keys, limit);
        }

        @Override
        public List<Expression> expressions() {
            return keys.stream().map(SortKey::value).toList();
        }
    }

    /** The rows from {@code start} up to {@code end}, counted from 0. */
    record Slice(PlanNode plan, long start, long end) implements Modifier {
        @Override
        public PlanNode around(PlanNode other) {
            return new Slice(other, start, end);
        }
    }

    /** A plan that is offered to the graph's source whole. If that declines, it is asked for the patterns alone. */
    record Part(PlanNode plan, Shortlist shortlist) implements Nested {
        @Override
        public PlanNode around(PlanNode other) {
            return new Part(other, shortlist);
        }
    }
}
