package dev.starlane.protocol.internal;

import static java.util.Objects.requireNonNull;

import dev.starlane.engine.internal.HiddenVariables;
import dev.starlane.engine.internal.expression.Expression;
import dev.starlane.engine.internal.plan.Aggregate;
import dev.starlane.engine.internal.plan.Cutter;
import dev.starlane.engine.internal.plan.PlanNode;
import dev.starlane.engine.internal.plan.PlanNode.Apart;
import dev.starlane.engine.internal.plan.PlanNode.Closure;
import dev.starlane.engine.internal.plan.PlanNode.Distinct;
import dev.starlane.engine.internal.plan.PlanNode.Extend;
import dev.starlane.engine.internal.plan.PlanNode.Filter;
import dev.starlane.engine.internal.plan.PlanNode.Group;
import dev.starlane.engine.internal.plan.PlanNode.HashKey;
import dev.starlane.engine.internal.plan.PlanNode.InGraph;
import dev.starlane.engine.internal.plan.PlanNode.LeftJoin;
import dev.starlane.engine.internal.plan.PlanNode.Match;
import dev.starlane.engine.internal.plan.PlanNode.Minus;
import dev.starlane.engine.internal.plan.PlanNode.Modifier;
import dev.starlane.engine.internal.plan.PlanNode.Nested;
import dev.starlane.engine.internal.plan.PlanNode.Occurrence;
import dev.starlane.engine.internal.plan.PlanNode.Order;
import dev.starlane.engine.internal.plan.PlanNode.Part;
import dev.starlane.engine.internal.plan.PlanNode.Probe;
import dev.starlane.engine.internal.plan.PlanNode.Sequence;
import dev.starlane.engine.internal.plan.PlanNode.Slice;
import dev.starlane.engine.internal.plan.PlanNode.Table;
import dev.starlane.engine.internal.plan.PlanNode.Union;
import dev.starlane.engine.internal.plan.Sequel;
import dev.starlane.engine.internal.plan.Shortlist;
import dev.starlane.engine.internal.plan.SortKey;
import dev.starlane.engine.internal.plan.Subplan;
import dev.starlane.engine.internal.plan.Variables;
import dev.starlane.hdt.internal.Terms;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.engine.binding.BindingBuilder;
import org.apache.jena.sparql.path.P_Alt;
import org.apache.jena.sparql.path.P_Inverse;
import org.apache.jena.sparql.path.P_Link;
import org.apache.jena.sparql.path.P_NegPropSet;
import org.apache.jena.sparql.path.P_OneOrMore1;
import org.apache.jena.sparql.path.P_Path0;
import org.apache.jena.sparql.path.P_Path1;
import org.apache.jena.sparql.path.P_ReverseLink;
import org.apache.jena.sparql.path.P_Seq;
import org.apache.jena.sparql.path.P_ZeroOrMore1;
import org.apache.jena.sparql.path.P_ZeroOrOne;
import org.apache.jena.sparql.path.Path;
import org.jspecify.annotations.Nullable;

/** Reads what {@link PlanWriter} wrote, and refuses what a server does not run for others. */
final class PlanReader {
    static final int TERM = 0;
    static final int VARIABLE = 1;
    static final int CALL = 2;

    /** The wire format numbers these lists in order. One past the last operator is a sequel's first part. */
    static final List<Class<? extends PlanNode>> OPERATORS = List.of(
            Match.class,
            Sequence.class,
            Union.class,
            LeftJoin.class,
            Probe.class,
            Filter.class,
            Extend.class,
            Table.class,
            Closure.class,
            Group.class,
            Distinct.class,
            Order.class,
            Slice.class,
            Minus.class,
            Apart.class,
            HashKey.class,
            InGraph.class,
            Part.class);

    static final int FIRST_PART = OPERATORS.size();

    /** The operators of the capability {@link Descriptor#QUAD_PATTERNS}. */
    static final int QUAD_MATCH = FIRST_PART + 1;

    static final int OCCURRENCE = FIRST_PART + 2;
    static final int QUAD_PATH = FIRST_PART + 3;

    static final List<Class<? extends Path>> PATHS = List.of(
            P_Link.class,
            P_ReverseLink.class,
            P_Inverse.class,
            P_Seq.class,
            P_Alt.class,
            P_NegPropSet.class,
            P_ZeroOrMore1.class,
            P_OneOrMore1.class,
            P_ZeroOrOne.class);
    static final List<Probe.Kind> PROBES = List.of(Probe.Kind.values());
    static final List<Aggregate.Kind> AGGREGATES = Stream.of(Aggregate.Kind.values())
            .filter(kind -> kind != Aggregate.Kind.CUSTOM)
            .toList();

