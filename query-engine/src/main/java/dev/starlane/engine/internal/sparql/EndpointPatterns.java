package dev.starlane.engine.internal.sparql;

import static java.util.Objects.requireNonNull;

import dev.starlane.StarlaneException;
import dev.starlane.cost.internal.Site;
import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.GraphSource;
import dev.starlane.engine.internal.HiddenVariables;
import dev.starlane.engine.internal.Lazy;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.plan.PlanNode.Match;
import dev.starlane.engine.internal.plan.Subplan;
import dev.starlane.engine.internal.source.PlanRunner;
import dev.starlane.engine.internal.source.QuadDataset;
import dev.starlane.engine.internal.source.QuadJoins;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.TripleTerms;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.engine.binding.BindingFactory;
import org.apache.jena.sparql.syntax.Element;
import org.apache.jena.sparql.syntax.ElementGroup;
import org.apache.jena.sparql.syntax.ElementNamedGraph;
import org.apache.jena.sparql.syntax.ElementPathBlock;
import org.jspecify.annotations.Nullable;

/**
 * A SPARQL endpoint as a source of patterns, for a query that it cannot be sent whole. Each pattern is asked as a
 * SERVICE would ask it.
 */
public final class EndpointPatterns implements GraphSource, QuadJoins.Patterns {
    /** Counts only order joins, and counting on could cost the endpoint more than the query does. */
    private static final int MOST_COUNTED = 10_000;

    private final String endpoint;
    private final Services services;
    private final QueryContext context;
    private final Lazy<Boolean> keepsStringsApart;
    private final Map<List<Object>, ServiceCall> calls = new HashMap<>();
    private final Map<String, Long> counts = new HashMap<>();
    private @Nullable ServiceCall withBlankNodes;

    private EndpointPatterns(String endpoint, Services services, QueryContext context) {
        this.endpoint = endpoint;
        this.services = services;
        this.context = context;
        this.keepsStringsApart = new Lazy<>(() -> StringSpellings.areApart(endpoint, services, context.deadline()));
    }

    /** The default graph and the named graphs of an endpoint. */
    public static DatasetSource dataset(String endpoint, Services services, QueryContext context) {
        var patterns = new EndpointPatterns(endpoint, services, context);
        return new QuadDataset(
                patterns, new QuadJoins(patterns, Site.SERVER, "at a SPARQL endpoint", context), context);
    }

    @Override
    public Rows match(Subplan subplan, Batch keys) {
        Match match = subplan.match();
        if (hasForeignNode(match)) return Rows.empty();
        // The plan's own variables have names that SPARQL does not allow.
        List<Var> planned = List.copyOf(match.variables());
        List<Var> written =
                planned.stream().map(variable -> written(variable, planned)).toList();
        List<Var> inputs = keys.variables().stream().filter(planned::contains).toList();
        ServiceCall call = calls.computeIfAbsent(
                List.of(match.triples(), match.quads(), inputs),
                key -> new ServiceCall(
                        endpoint,
                        new ServiceQuery(element(match, planned), keepsStringsApart::get),
                        services,
                        context,
                        written,
                        Set.copyOf(written)));
        Batch sent = keys.project(inputs).rename(variable -> written(variable, planned));
        Map<Binding, List<Integer>> rowsOfKey = new LinkedHashMap<>();
        for (int row = 0; row < sent.size(); row++) {
            Binding key = BindingFactory.copy(context.terms().binding(sent, row));
            if (key.varsMentioned().stream().map(key::get).noneMatch(this::isForeign)) {
                rowsOfKey.computeIfAbsent(key, absent -> new ArrayList<>()).add(row);
            }
        }
        Batch found = call.solutions(List.copyOf(rowsOfKey.keySet()));
        noteBlankNodes(found, call);
        Batch answer = keyed(found, sent.variables(), rowsOfKey)
                .rename(variable -> written.contains(variable) ? planned.get(written.indexOf(variable)) : variable);
        return PlanRunner.filtered(answer.inSlices(), subplan, keys, context);
    }

