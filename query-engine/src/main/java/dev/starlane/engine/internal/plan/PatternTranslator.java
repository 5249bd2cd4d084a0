package dev.starlane.engine.internal.plan;

import dev.starlane.engine.internal.HiddenVariables;
import dev.starlane.engine.internal.expression.Expression;
import dev.starlane.engine.internal.expression.ExpressionReader;
import dev.starlane.engine.internal.expression.StrictTruth;
import dev.starlane.engine.internal.plan.PlanNode.Apart;
import dev.starlane.engine.internal.plan.PlanNode.Extend;
import dev.starlane.engine.internal.plan.PlanNode.Filter;
import dev.starlane.engine.internal.plan.PlanNode.InGraph;
import dev.starlane.engine.internal.plan.PlanNode.LeftJoin;
import dev.starlane.engine.internal.plan.PlanNode.Match;
import dev.starlane.engine.internal.plan.PlanNode.Minus;
import dev.starlane.engine.internal.plan.PlanNode.Probe;
import dev.starlane.engine.internal.plan.PlanNode.Sequence;
import dev.starlane.engine.internal.plan.PlanNode.Service;
import dev.starlane.engine.internal.plan.PlanNode.Table;
import dev.starlane.engine.internal.plan.PlanNode.TripleTerm;
import dev.starlane.engine.internal.plan.PlanNode.Union;
import dev.starlane.hdt.internal.Failures;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.query.Query;
import org.apache.jena.sparql.core.TriplePath;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.engine.binding.BindingBuilder;
import org.apache.jena.sparql.expr.E_NotExists;
import org.apache.jena.sparql.expr.Expr;
import org.apache.jena.sparql.syntax.Element;
import org.apache.jena.sparql.syntax.ElementBind;
import org.apache.jena.sparql.syntax.ElementData;
import org.apache.jena.sparql.syntax.ElementFilter;
import org.apache.jena.sparql.syntax.ElementGroup;
import org.apache.jena.sparql.syntax.ElementMinus;
import org.apache.jena.sparql.syntax.ElementNamedGraph;
import org.apache.jena.sparql.syntax.ElementOptional;
import org.apache.jena.sparql.syntax.ElementPathBlock;
import org.apache.jena.sparql.syntax.ElementService;
import org.apache.jena.sparql.syntax.ElementSubQuery;
import org.apache.jena.sparql.syntax.ElementTriplesBlock;
import org.apache.jena.sparql.syntax.ElementUnion;
import org.apache.jena.sparql.syntax.PatternVars;

/**
 * Translates the graph patterns of one SELECT level, without regard to where they stand. A group becomes a {@link
 * Sequence} with its conditions last, and a nested sequence stands for a join with that group's own solutions. Only
 * {@link Rewriter} makes the result safe to feed.
 *
 * @param names gives each variable of the text its name in the plan, where no two scopes share one
 * @param declares12 whether the query has VERSION "1.2" or "1.2-basic"
 */