    private static final int DEEPEST = 2 * Cutter.MOST_OPERATORS;

    /** Operators, patterns, expressions and variables together. */
    private static final int MOST_ITEMS = 1 << 18;

    private final WireReader in;
    private final int maxPatterns;
    private @Nullable Part first;
    private int depth;
    private int items;

    PlanReader(WireReader in, int maxPatterns) {
        this.in = in;
        this.maxPatterns = maxPatterns;
    }

    Subplan subplan() {
        List<Var> inputs = variables();
        List<Var> outputs = variables();
        PlanNode plan = node();
        long limit = in.number();
        boolean existence = in.flag();
        boolean exclusive = in.flag();
        var shortlist = new Shortlist(in.list(this::node), keys(), in.number());
        in.require(Cutter.isRunnable(plan) && Cutter.readsGraph(plan), "its plan is not one that a server runs");
        in.require(!(plan instanceof Modifier) || (inputs.isEmpty() && !existence), "its modifier has inputs");
        in.require(
                shortlist.steps().stream().allMatch(step -> step instanceof Filter || step instanceof Extend),
                "its shortlist has other operators than filters and assignments");
        in.require(
                !(plan instanceof Order order) || outputs.containsAll(Variables.readBy(order.expressions())),
                "its order reads variables that it does not return");
        in.require(
                Stream.concat(inputs.stream(), outputs.stream()).noneMatch(HiddenVariables::isTag),
                "it has numbers in place of terms");
        first = new Part(plan, shortlist);
        return new Subplan(plan, inputs, outputs, limit, existence, shortlist, exclusive);
    }

    Sequel sequel() {
        var sequel = new Sequel(node(), variables());
        in.require(Sequel.isPortable(sequel.plan()), "its sequel is not one that a server runs");
        return sequel;
    }

    private <T> T nested(Supplier<T> item) {
        in.require(++depth <= DEEPEST && ++items <= MOST_ITEMS, "its plan is too large");
        T read = item.get();
        depth--;
        return read;
    }

    private PlanNode node() {
        return nested(() -> {
            int kind = in.number(QUAD_PATH);
            if (kind == QUAD_MATCH) return checked(Match.ofQuads(quads(), in.list(this::portable)));
            if (kind == OCCURRENCE) return occurrence();
            if (kind == QUAD_PATH) return closure(term());
            in.require(kind != FIRST_PART || first != null, "its part stands for itself");
            return kind == FIRST_PART ? requireNonNull(first) : operator(OPERATORS.get(kind));
        });
    }

    private Closure closure(@Nullable Node graph) {
        Node subject = term();
        Path path = path();
        in.require(path instanceof P_Path1 && !(path instanceof P_Inverse), "a path is no closure");
        // A continuation is sealed with the plan as it is written again, so the order must be the same everywhere.
        return new Closure(subject, (P_Path1) path, term(), new LinkedHashSet<>(variables()), graph);
    }

    private List<Quad> quads() {
        return in.list(in.count(maxPatterns, "triple patterns"), () -> Quad.create(term(), term(), term(), term()));
    }

    private Occurrence occurrence() {
        var occurrence = new Occurrence(quads(), variables());
        in.require(
                !occurrence.patterns().isEmpty()
                        && occurrence.matches().stream()
                                .allMatch(match -> match.variables().containsAll(occurrence.variables())),
                "an occurrence has no pattern, or one that lacks a variable");
        return occurrence;
    }

    private PlanNode operator(Class<? extends PlanNode> type) {
        if (Nested.class.isAssignableFrom(type)) return around(type, node());
        if (type == Match.class) return match();
        if (type == Sequence.class) return new Sequence(in.list(this::node));
        if (type == Union.class) return new Union(in.list(this::node));
        if (type == Table.class) return table();
        if (type == Closure.class) return closure(null);
        Expression value = portable();
        return type == Filter.class
                ? new Filter(value)
                : type == Extend.class ? new Extend(variable(), value) : new HashKey(number(true), value);
    }

    private PlanNode around(Class<? extends PlanNode> type, PlanNode plan) {
        if (type == LeftJoin.class) return new LeftJoin(plan);
        if (type == Probe.class) {
            Probe.Kind kind = in.choice(PROBES);
            return new Probe(kind, plan, kind == Probe.Kind.MARK ? variable() : null);
        }
        if (type == Group.class) return new Group(plan, variables(), in.list(this::aggregate));
        if (type == Distinct.class) return new Distinct(plan, variables());
        if (type == Order.class) return new Order(plan, keys(), in.number());
        if (type == Slice.class) return new Slice(plan, in.number(), in.number());
        if (type == Minus.class) return new Minus(plan, variables());
        if (type == Apart.class) return new Apart(plan, variables());
        if (type == InGraph.class) return new InGraph(term(), plan);
        in.require(Cutter.isRunnable(plan), "a part is not one that a server runs");
        return new Part(plan, Shortlist.ALL);
    }

