package dev.starlane.engine.internal.loop;

import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.HiddenVariables;
import dev.starlane.engine.internal.expression.Expression;
import dev.starlane.engine.internal.plan.Cutter;
import dev.starlane.engine.internal.plan.Paths;
import dev.starlane.engine.internal.plan.PlanNode;
import dev.starlane.engine.internal.plan.PlanNode.Closure;
import dev.starlane.engine.internal.plan.PlanNode.Extend;
import dev.starlane.engine.internal.plan.PlanNode.Filter;
import dev.starlane.engine.internal.plan.PlanNode.LeftJoin;
import dev.starlane.engine.internal.plan.PlanNode.Match;
import dev.starlane.engine.internal.plan.PlanNode.Occurrence;
import dev.starlane.engine.internal.plan.PlanNode.Probe;
import dev.starlane.engine.internal.plan.PlanNode.Sequence;
import dev.starlane.engine.internal.plan.PlanNode.Table;
import dev.starlane.engine.internal.plan.PlanNode.Union;
import dev.starlane.engine.internal.plan.Rewriter;
import dev.starlane.engine.internal.plan.Variables;
import dev.starlane.engine.internal.value.Value;
import dev.starlane.hdt.internal.TermList;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.path.P_Inverse;
import org.apache.jena.sparql.path.P_Path0;
import org.apache.jena.sparql.path.P_ReverseLink;
import org.apache.jena.sparql.path.Path;

/** Builds the chain of loops for a plan that {@link Cutter} allows in a part. */
final class PlanCompiler {
    /** Each variable that may or may not be bound doubles a pattern's loops. Those past this many are compared afterwards. */
    private static final int MOST_CASES = 2;

    /** What a closure is taken to reach from each start. */
    private static final int GUESSED_REACH = 1000;

    private final Machine machine;
    private final Frame frame;
    private final Layout layout;
    private final Variables.Analysis variables = new Variables.Analysis();

    PlanCompiler(Machine machine, Layout layout) {
        this.machine = machine;
        this.frame = machine.frame();
        this.layout = layout;
    }

    void compile(PlanNode node, Chain chain, Goal goal) {
        machine.context().deadline().check();
        if (node instanceof Sequence sequence) {
            List<PlanNode> steps = sequence.steps();
            for (int i = 0; i < steps.size(); i++) {
                compile(
                        steps.get(i),
                        chain,
                        goal.needing(variables
                                .of(new Sequence(steps.subList(i + 1, steps.size())))
                                .mentioned()));
            }
        } else if (node instanceof Match match && !match.quads().isEmpty()) {
            new QuadCompiler(machine, layout).compile(match, chain, goal);
        } else if (node instanceof Occurrence occurrence) {
            occurrence(occurrence, chain);
        } else if (node instanceof Match || node instanceof Closure) {
            byCases(node, chain, goal, 0);
        } else if (node instanceof Union union) {
            branches(
                    chain,
                    union.branches(),
                    (branch, own) -> compile(branch, own, goal),
                    heads -> Op.each(frame, heads));
        } else if (node instanceof LeftJoin optional) {
            optional(optional.plan(), chain, goal);
        } else if (node instanceof Probe probe) {
            probe(probe, chain);
        } else if (node instanceof Filter filter) {
            chain.add(Op.test(frame, machine.condition(filter.condition())));
        } else if (node instanceof Extend extend) {
            extend(extend, chain, goal);
        } else {
            var table = (Table) node;
            table(
                    machine.context().terms().batch(table.variables(), table.rows()),
                    variables.of(table).certain(),
                    chain,
                    false);
        }
    }

    /** Adds a loop over the rows of a table, which bind all of {@code certain}. */
    void table(Batch rows, Set<Var> certain, Chain chain, boolean stopsEachRow) {
        int[] slots = machine.slots(rows.variables());
        int indexed = IntStream.range(0, slots.length)
                .filter(i -> certain.contains(rows.variables().get(i))
                        && chain.certain.contains(rows.variables().get(i)))
                .findFirst()
                .orElse(-1);
        TableLoop loop = chain.add(new TableLoop(frame, slots, rows, indexed, stopsEachRow));
        if (chain.isUnit) layout.outer = loop;
        chain.isUnit = false;
        if (indexed < 0) chain.sample = chain.sample.with(slots, rows, frame);
        layout.cost += chain.sample.size();
        chain.possible.addAll(rows.variables());
        chain.certain.addAll(certain);
    }

    private void occurrence(Occurrence occurrence, Chain chain) {
        var quads = new QuadCompiler(machine, layout);
        if (occurrence.patterns().size() == 1) {
            quads.compile(occurrence, 0, chain);
            return;
        }
        branches(
                chain,
                IntStream.range(0, occurrence.patterns().size()).boxed().toList(),
                (index, own) -> quads.compile(occurrence, index, own),
                heads -> Op.each(frame, heads));
    }

