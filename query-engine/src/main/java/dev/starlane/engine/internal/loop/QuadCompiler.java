package dev.starlane.engine.internal.loop;

import dev.starlane.cost.internal.Star;
import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.plan.PlanNode.Match;
import dev.starlane.engine.internal.plan.PlanNode.Occurrence;
import dev.starlane.engine.internal.plan.Variables;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.core.Var;

/** Builds the loops of quad patterns, one for each pattern. They find out for each row which variables are bound. */
record QuadCompiler(Machine machine, Layout layout) {
    void compile(Match match, Chain chain, Goal goal) {
        List<QuadOrder.Stage> stages = new QuadOrder(machine, match.quads(), match.filters())
                .choose(match.quads(), chain.certain, chain.sample);
        for (int i = 0; i < stages.size(); i++) {
            QuadOrder.Stage stage = stages.get(i);
            Quad quad = stage.quad();
            List<Quad> later = stages.subList(i + 1, stages.size()).stream()
                    .map(QuadOrder.Stage::quad)
                    .toList();
            Set<Var> needed = Variables.union(goal.needed(), Variables.readBy(match.filters()));
            later.forEach(other -> needed.addAll(QuadPattern.variables(other)));
            if (goal.mode() != Goal.Mode.BAG
                    && quad.getGraph() instanceof Var graph
                    && needed.contains(graph)
                    && isAnyQuad(quad, chain)
                    && Collections.disjoint(needed, Star.variablesOf(List.of(quad.asTriple())))) {
                addGraphs(graph, chain);
            }
            List<Node> free = QuadPattern.nodes(quad).stream()
                    .filter(node -> node instanceof Var variable && !chain.certain.contains(variable))
                    .toList();
            boolean isUnread =
                    Collections.disjoint(needed, free) && Set.copyOf(free).size() == free.size();
            chain.add(new QuadLoop(
                    machine.frame(), new QuadPattern(machine, quad), isUnread ? goal.mode() : Goal.Mode.BAG));
            QuadPattern.variables(quad).forEach(chain::bind);
            chain.isUnit = false;
            stage.decided().forEach(filter -> chain.add(Op.test(machine.frame(), machine.condition(filter))));
            boolean isCounted = isUnread && goal.mode() != Goal.Mode.BAG;
            layout.cost += isCounted ? chain.sample.size() : stage.cost();
            chain.sample = isCounted
                    ? new Sample(
                            stage.after().rows(),
                            Math.min(chain.sample.size(), stage.after().size()))
                    : stage.after();
            layout.choices.append('q').append(match.quads().indexOf(quad));
            if (later.stream().noneMatch(other -> other.asTriple().equals(quad.asTriple()))) {
                layout.matched(quad.asTriple(), chain);
            }
        }
    }

    /** Whether a pattern is four different variables that no row binds. */
    private static boolean isAnyQuad(Quad quad, Chain chain) {
        Set<Var> variables = QuadPattern.variables(quad);
        return variables.size() == QuadPattern.nodes(quad).size() && Collections.disjoint(variables, chain.possible);
    }

    private void addGraphs(Var graph, Chain chain) {
        Frame frame = machine.frame();
        GraphLoop loop = chain.add(
                new GraphLoop(frame, machine.slot(graph), machine.quads().dictionary()));
        if (chain.isUnit) {
            layout.outer = loop;
            layout.clustered = graph;
        }
        chain.bind(graph);
        int count = (int) Math.min(Sample.ROWS, loop.end());
        int[] names = IntStream.range(0, count)
                .map(i -> loop.termAt(i * loop.end() / count))
                .toArray();
        chain.sample = new Sample(
                chain.sample
                        .with(new int[] {machine.slot(graph)}, Batch.of(graph, names), frame)
                        .rows(),
                chain.sample.size() * loop.end());
        layout.cost += chain.sample.size();
        layout.choices.append('g');
    }

    /**
     * Builds the branch for one of an occurrence's patterns. Of the matches that give the same terms, only the first of
     * the first pattern that has any goes on. That needs no memory of earlier rows, so it can be suspended.
     */
    void compile(Occurrence occurrence, int index, Chain chain) {
        Quad quad = occurrence.patterns().get(index);
        List<Var> wanted = occurrence.variables();
        if (index == 0 && wanted.equals(List.of(quad.getGraph())) && isAnyQuad(quad, chain)) {
            addGraphs(wanted.get(0), chain);
        } else {
            boolean isTest = chain.certain.containsAll(wanted);
            var own = new QuadPattern(machine, quad, wanted::contains);
            QuadOrder.Stage stage = new QuadOrder(machine, List.of(quad), List.of())
                    .choose(List.of(quad), chain.certain, chain.sample)
                    .get(0);
            chain.add(new QuadLoop(machine.frame(), own, isTest ? Goal.Mode.SET : Goal.Mode.BAG));
            var first = new QuadPattern(machine, quad, wanted::contains);
            if (!isTest) chain.add(Op.test(machine.frame(), () -> first.findFirst() && first.isAt(own)));
            wanted.forEach(chain::bind);
            chain.isUnit = false;
            layout.cost += isTest ? chain.sample.size() : 2 * stage.cost();
            if (!isTest) chain.sample = stage.after();
        }
        for (Quad earlier : occurrence.patterns().subList(0, index)) {
            var other = new QuadPattern(machine, earlier, wanted::contains);
            chain.add(Op.test(machine.frame(), () -> !other.findFirst()));
        }
        layout.matched(quad.asTriple(), chain);
    }
}
