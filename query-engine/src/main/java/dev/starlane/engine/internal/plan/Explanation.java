package dev.starlane.engine.internal.plan;

import dev.starlane.cost.internal.Site;
import dev.starlane.engine.internal.HiddenVariables;
import dev.starlane.engine.internal.Trace;
import dev.starlane.engine.internal.expression.Expression;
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
import dev.starlane.engine.internal.plan.PlanNode.Occurrence;
import dev.starlane.engine.internal.plan.PlanNode.Order;
import dev.starlane.engine.internal.plan.PlanNode.Part;
import dev.starlane.engine.internal.plan.PlanNode.Probe;
import dev.starlane.engine.internal.plan.PlanNode.Sequence;
import dev.starlane.engine.internal.plan.PlanNode.Service;
import dev.starlane.engine.internal.plan.PlanNode.Slice;
import dev.starlane.engine.internal.plan.PlanNode.Table;
import dev.starlane.engine.internal.plan.PlanNode.TripleTerm;
import dev.starlane.engine.internal.plan.PlanNode.Union;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.riot.out.NodeFmtLib;
import org.apache.jena.riot.system.PrefixMap;
import org.apache.jena.riot.system.PrefixMapFactory;
import org.apache.jena.shared.PrefixMapping;
import org.apache.jena.sparql.core.Prologue;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.path.PathWriter;
import org.jspecify.annotations.Nullable;

/** Shows a query's plan as an indented tree, with the places where its parts ran. */
public final class Explanation {
    private static final int MOST_LISTED_TERMS = 8;

    private final Trace trace;
    private final Prologue prologue;
    private final PrefixMap prefixes;
    private final boolean hasRun;
    private final List<Line> lines = new ArrayList<>();

    /**
     * One line of the tree.
     *
     * @param site null unless the line says where something runs whole
     * @param reason may be empty
     */
    public record Line(int depth, String text, @Nullable Site site, String reason) {}

    private Explanation(Trace trace, PrefixMapping mapping, boolean hasRun) {
        this.hasRun = hasRun;
        this.trace = trace;
        this.prologue = new Prologue(mapping);
        this.prefixes = PrefixMapFactory.createForOutput(mapping);
    }

    /** A line for each operator and pattern, below the one that it feeds. The steps of a sequence run from the top. */
    public static List<String> lines(Trace trace, PrefixMapping prefixes) {
        return new Explanation(trace, prefixes, true)
                .tree().stream()
                        .map(line -> "  ".repeat(line.depth) + line.text + because(line.reason))
                        .toList();
    }

    /** The same for a plan whose parts have been placed but have not run. */
    public static List<Line> forecast(Trace trace, PrefixMapping prefixes) {
        return new Explanation(trace, prefixes, false).tree();
    }

    private List<Line> tree() {
        trace.whyFinished().ifPresent(reason -> lines.add(new Line(0, "all on the server", Site.SERVER, reason)));
        add(trace.plan(), lines.size());
        return lines;
    }

    private static String because(String reason) {
        return reason.isEmpty() ? "" : ": " + reason;
    }

    private void add(int depth, String line) {
        lines.add(new Line(depth, line, null, ""));
    }

    private void add(PlanNode node, int depth) {
        if (node instanceof Part part) {
            // A basic graph pattern is placed star by star.
            List<Trace.Placed> places = part.plan() instanceof Match ? List.of() : trace.placementsOf(part.plan());
            places.forEach(place -> lines.add(new Line(depth, place(place), place.site(), place.reason())));
            add(part.plan(), places.isEmpty() ? depth : depth + 1);
            return;
        }
        add(depth, label(node));
        if (node instanceof Match match) {
            if (match.quads().isEmpty()) {
                match.triples().forEach(triple -> add(depth + 1, text(triple) + sites(triple)));
            }
            match.quads().forEach(quad -> add(depth + 1, text(quad)));
            match.filters().forEach(filter -> add(depth + 1, "filter " + text(filter)));
        }
        if (node instanceof Occurrence occurrence) occurrence.patterns().forEach(quad -> add(depth + 1, text(quad)));
        node.children().forEach(child -> add(child, depth + 1));
    }

    private String text(Triple triple) {
        return terms(List.of(triple.getSubject(), triple.getPredicate(), triple.getObject()));
    }

    private String text(Quad quad) {
        return text(quad.asTriple()) + " in " + term(quad.getGraph()) + sites(quad.asTriple());
    }