    private void extend(Extend extend, Chain chain, Goal goal) {
        if (!goal.needed().contains(extend.target()) && !chain.possible.contains(extend.target())) return;
        chain.add(Op.assign(frame, machine.slot(extend.target()), machine.value(extend.value())));
        chain.possible.add(extend.target());
        variables.addCertain(extend, chain.certain);
        chain.isUnit = false;
    }

    /** Compiles some alternatives, each as a chain of its own, that all go on with what follows. */
    private <T> void branches(
            Chain chain, List<T> alternatives, BiConsumer<T, Chain> compile, Function<Op[], Op> fork) {
        Op junction = Op.junction(frame);
        List<Chain> branches = new ArrayList<>();
        for (T alternative : alternatives) {
            Chain own = chain.branch();
            compile.accept(alternative, own);
            own.add(junction);
            branches.add(own);
        }
        chain.add(fork.apply(branches.stream().map(Chain::head).toArray(Op[]::new)), junction);
        chain.isUnit = false;
        if (branches.isEmpty()) return;
        chain.certain.addAll(branches.get(0).certain);
        for (Chain branch : branches) {
            chain.certain.retainAll(branch.certain);
            chain.possible.addAll(branch.possible);
        }
        chain.sample =
                Sample.union(branches.stream().map(branch -> branch.sample).toList());
    }

    /** Loops are built for variables that are bound or not, so one that may be either gets loops for both cases. */
    private void byCases(PlanNode node, Chain chain, Goal goal, int depth) {
        List<Var> unsure = variables.of(node).possible().stream()
                .filter(variable -> chain.possible.contains(variable) && !chain.certain.contains(variable))
                .toList();
        if (unsure.isEmpty()) {
            if (node instanceof Match match) {
                new MatchCompiler(machine, layout, match, goal, chain.certain).compile(chain);
            } else {
                closure((Closure) node, chain);
            }
        } else if (depth < MOST_CASES) {
            Var variable = unsure.get(0);
            branches(
                    chain,
                    List.of(true, false),
                    (isBound, own) -> {
                        if (isBound) {
                            own.certain.add(variable);
                        } else {
                            own.possible.remove(variable);
                        }
                        own.sample = own.sample.scaled(0.5);
                        byCases(node, own, goal, depth + 1);
                    },
                    heads -> Op.ifBound(frame, machine.slot(variable), heads[0], heads[1]));
        } else {
            if (!(node instanceof Match match)) throw Paths.unanchored();
            Match apart = match;
            List<PlanNode> comparisons = new ArrayList<>();
            for (Var variable : unsure) {
                Var own = machine.context().hidden().variable();
                apart = apart.replacing(variable, own);
                comparisons.add(new Extend(variable, new Expression.Variable(own)));
            }
            comparisons.add(0, apart);
            compile(new Sequence(comparisons), chain, goal);
        }
    }

    private void optional(PlanNode plan, Chain chain, Goal goal) {
        boolean read = variables.of(plan).possible().stream()
                .anyMatch(variable -> goal.needed().contains(variable) && !chain.certain.contains(variable));
        if (!read && goal.mode() == Goal.Mode.SET) return;
        Chain inner = chain.branch();
        if (!read && goal.mode() == Goal.Mode.COUNTED) {
            compile(plan, inner, Goal.inner(Goal.Mode.COUNTED, Set.of()));
            addFactor(
                    machine,
                    layout,
                    chain,
                    inner,
                    variables.of(plan).mentioned(),
                    Goal.Mode.COUNTED,
                    Factor.Outcome.OPTIONAL);
            return;
        }
        Op head = inner.add(Op.junction(frame));
        compile(plan, inner, Goal.inner(goal.mode(), goal.needed()));
        inner.add(chain.add(new OptionalLoop(frame, head)).end());
        chain.isUnit = false;
        chain.possible.addAll(inner.possible);
        chain.sample = new Sample(
                Sample.union(List.of(chain.sample, inner.sample)).rows(),
                Math.max(chain.sample.size(), inner.sample.size()));
    }

    private void probe(Probe probe, Chain chain) {
        Chain inner = chain.branch();
        compile(probe.plan(), inner, Goal.inner(Goal.Mode.SET, Set.of()));
        Factor.Outcome outcome = switch (probe.kind()) {
            case EXISTS -> Factor.Outcome.JOIN;
            case NOT_EXISTS, MINUS -> Factor.Outcome.ANTI_JOIN;
            case MARK -> Factor.Outcome.NONE;
        };
        Factor factor = addFactor(
                machine, layout, chain, inner, variables.of(probe.plan()).mentioned(), Goal.Mode.SET, outcome);
        if (probe.mark() == null) return;
        int yes = machine.context().terms().id(Value.TRUE);
        int no = machine.context().terms().id(Value.FALSE);
        chain.add(Op.assign(frame, machine.slot(probe.mark()), () -> factor.count() > 0 ? yes : no));
        chain.bind(probe.mark());
    }

