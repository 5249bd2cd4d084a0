package dev.starlane.server.internal.fragments;

import static java.util.Objects.requireNonNull;

import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleTerms;
import dev.starlane.protocol.internal.Routes;
import dev.starlane.server.internal.Parameters;
import dev.starlane.server.internal.ServerSettings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Var;
import org.jspecify.annotations.Nullable;

/** Reads the TPF, brTPF and SPF request forms. */
record SelectorParser(Parameters parameters, PublicTerms terms, ServerSettings settings) {
    private static final Pattern STAR_KEY = Pattern.compile("(?:^|;)\\s*([po][0-9]{1,9}),");
    /** In the brackets of RDF 1.2, or in those that Comunica sends. The object is all the rest. */
    static final Pattern TRIPLE_TERM = Pattern.compile("(?s)<<(\\()?+ *+([^ ]++) ++([^ ]++) ++(.+)>>");

    private static final Pattern LITERAL_END = Pattern.compile("(@[-A-Za-z0-9]+|\\^\\^[^\"]+)?");

    /** {@code allGraphs} says what a triple pattern without a graph selects: all graphs, or the default one. */
    Selector parse(boolean allGraphs) {
        Selector.Kind kind = Selector.Kind.of(parameters);
        Map<String, Node> positions = new HashMap<>();
        String subject = parameters.get("subject");
        positions.put(
                "subject",
                term("subject", subject == null && kind == Selector.Kind.SPF ? parameters.get("s") : subject));
        List<Triple> patterns = kind == Selector.Kind.SPF
                ? star(positions)
                : List.of(edge(positions, "predicate", "object", parameters::get));
        String graphName = parameters.get("graph");
        String graphs = parameters.get("graphs");
        if (graphs != null && !graphs.equals("named")) {
            throw Failures.badInput("The parameter 'graphs' must be named, not " + Parameters.quote(graphs));
        }
        String table = parameters.get(Routes.TABLE_PARAMETER);
        if (table != null && !table.equals(Routes.TRIPLE_TERMS)) {
            throw Failures.badInput(
                    "The parameter 'table' must be " + Routes.TRIPLE_TERMS + ", not " + Parameters.quote(table));
        }
        Node graph = table != null || (graphName == null && graphs == null && (!allGraphs || kind == Selector.Kind.SPF))
                ? Selector.DEFAULT_GRAPH
                : term("graph", graphName);
        positions.put("graph", graph);
        String values = parameters.get("values");
        return new Selector(
                kind,
                patterns,
                graph,
                graphs != null,
                table != null,
                values == null ? null : bindings(values, positions, kind));
    }

    private Triple edge(
            Map<String, Node> positions, String predicate, String object, Function<String, @Nullable String> texts) {
        return Triple.create(
                requireNonNull(positions.get("subject")),
                positions.computeIfAbsent(predicate, key -> term(key, texts.apply(key))),
                positions.computeIfAbsent(object, key -> term(key, texts.apply(key))));
    }

    private List<Triple> star(Map<String, Node> positions) {
        Map<String, String> texts = starEntries(Objects.requireNonNullElse(parameters.get("star"), "[]"));
        int highest = texts.keySet().stream()
                .mapToInt(key -> Integer.parseInt(key.substring(1)))
                .max()
                .orElse(1);
        long size = parameters.integer("triples", 1, highest);
        settings.requirePatterns(size);
        List<Triple> patterns = new ArrayList<>();
        for (int i = 1; i <= size; i++) patterns.add(edge(positions, "p" + i, "o" + i, texts::get));
        for (String key : texts.keySet()) {
            if (!positions.containsKey(key)) {
                throw Failures.badInput(
                        "The parameter 'star' has " + key + ", but its triples are numbered from 1 to " + size);
            }
        }
        return patterns;
    }

