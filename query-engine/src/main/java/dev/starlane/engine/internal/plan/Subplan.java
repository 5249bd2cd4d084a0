package dev.starlane.engine.internal.plan;

import dev.starlane.cost.internal.Demand;
import dev.starlane.cost.internal.PartPlacement;
import dev.starlane.cost.internal.Star;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.RowSteps;
import dev.starlane.engine.internal.expression.Expression;
import dev.starlane.engine.internal.plan.PlanNode.Closure;
import dev.starlane.engine.internal.plan.PlanNode.Match;
import dev.starlane.engine.internal.plan.PlanNode.Modifier;
import dev.starlane.engine.internal.plan.PlanNode.Occurrence;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Var;

/**
 * What a source is asked for: the rows of a plan for each of some keys. They may come in any order.
 *
 * <p>If the plan is a modifier, it has no inputs and the answer is <em>partial</em>: distinct or best rows of which
 * some may be repeated or surplus, or partial aggregates. The caller merges them.
 *
 * @param inputs the variables that the keys bind
 * @param outputs the other variables that the caller needs
 * @param limit how many rows the query is likely to read; only a hint
 * @param existence one solution for each key is enough, though more do no harm
 * @param exclusive no other source adds to the answer, so a group that is complete here is complete
 */
public record Subplan(
        PlanNode plan,
        List<Var> inputs,
        List<Var> outputs,
        long limit,
        boolean existence,
        Shortlist shortlist,
        boolean exclusive) {
    public static final long NO_LIMIT = Long.MAX_VALUE;

    public Subplan {
        inputs = List.copyOf(inputs);
        outputs = List.copyOf(outputs);
    }

    /** A basic graph pattern. */
    public Subplan(
            List<Triple> patterns,
            List<Expression> filters,
            List<Var> inputs,
            List<Var> outputs,
            long limit,
            boolean existence) {
        this(new Match(patterns, filters), inputs, outputs, limit, existence, Shortlist.ALL, true);
    }

    /** A basic graph pattern that returns those of its variables that are {@code wanted} and no inputs. */
    public static Subplan of(
            List<Triple> patterns,
            List<Expression> filters,
            List<Var> inputs,
            Predicate<Var> wanted,
            long limit,
            boolean existence) {
        return of(new Match(patterns, filters), inputs, wanted, limit, existence);
    }

    /** The same for a pattern that may have graphs. */
    public static Subplan of(Match match, List<Var> inputs, Predicate<Var> wanted, long limit, boolean existence) {
        List<Var> outputs = match.variables().stream()
                .filter(variable -> wanted.test(variable) && !inputs.contains(variable))
                .toList();
        return new Subplan(match, inputs, outputs, limit, existence, Shortlist.ALL, true);
    }

    /** The same question about another plan. */
    public Subplan with(PlanNode other) {
        return new Subplan(other, inputs, outputs, limit, existence, shortlist, exclusive);
    }

    /** The plan of a basic graph pattern. */
    public Match match() {
        return (Match) plan;
    }

    /** Whether it is a basic graph pattern without graphs. A catalog can tell only what the stars of such a one cost. */
    public boolean isPlainPattern() {
        return plan instanceof Match match && match.quads().isEmpty();
    }

    /** Whether its patterns have graphs, so that it is for {@link DatasetSource#quads()}. */
    public boolean readsQuads() {
        return Cutter.readsQuads(plan);
    }

    /** The same basic graph pattern with some of its filters, and with the variables that the others read. */
    public Subplan keeping(List<Expression> kept) {
        if (kept.size() == filters().size()) return this;
        Set<Var> needed = Variables.union(outputs, Variables.readBy(filters()));
        return of(new Match(match().triples(), match().quads(), kept), inputs, needed::contains, limit, false);
    }

    /** The same for one of several sources, whose answers are united. */
    public Subplan shared() {
        return new Subplan(plan, inputs, outputs, limit, existence, shortlist, false);
    }

    /** Every triple pattern, once. A closure counts as a pattern for each predicate that it follows. */
    public List<Triple> patterns() {
        return plan instanceof Match match
                ? match.triples()
                : basicPatterns().stream().flatMap(List::stream).distinct().toList();
    }

    /** The same, by the basic graph patterns that they are in. */
    public List<List<Triple>> basicPatterns() {
        return plan.nodes().stream()
                .flatMap(node -> node instanceof Closure closure
                        ? Paths.links(closure.path()).map(List::of)
                        : node instanceof Occurrence occurrence
                                ? occurrence.matches().stream().map(Match::triples)
                                : node instanceof Match match
                                        ? Stream.of(match.triples())
                                        : Stream.<List<Triple>>empty())
                .toList();
    }

    public List<Star> stars() {
        return PartPlacement.stars(basicPatterns());
    }

    /** Whether its solutions are those of a single star, with perhaps some filters and assignments after it. */
    public boolean isOneStar() {
        return stars().size() == 1
                && core().steps().stream()
                        .filter(step -> !RowSteps.includes(step))
                        .toList()
                        .equals(List.of(core().steps().get(0)))
                && core().steps().get(0) instanceof Match;
    }

    /** The conditions of a basic graph pattern. */
    public List<Expression> filters() {
        return match().filters();
    }

    /** The plan below the modifier, if there is one. */
    public PlanNode core() {
        return plan instanceof Modifier modifier ? modifier.plan() : plan;
    }

    /** The inputs, the outputs, then the patterns' other variables. */
    public List<Var> variables() {
        return Stream.of(
                        inputs, outputs, plan instanceof Match match ? match.variables() : Star.variablesOf(patterns()))
                .flatMap(Collection::stream)
                .distinct()
                .toList();
    }

    public Demand demand(int keys) {
        return new Demand(
                patterns(), inputs, keys, outputs, limit, plan instanceof Match match ? match.quads() : List.of());
    }

    /**
     * The part of a basic graph pattern that some of its triple patterns make up, for keys that bind {@code bound}. It
     * takes the filters that it can decide, and returns the variables that anything after it needs.
     */
    public Subplan head(List<Triple> own, List<Var> bound) {
        Set<Var> variables = variablesOf(own);
        Subplan tail = tail(own);
        Set<Var> needed = tail.needs();
        List<Expression> decided = filters().stream()
                .filter(filter -> variables.containsAll(filter.variables()))
                .toList();
        return of(
                match().only(own, decided),
                bound,
                needed::contains,
                limit,
                existence && tail.patterns().isEmpty() && tail.filters().isEmpty());
    }

    /** What remains after {@link #head}: perhaps no pattern, and filters that span both parts. */
    public Subplan tail(List<Triple> own) {
        Set<Var> variables = variablesOf(own);
        return with(match().only(
                        patterns().stream()
                                .filter(pattern -> !own.contains(pattern))
                                .toList(),
                        filters().stream()
                                .filter(filter -> !variables.containsAll(filter.variables()))
                                .toList()));
    }

    /** The variables of some of a basic graph pattern's triple patterns, and of their graphs. */
    public Set<Var> variablesOf(List<Triple> own) {
        return match().only(own, List.of()).variables();
    }

    /** The variables that a basic graph pattern, its filters or the caller read. */
    public Set<Var> needs() {
        Set<Var> needed = match().variables();
        needed.addAll(outputs);
        filters().forEach(filter -> needed.addAll(filter.variables()));
        return needed;
    }
}