    /** Each solution once for each row of its key. */
    private Batch keyed(Batch solutions, List<Var> inputs, Map<Binding, List<Integer>> rowsOfKey) {
        Batch values = solutions.project(inputs);
        var rows = new IntArrayList();
        var keys = new IntArrayList();
        for (int row = 0; row < values.size(); row++) {
            for (int key : requireNonNull(
                    rowsOfKey.get(BindingFactory.copy(context.terms().binding(values, row))))) {
                rows.add(row);
                keys.add(key);
            }
        }
        return solutions.gather(rows.elements(), rows.size()).with(HiddenVariables.KEY, keys.toIntArray());
    }

    /** A label means nothing outside its answer, so the nodes of two patterns could not be compared. */
    private void noteBlankNodes(Batch solutions, ServiceCall call) {
        if (Arrays.stream(solutions.columns()).flatMapToInt(Arrays::stream).noneMatch(context.terms()::hasBlankNode)) {
            return;
        }
        if (withBlankNodes != null && !withBlankNodes.equals(call)) throw blankNodesUnknown();
        withBlankNodes = call;
    }

    private boolean hasForeignNode(Match match) {
        return Stream.concat(
                        match.triples().stream()
                                .flatMap(triple ->
                                        Stream.of(triple.getSubject(), triple.getPredicate(), triple.getObject())),
                        match.quads().stream().map(Quad::getGraph))
                .anyMatch(this::isForeign);
    }

    /** Whether a term has a blank node from elsewhere, and so matches nothing. One of the endpoint's own is a failure. */
    private boolean isForeign(Node term) {
        if (withBlankNodes != null && TripleTerms.anyLeaf(term, withBlankNodes::gave)) throw blankNodesUnknown();
        return TripleTerms.hasBlankNode(term);
    }

    private StarlaneException blankNodesUnknown() {
        return Failures.badInput("The blank nodes of a SPARQL endpoint cannot be followed from one pattern to another;"
                + " query it alone, or put those patterns in one SERVICE clause");
    }

    private static Var written(Var variable, List<Var> planned) {
        return Var.alloc("v" + planned.indexOf(variable));
    }

    private static Element element(Match match, List<Var> planned) {
        Match written = match.only(match.triples(), List.of())
                .mapping(node -> node instanceof Var variable ? written(variable, planned) : SparqlText.checked(node));
        var group = new ElementGroup();
        if (written.quads().isEmpty()) group.addElement(block(written.triples()));
        for (Quad quad : written.quads()) {
            var inner = new ElementGroup();
            inner.addElement(block(List.of(quad.asTriple())));
            group.addElement(new ElementNamedGraph(quad.getGraph(), inner));
        }
        return group;
    }

    private static Element block(List<Triple> triples) {
        var block = new ElementPathBlock();
        triples.forEach(block::addTriple);
        return block;
    }

    @Override
    public long estimate(Triple pattern) {
        return count(new Match(List.of(pattern), List.of()));
    }

    @Override
    public long estimate(Quad pattern) {
        return count(Match.ofQuads(List.of(pattern), List.of()));
    }

    /** Never 0, since the pattern may yet match in another spelling. */
    private long count(Match pattern) {
        if (pattern.variables().isEmpty() || hasForeignNode(pattern)) return 1;
        String query = "SELECT (COUNT(*) AS ?count) WHERE { SELECT * WHERE "
                + SparqlText.of(element(pattern, List.copyOf(pattern.variables()))) + " LIMIT " + MOST_COUNTED + " }";
        return counts.computeIfAbsent(query, text -> {
            List<Node> found = new ArrayList<>();
            services.select(endpoint, text, context.deadline(), row -> found.add(row.get("count")));
            String digits =
                    found.size() == 1 && found.get(0) != null && found.get(0).isLiteral()
                            ? found.get(0).getLiteralLexicalForm()
                            : "";
            return digits.matches("[0-9]{1,9}") ? Math.max(1, Long.parseLong(digits)) : MOST_COUNTED;
        });
    }
}