    /** Ends a branch that reads some variables, and adds the link that counts its solutions. */
    static Factor addFactor(
            Machine machine,
            Layout layout,
            Chain chain,
            Chain inner,
            Set<Var> read,
            Goal.Mode mode,
            Factor.Outcome outcome) {
        Factor.Counter counter = inner.add(new Factor.Counter(machine.frame(), mode == Goal.Mode.SET));
        List<Var> keys = read.stream().filter(chain.possible::contains).toList();
        boolean repeats = keys.isEmpty() || (keys.size() == 1 && !keys.get(0).equals(layout.clustered));
        // A suspended factor is on the stack, where the outermost loop is expected.
        chain.isUnit = false;
        return chain.add(new Factor(
                machine.frame(),
                inner.head(),
                counter,
                outcome,
                keys.size() == 1 ? machine.slot(keys.get(0)) : 0,
                repeats ? machine.memo() : null));
    }

    private void closure(Closure closure, Chain chain) {
        Predicate<Node> isBound = end -> !(end instanceof Var variable) || chain.certain.contains(variable);
        boolean needsGraphNode = closure.needsGraphNode(chain.certain);
        if (closure.graph() != null
                && !(isBound.test(closure.graph())
                        && (isBound.test(closure.subject()) || isBound.test(closure.object())))) {
            throw Paths.unanchored();
        }
        boolean forwards;
        if (isBound.test(closure.subject()) || isBound.test(closure.object())) {
            // With both ends known, a search from a constant serves all rows.
            forwards = isBound.test(closure.subject())
                    && !(closure.object().isConcrete() && closure.subject().isVariable());
        } else {
            forwards = !(closure.step() instanceof P_Inverse || closure.step() instanceof P_ReverseLink);
            addStarts(closure, Var.alloc(forwards ? closure.subject() : closure.object()), chain);
        }
        Node start = forwards ? closure.subject() : closure.object();
        Node end = forwards ? closure.object() : closure.subject();
        int startSlot = machine.slot(start);
        int nodeCount = machine.graph().dictionary().nodeCount();
        if (needsGraphNode) chain.add(Op.test(frame, () -> frame.row[startSlot] <= nodeCount));
        HiddenVariables hidden = machine.context().hidden();
        Var from = hidden.variable();
        Var to = hidden.variable();
        var ends = new ClosureLoop.Ends(
                startSlot,
                machine.slot(end),
                machine.slot(from),
                machine.slot(to),
                isBound.test(end),
                start.isConcrete() && !(closure.graph() instanceof Var));
        Set<Var> given = closure.graph() instanceof Var graph ? Set.of(from, graph) : Set.of(from);
        var step = new Chain(given, given, chain.sample.copying(startSlot, ends.from(), frame));
        Op head = step.add(Op.junction(frame));
        compile(
                new Rewriter(variables, hidden, machine.context().deadline()).step(closure, forwards, from, to),
                step,
                Goal.inner(Goal.Mode.SET, Set.of(to)));
        step.add(chain.add(new ClosureLoop(
                        frame, closure, ends, head, machine.context().memory()))
                .end());
        layout.choices.append(forwards);
        layout.cost += step.sample.size() * (closure.isTransitive() ? Math.min(GUESSED_REACH, nodeCount) : 1);
        if (end instanceof Var variable && !ends.isEndBound()) {
            chain.bind(variable);
            chain.sample = step.sample.copying(ends.to(), ends.end(), frame);
        }
        chain.isUnit = false;
        Paths.links(closure.path()).forEach(link -> layout.matched(link, chain));
    }

    /** Loops over the nodes at which a closure between two free variables can start. */
    private void addStarts(Closure closure, Var start, Chain chain) {
        Path first = closure.step() instanceof P_Inverse inverse ? inverse.getSubPath() : closure.step();
        Node predicate = !closure.isReflexive() && first instanceof P_Path0 link ? link.getNode() : start;
        PatternList starts = machine.list(
                predicate.isConcrete() ? TermList.Level.SUBJECTS_OF_PREDICATE : TermList.Level.NODES,
                Triple.create(start, predicate, start));
        Leapfrog loop = chain.add(new Leapfrog(frame, machine.slot(start), new PatternList[] {starts}, null));
        if (chain.isUnit) {
            layout.outer = loop;
            layout.clustered = start;
        }
        chain.bind(start);
        chain.sample = chain.sample.scaled(starts.open() ? (double) starts.size() : 1);
        layout.cost += chain.sample.size();
    }
}
