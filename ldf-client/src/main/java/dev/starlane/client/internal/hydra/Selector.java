package dev.starlane.client.internal.hydra;

import java.net.URI;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.riot.out.NodeFmtLib;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.core.Var;
import org.jspecify.annotations.Nullable;

/**
 * A quad pattern in the server's terms: what a request asks for, and the test that its answer is put to.
 *
 * @param terms subject, predicate, object and, unless it is the default one, graph; with variables where any term will do
 */
record Selector(List<Node> terms) {
    private static final int GRAPH = 3;
    private static final int OBJECT = 2;

    /** A longer term is left out of the request, and only tested. */
    private static final int LONGEST_TERM = HydraServer.LONGEST_URL / 2;

    /** These names are what both WiseKG's server and Comunica's convention understand. */
    private static final List<String> VARIABLES = List.of("?subject", "?predicate", "?object", "?graph");

    static List<Node> termsOf(Triple triple) {
        return List.of(triple.getSubject(), triple.getPredicate(), triple.getObject());
    }

    /** What a statement has in the positions of this pattern. */
    List<Node> termsIn(Quad quad) {
        return List.of(quad.getSubject(), quad.getPredicate(), quad.getObject(), quad.getGraph())
                .subList(0, terms.size());
    }

    private @Nullable Node graph() {
        return terms.size() > GRAPH ? terms.get(GRAPH) : null;
    }

    /** Gives some variables a value; empty if no triple could match. Some servers take a literal subject for a wildcard. */
    Optional<Selector> bind(List<Var> variables, List<Node> values) {
        List<Node> bound = terms.stream()
                .map(term -> variables.contains(term) ? values.get(variables.indexOf(term)) : term)
                .toList();
        return IntStream.range(0, bound.size())
                        .anyMatch(i -> i != OBJECT
                                && (bound.get(i).isLiteral() || bound.get(i).isTripleTerm()))
                ? Optional.empty()
                : Optional.of(new Selector(bound));
    }

    /** Servers may ignore a parameter, and none enforces a repeated variable. */
    boolean accepts(Quad quad, Fragments fragments) {
        if (fragments.isDefaultGraph(quad.getGraph()) != (graph() == null)) return false;
        List<Node> found = termsIn(quad);
        for (int i = 0; i < found.size(); i++) {
            Node term = terms.get(i);
            if (!found.get(i).equals(term.isVariable() ? found.get(terms.indexOf(term)) : term)) return false;
        }
        return true;
    }

    /** The fragments that together hold the matches: one for each way to spell the terms. */
    List<URI> fragments(HydraServer server) {
        List<URI> fragments = new ArrayList<>();
        for (String subject : spellings(terms.get(0), server)) {
            for (String predicate : spellings(terms.get(1), server)) {
                for (String object : spellings(terms.get(2), server)) {
                    fragments.add(fragment(server, List.of(subject, predicate, object, graphParameter(server)), null));
                }
            }
        }
        return fragments;
    }

    /** Whether brTPF can ask for this, since its bindings have one spelling for each term. */
    boolean fitsBindings(HydraServer server) {
        return terms.stream()
                .allMatch(term -> term.isVariable()
                        || (fitsUrl(term, server) && server.dialect().understandsInBindings(term)));
    }

    /** The brTPF fragment of this pattern for some rows, each written by {@link #row}. */
    URI fragment(HydraServer server, List<Var> inputs, List<String> rows) {
        List<String> spelled = new ArrayList<>();
        for (int i = 0; i < GRAPH; i++) {
            spelled.add(
                    terms.get(i).isVariable()
                            ? VARIABLES.get(i)
                            : spellings(terms.get(i), server).get(0));
        }
        spelled.add(positionsOf(inputs).anyMatch(i -> i == GRAPH) ? VARIABLES.get(GRAPH) : graphParameter(server));
        String header = positionsOf(inputs).mapToObj(VARIABLES::get).collect(Collectors.joining(" ", "(", ")"));
        return fragment(server, spelled, header + "{" + String.join("", rows) + "}");
    }

    /** What {@code bound} has in place of this pattern's inputs, as a row of VALUES. */
    String row(List<Var> inputs, Selector bound) {
        return positionsOf(inputs)
                .mapToObj(i -> NodeFmtLib.strNT(bound.terms.get(i)))
                .collect(Collectors.joining(" ", "(", ")"));
    }

    private IntStream positionsOf(List<Var> inputs) {
        return IntStream.range(0, terms.size()).filter(i -> inputs.contains(terms.get(i)));
    }

    /** {@code spelled} has the values of all four parameters. */
    private URI fragment(HydraServer server, List<String> spelled, @Nullable String rows) {
        Map<Node, String> parameters = new HashMap<>();
        for (int i = 0; i < GRAPH; i++) parameters.put(SearchForm.POSITIONS.get(i), spelled.get(i));
        if (server.takesGraph()) parameters.put(Vocabulary.GRAPH, spelled.get(GRAPH));
        parameters.values().removeIf(String::isEmpty);
        URI fragment = server.fragment(parameters, rows);
        boolean isOpen = spelled.get(GRAPH).isEmpty() || spelled.get(GRAPH).equals(VARIABLES.get(GRAPH));
        return graph() != null && isOpen ? server.dialect().inNamedGraphs(fragment) : fragment;
    }

    /** A named graph that no one value selects is picked out of all graphs. */
    private String graphParameter(HydraServer server) {
        Node defaultGraph = server.defaultGraph();
        Node graph = graph();
        if (graph == null) return defaultGraph == null ? "" : defaultGraph.getURI();
        if (!graph.isURI() || graph.equals(defaultGraph)) return "";
        List<String> spellings = spellings(graph, server);
        return spellings.size() == 1 ? spellings.get(0) : "";
    }

    /** The empty string leaves the position open. */
    private static List<String> spellings(Node term, HydraServer server) {
        return term.isVariable() || !fitsUrl(term, server)
                ? List.of("")
                : server.dialect().spellings(term);
    }

    private static boolean fitsUrl(Node term, HydraServer server) {
        String text = server.dialect().spellings(term).get(0);
        // A URL cannot carry half a surrogate pair.
        return SearchForm.encoded(text).length() < LONGEST_TERM
                && text.codePoints().noneMatch(point -> Character.getType(point) == Character.SURROGATE);
    }
}