    /** The form has no escapes, so a term ends at the first key before which it is complete. */
    private static Map<String, String> starEntries(String star) {
        String text = star.startsWith("[") && star.endsWith("]") ? star.substring(1, star.length() - 1) : star;
        Map<String, String> entries = new HashMap<>();
        if (text.isEmpty()) return entries;
        Matcher next = STAR_KEY.matcher(text);
        if (!next.lookingAt()) {
            throw Failures.badInput(
                    "The parameter 'star' must look like [p1,TERM;o1,TERM], not " + Parameters.quote(star));
        }
        for (boolean more = true; more; ) {
            String key = next.group(1);
            int start = next.end();
            do {
                more = next.find();
            } while (more && isOpenLiteral(text, start, next.start()));
            if (entries.put(key, text.substring(start, more ? next.start() : text.length())) != null) {
                throw Failures.badInput("The parameter 'star' has " + key + " twice");
            }
        }
        return entries;
    }

    private static boolean isOpenLiteral(String text, int start, int end) {
        if (text.startsWith("<<", start)) return !text.startsWith(">>", end - 2);
        if (text.charAt(start) != '"') return false;
        int close = text.lastIndexOf('"', end - 1);
        return close == start
                || !LITERAL_END.matcher(text).region(close + 1, end).matches();
    }

    private Node term(String position, @Nullable String text) {
        // No client's variable starts with a space.
        if (text == null || text.isEmpty() || text.equals("?")) return Var.alloc(" " + position);
        if (text.startsWith("?")) return Var.alloc(text.substring(1).strip());
        if (text.startsWith("_:")) return Var.alloc(text);
        try {
            Node term = parsed(text, TripleTerms.MAX_DEPTH);
            // Comunica matches the variables inside a triple term itself, and sends them only as a hint.
            return term.isConcrete() || text.startsWith("<<(") ? checked(term) : Var.alloc(" " + position);
        } catch (StarlaneException e) {
            throw Failures.badInput("The " + position + " " + Parameters.quote(text)
                    + " is not an IRI, a ?variable or a literal such as \"text\", \"text\"@en or \"1\"^^IRI"
                    + (text.startsWith("<<") ? ", nor a triple term without variables: <<( IRI IRI TERM )>>" : ""));
        }
    }

    private static Node parsed(String text, int levels) {
        if (text.isEmpty() || text.startsWith("?") || text.startsWith("_:")) return Node.ANY;
        Matcher parts = TRIPLE_TERM.matcher(text);
        if (parts.matches() && (parts.group(1) == null || text.endsWith(")>>"))) {
            if (levels == 0) throw TripleTerms.tooDeep();
            String object = text.substring(parts.start(4), parts.end(4) - (parts.group(1) == null ? 0 : 1));
            return NodeFactory.createTripleTerm(
                    parsed(parts.group(2), levels - 1),
                    parsed(parts.group(3), levels - 1),
                    parsed(StringUtils.stripEnd(object, " "), levels - 1));
        }
        if (text.startsWith("<<(")) throw Failures.badInput(text + " does not have three parts");
        boolean bracketed = text.startsWith("<") && text.endsWith(">");
        return bracketed ? NodeFactory.createURI(text.substring(1, text.length() - 1)) : Terms.node(text);
    }

    private Node checked(Node term) {
        Node stored = terms.stored(term);
        var unused = Terms.text(stored);
        return stored;
    }

    /**
     * Comunica heads its columns with the query's variables, some of which the pattern lacks. WiseKG heads them with
     * positions, and only it sends stars.
     */
    private Selector.Bindings bindings(String values, Map<String, Node> positions, Selector.Kind kind) {
        ValuesBlock block = ValuesBlock.parse(values, settings.maxBindings, this::checked);
        Set<Node> used = new HashSet<>(positions.values());
        boolean positional = positions.keySet().containsAll(block.names())
                && (kind == Selector.Kind.SPF
                        || block.names().stream().map(Var::alloc).noneMatch(used::contains));
        List<Node> targets = block.names().stream()
                .map(name -> positional ? positions.get(name) : Var.alloc(name))
                .toList();
        int[] kept = IntStream.range(0, targets.size())
                .filter(i -> used.contains(targets.get(i)))
                .toArray();
        return new Selector.Bindings(
                Arrays.stream(kept).mapToObj(targets::get).toList(),
                block.rows().stream()
                        .map(row -> Arrays.stream(kept).mapToObj(row::get).toArray(Node[]::new))
                        .toList());
    }
}