    private String place(Trace.Placed place) {
        if (place.site() == null) return "here, pattern by pattern";
        String site = switch (place.site()) {
            case SERVER -> "on the server";
            case SHARD -> "on the shards";
            case CLIENT -> "here, on partitions";
            default -> "here";
        };
        return hasRun ? site + ", giving " + place.rows() + (place.rows() == 1 ? " row" : " rows") : site;
    }

    private String sites(Triple triple) {
        String sites = trace.entries().stream()
                .map(Trace.Entry::step)
                .filter(step -> step.star().patterns().contains(triple))
                .map(step -> step.site().label())
                .distinct()
                .collect(Collectors.joining(", "));
        return sites.isEmpty() ? "" : "  [" + sites + "]";
    }

    private String label(PlanNode node) {
        if (node instanceof Match) return "match";
        if (node instanceof Sequence) return node.children().isEmpty() ? "one empty row" : "sequence";
        if (node instanceof TripleTerm triple) {
            return "look up " + term(triple.term()) + " as <<( " + text(triple.parts())
                    + " )>> in the index of triple terms" + sites(triple.parts());
        }
        if (node instanceof Union) return "union";
        if (node instanceof Occurrence occurrence) {
            return occurrence.variables().isEmpty()
                    ? "any match"
                    : "each " + terms(occurrence.variables()) + " with a match";
        }
        if (node instanceof LeftJoin) return "optional";
        if (node instanceof Probe probe) {
            return probe.mark() != null
                    ? "bind " + term(probe.mark()) + " to exists"
                    : probe.kind().name().toLowerCase(Locale.ROOT).replace('_', ' ');
        }
        if (node instanceof Minus) return "minus";
        if (node instanceof Filter filter) return "filter " + text(filter.condition());
        if (node instanceof Extend extend) return "bind " + term(extend.target()) + " to " + text(extend.value());
        if (node instanceof HashKey key) return "hash " + text(key.value()) + " for a join by value";
        if (node instanceof Table table) {
            return "values " + terms(table.variables()) + ", " + table.rows().size()
                    + (table.rows().size() == 1 ? " row" : " rows");
        }
        if (node instanceof Closure closure) {
            return "path " + term(closure.subject()) + " " + PathWriter.asString(closure.path(), prologue) + " "
                    + term(closure.object()) + (closure.graph() == null ? "" : " in " + term(closure.graph()));
        }
        if (node instanceof InGraph graph) return "graph " + term(graph.name());
        if (node instanceof Service service) return "service " + term(service.endpoint());
        if (node instanceof Apart apart) {
            return apart.given().isEmpty() ? "hash join" : "join for each " + terms(apart.given());
        }
        if (node instanceof Distinct distinct) return "distinct " + terms(distinct.variables());
        if (node instanceof Slice slice) {
            return "slice from " + slice.start() + (slice.end() == Subplan.NO_LIMIT ? "" : " to " + slice.end());
        }
        if (node instanceof Order order) {
            return order.keys().stream()
                    .map(key -> key.descending() ? "DESC(" + text(key.value()) + ")" : text(key.value()))
                    .collect(Collectors.joining(
                            " ",
                            order.limit() == Subplan.NO_LIMIT ? "order by " : "best " + order.limit() + " by ",
                            ""));
        }
        var group = (Group) node;
        return (group.keys().isEmpty() ? "aggregate" : "group by " + terms(group.keys()))
                + because(group.aggregates().stream().map(this::text).collect(Collectors.joining(", ")));
    }

    private String text(Aggregate aggregate) {
        String arguments = aggregate.arguments().isEmpty()
                ? "*"
                : aggregate.arguments().stream().map(this::text).collect(Collectors.joining(" "));
        return (aggregate.kind() == Aggregate.Kind.ROWS ? Aggregate.Kind.COUNT : aggregate.kind()) + "("
                + (aggregate.distinct() ? "DISTINCT " : "") + arguments + ") as " + term(aggregate.result());
    }

    private String text(Expression expression) {
        return expression.rename(HiddenVariables::written).toString();
    }

    private String terms(List<? extends Node> nodes) {
        return nodes.stream()
                .limit(MOST_LISTED_TERMS)
                .map(this::term)
                .collect(Collectors.joining(" ", "", nodes.size() > MOST_LISTED_TERMS ? " …" : ""));
    }

    private String term(Node node) {
        return NodeFmtLib.str(node instanceof Var variable ? HiddenVariables.written(variable) : node, prefixes);
    }
}