    private Match match() {
        return checked(new Match(
                in.list(in.count(maxPatterns, "triple patterns"), () -> Triple.create(term(), term(), term())),
                in.list(this::portable)));
    }

    private Match checked(Match match) {
        in.require(
                !match.triples().isEmpty() && match.variables().containsAll(Variables.readBy(match.filters())),
                "a pattern is empty, or lacks a variable of its filters");
        return match;
    }

    private Table table() {
        List<Var> variables = variables();
        return new Table(
                variables,
                in.list(() -> nested(() -> {
                    // The flag makes even a row without columns take a byte.
                    in.flag();
                    BindingBuilder row = Binding.builder();
                    for (Var variable : variables) {
                        byte[] term = nested(in::bytes);
                        if (!Arrays.equals(term, Columns.unbound())) row.add(variable, Terms.decode(term));
                    }
                    return row.build();
                })));
    }

    private Aggregate aggregate() {
        Var result = variable();
        Aggregate.Kind kind = in.choice(AGGREGATES);
        boolean distinct = in.flag();
        List<Expression> arguments = in.list(this::portable);
        byte[] separator = in.bytes();
        in.require(
                (kind == Aggregate.Kind.ROWS || arguments.size() == 1)
                        && (!distinct || arguments.stream().allMatch(Expression.Variable.class::isInstance)),
                "an aggregate has the wrong arguments");
        return new Aggregate(result, kind, distinct, arguments, Terms.string(separator, 0, separator.length), null);
    }

    private List<SortKey> keys() {
        return in.list(() -> new SortKey(portable(), in.flag()));
    }

    private Path path() {
        return nested(() -> {
            Class<? extends Path> type = in.choice(PATHS);
            if (type == P_Link.class) return new P_Link(Terms.decode(in.bytes()));
            if (type == P_ReverseLink.class) return new P_ReverseLink(Terms.decode(in.bytes()));
            List<Path> operands =
                    in.list(in.number(type == P_NegPropSet.class ? MOST_ITEMS : Cutter.MOST_OPERATORS), this::path);
            if (type == P_NegPropSet.class) {
                in.require(
                        operands.stream().allMatch(P_Path0.class::isInstance),
                        "a negated set has more than predicates");
                var negated = new P_NegPropSet();
                operands.forEach(link -> negated.add((P_Path0) link));
                return negated;
            }
            boolean isChain = type == P_Seq.class || type == P_Alt.class;
            in.require(isChain ? operands.size() > 1 : operands.size() == 1, "a path has the wrong number of operands");
            if (isChain) {
                return operands.stream()
                        .reduce(type == P_Seq.class ? P_Seq::new : P_Alt::new)
                        .orElseThrow();
            }
            Path step = operands.get(0);
            return type == P_Inverse.class
                    ? new P_Inverse(step)
                    : type == P_ZeroOrMore1.class
                            ? new P_ZeroOrMore1(step)
                            : type == P_OneOrMore1.class ? new P_OneOrMore1(step) : new P_ZeroOrOne(step);
        });
    }

    private Expression portable() {
        Expression expression = expression();
        in.require(Cutter.isPortable(expression), "an expression is not one that a server evaluates");
        return expression;
    }

    private Expression expression() {
        return nested(() -> switch (in.number(CALL)) {
            case TERM -> new Expression.Constant(Terms.decode(in.bytes()));
            case VARIABLE -> new Expression.Variable(variable());
            default -> new Expression.Call(in.text(), in.list(this::expression));
        });
    }

    private Node term() {
        return nested(() -> in.number(VARIABLE) == VARIABLE ? variable() : Terms.decode(in.bytes()));
    }

    private List<Var> variables() {
        List<Var> variables = in.list(() -> nested(this::variable));
        in.require(Set.copyOf(variables).size() == variables.size(), "a list has a variable twice");
        return variables;
    }

    private Var variable() {
        return number(false);
    }

    /** Only the key of a join by value may be a tag, as every other place is read as a term. */
    private Var number(boolean isTag) {
        int number = in.number(Integer.MAX_VALUE);
        in.require((number % 2 == 1) == isTag, "a variable is of the wrong kind");
        return Var.alloc((isTag ? "#v" : "v") + number / 2);
    }
}