record PatternTranslator(
        UnaryOperator<Var> names, Variables.Analysis variables, HiddenVariables hidden, boolean declares12) {
    PlanNode translate(Element element) {
        if (element instanceof ElementGroup group) {
            List<PlanNode> steps = new ArrayList<>();
            steps.addAll(translate(group, steps));
            return new Sequence(steps);
        }
        if (element instanceof ElementPathBlock block) {
            return block(block.getPattern().getList());
        }
        if (element instanceof ElementTriplesBlock block) {
            return block(
                    block.getPattern().getList().stream().map(TriplePath::new).toList());
        }
        if (element instanceof ElementUnion union) {
            return new Union(union.getElements().stream().map(this::translate).toList());
        }
        if (element instanceof ElementData data) return table(data.getVars(), data.getRows());
        if (element instanceof ElementNamedGraph graph) {
            return new InGraph(node(graph.getGraphNameNode()), translate(graph.getElement()));
        }
        if (element instanceof ElementService service) return service(service);
        if (element instanceof ElementSubQuery subquery) {
            Query query = subquery.getQuery();
            PlanNode plan =
                    new QueryTranslator(query, seeing(Set.copyOf(query.getProjectVars())::contains)).translate();
            return QueryTranslator.hasModifier(query) ? new Apart(plan, List.of()) : plan;
        }
        throw Failures.badInput(
                "The query uses " + element.toString().strip().split("\\W", 2)[0] + ", which is not part of SPARQL");
    }

    /** Adds a group's elements to {@code steps}, and returns its conditions. */
    private List<PlanNode> translate(ElementGroup group, List<PlanNode> steps) {
        List<PlanNode> conditions = new ArrayList<>();
        for (Element element : group.getElements()) {
            if (element instanceof ElementFilter filter) {
                addCondition(filter.getExpr(), conditions);
            } else if (element instanceof ElementBind bind) {
                addAssignment(names.apply(bind.getVar()), bind.getExpr(), steps);
            } else if (element instanceof ElementOptional optional) {
                steps.add(optional(optional.getOptionalElement()));
            } else if (element instanceof ElementMinus minus) {
                addMinus(minus.getMinusElement(), steps);
            } else {
                steps.add(translate(element));
            }
        }
        return conditions;
    }

    /** The conditions of an OPTIONAL's own group also see the row that it extends. */
    private PlanNode optional(Element element) {
        if (!(element instanceof ElementGroup group)) return new LeftJoin(new Sequence(List.of(translate(element))));
        List<PlanNode> steps = new ArrayList<>();
        List<PlanNode> conditions = translate(group, steps);
        conditions.add(0, new Sequence(steps));
        return new LeftJoin(new Sequence(conditions));
    }

    private void addMinus(Element element, List<PlanNode> steps) {
        Variables left = variables.of(new Sequence(steps));
        Set<Var> visible = new HashSet<>(PatternVars.vars(element));
        PlanNode plan = seeing(variable ->
                        visible.contains(variable) && left.possible().contains(names.apply(variable)))
                .translate(element);
        Variables right = variables.of(plan);
        Set<Var> shared = Variables.intersection(right.possible(), left.possible());
        if (!Collections.disjoint(left.certain(), right.certain())) {
            steps.add(new Probe(Probe.Kind.MINUS, plan, null));
        } else if (!shared.isEmpty()) {
            steps.add(new Minus(plan, List.copyOf(shared)));
        }
    }

    /** A translator for an inner scope, which shares only some variables with this one. */
    private PatternTranslator seeing(Predicate<Var> shared) {
        Map<Var, Var> own = new HashMap<>();
        return new PatternTranslator(
                variable ->
                        shared.test(variable) ? names.apply(variable) : own.computeIfAbsent(variable, hidden::renamed),
                variables,
                hidden,
                declares12);
    }

    void addCondition(Expr condition, List<PlanNode> steps) {
        Map<Var, Probe> probes = new LinkedHashMap<>();
        Expression whole = expression(condition, probes);
        for (Expression part :
                Calls.operands("&&", declares12 ? new StrictTruth(probes::containsKey).of(whole) : whole)) {
            boolean negated = false;
            Expression tested = part;
            for (; Calls.is("!", tested); negated = !negated) {
                tested = tested.children().get(0);
            }
            if (tested instanceof Expression.Variable mark && probes.get(mark.variable()) != null) {
                steps.add(new Probe(
                        negated ? Probe.Kind.NOT_EXISTS : Probe.Kind.EXISTS,
                        probes.get(mark.variable()).plan(),
                        null));
            } else {
                part.variables().stream()
                        .map(probes::get)
                        .filter(Objects::nonNull)
                        .forEach(steps::add);
                steps.add(new Filter(part));
            }
        }
    }

    void addAssignment(Var target, Expr value, List<PlanNode> steps) {
        Expression expression = expression(value, steps);
        steps.add(new Extend(target, expression));
    }

    /** Reads an expression, and adds to {@code steps} the probes whose marks it reads in place of EXISTS. */
    Expression expression(Expr expr, List<PlanNode> steps) {
        Map<Var, Probe> probes = new LinkedHashMap<>();
        Expression expression = expression(expr, probes);
        steps.addAll(probes.values());
        return expression;
    }

    private Expression expression(Expr expr, Map<Var, Probe> probes) {
        Expression read = ExpressionReader.read(expr, exists -> {
                    Var mark = hidden.variable();
                    probes.put(mark, new Probe(Probe.Kind.MARK, translate(exists.getElement()), mark));
                    Expression answer = new Expression.Variable(mark);
                    return exists instanceof E_NotExists ? Calls.of("!", answer) : answer;
                })
                .rename(variable -> probes.containsKey(variable) ? variable : names.apply(variable));
        return declares12 ? new StrictTruth(probes::containsKey).within(read) : read;
    }

    PlanNode table(List<Var> columns, List<Binding> rows) {
        List<Var> renamed = columns.stream().map(names).toList();
        if (renamed.equals(columns)) return new Table(renamed, rows);
        return new Table(
                renamed,
                rows.stream()
                        .map(row -> {
                            BindingBuilder copy = Binding.builder();
                            row.forEach((variable, term) -> copy.add(names.apply(variable), term));
                            return copy.build();
                        })
                        .toList());
    }

    private PlanNode service(ElementService service) {
        Map<Var, Var> written = new HashMap<>();
        UnaryOperator<Var> recording = variable -> {
            written.put(names.apply(variable), variable);
            return names.apply(variable);
        };
        Variables all = variables.of(
                new PatternTranslator(recording, variables, hidden, declares12).translate(service.getElement()));
        Set<Var> returned = Variables.intersection(visible(service.getElement()), all.possible());
        var remote = new Variables(
                Variables.intersection(returned, all.certain()),
                returned,
                Variables.intersection(all.mentioned(), written.keySet()));
        written.entrySet().removeIf(name -> name.getKey().equals(name.getValue()));
        return new Service(
                node(service.getServiceNode()), service.getSilent(), service.getElement(), remote, written, Set.of());
    }

    /** The variables that {@code *} stands for. */
    List<Var> visible(Element pattern) {
        return PatternVars.vars(pattern).stream()
                .filter(variable -> Var.isNamedVar(variable))
                .map(names)
                .toList();
    }

    /**
     * Of operands that look equally selective the first runs first. Few triples are about triple terms, so those lead.
     */
    private PlanNode block(List<TriplePath> patterns) {
        List<PlanNode> aboutTripleTerms = new ArrayList<>();
        List<PlanNode> matches = new ArrayList<>();
        List<PlanNode> paths = new ArrayList<>();
        for (TriplePath pattern : patterns) {
            List<TripleTerm> inside = new ArrayList<>();
            Node subject = named(pattern.getSubject(), inside);
            Node object = named(pattern.getObject(), inside);
            PlanNode step = pattern.isTriple()
                    ? Match.of(subject, node(pattern.getPredicate()), object)
                    : Paths.expand(subject, pattern.getPath(), object, hidden);
            if (inside.isEmpty()) {
                (pattern.isTriple() ? matches : paths).add(step);
            } else if (pattern.isTriple() || !Paths.isNullable(pattern.getPath())) {
                aboutTripleTerms.addAll(inside);
                aboutTripleTerms.add(step);
            } else {
                // A path of length zero can reach a triple term that the data, and so its table, lacks.
                List<PlanNode> steps = new ArrayList<>(List.of(step));
                inside.forEach(triple -> steps.addAll(TripleTermSteps.takingApart(triple)));
                paths.add(new Sequence(steps));
            }
        }
        return new Sequence(Stream.of(aboutTripleTerms, matches, paths)
                .flatMap(List::stream)
                .toList());
    }

    /** A node, or a new variable for a triple term with variables. What it stands for goes to {@code inside}, outermost first. */
    private Node named(Node node, List<TripleTerm> inside) {
        if (!node.isTripleTerm() || node.isConcrete()) return node(node);
        Triple written = node.getTriple();
        int place = inside.size();
        Var term = hidden.variable("triple");
        inside.add(
                place,
                new TripleTerm(
                        term,
                        Triple.create(
                                named(written.getSubject(), inside),
                                node(written.getPredicate()),
                                named(written.getObject(), inside))));
        return term;
    }

    private Node node(Node node) {
        return node.isVariable() ? names.apply(Var.alloc(node)) : node;
    }
}
