package dev.starlane.client.internal.hydra;

import static java.util.Objects.requireNonNull;

import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.GraphSource;
import dev.starlane.engine.internal.HiddenVariables;
import dev.starlane.engine.internal.KeyedRows;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.plan.Subplan;
import dev.starlane.hdt.internal.TripleTerms;
import java.net.URI;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.core.Var;
import org.jspecify.annotations.Nullable;

/**
 * Answers one triple pattern throughout a query. Keys are asked for, one to a request or many, until that has cost as
 * many requests as the pattern's whole fragment would; then the fragment is read once and joined here.
 */
final class PatternReader {

    /** A fragment larger than this is not worth holding in memory. */
    private static final long MAX_HELD_TRIPLES = 500_000;

    private final Fragments fragments;
    private final Selector pattern;
    private final List<Var> variables;
    private final List<URI> whole;
    private final Map<List<Var>, KeyedRows> indexes = new HashMap<>();
    private @Nullable List<FragmentPage> firstPages;
    private @Nullable Batch held;
    private boolean cannotHold;
    private long requestsSpent;

    /** One row of a subplan's keys, in the server's terms. */
    private record Key(int row, List<Node> values, Selector bound) {}

    PatternReader(Fragments fragments, Selector pattern) {
        this.fragments = fragments;
        this.pattern = pattern;
        this.variables = pattern.terms().stream()
                .filter(Node::isVariable)
                .map(Var::alloc)
                .distinct()
                .toList();
        this.whole = pattern.fragments(fragments.server());
    }

    /** Starts to fetch what {@link #count} needs. */
    void prefetch() {
        if (firstPages != null) return;
        for (URI fragment : whole) {
            var unused = fragments.firstPage(fragment);
        }
    }

    /** Roughly how many triples match; 0 only if there certainly are none. */
    long count() {
        return firstPages().stream()
                .mapToLong(page -> page.next() == null
                        ? page.data().size()
                        : Math.max(page.count(), page.data().size() + 1L))
                .sum();
    }

    private List<FragmentPage> firstPages() {
        if (firstPages == null) {
            prefetch();
            firstPages = whole.stream()
                    .map(uri -> fragments.context().deadline().await(fragments.firstPage(uri)))
                    .toList();
        }
        return firstPages;
    }

    /** As {@link GraphSource#match}, for a subplan without filters. */
    Rows match(Subplan subplan, Batch keys, boolean withBindings) {
        if (subplan.inputs().isEmpty() && held == null) return all(subplan);
        // This comes first even if the fragment is held, because it refuses the keys that cannot be joined.
        List<Key> possible = IntStream.range(0, keys.size())
                .mapToObj(row -> key(keys, row))
                .flatMap(Optional::stream)
                .toList();
        if (held == null) {
            List<Probe> probes = withBindings && pattern.fitsBindings(fragments.server())
                    ? inBatches(subplan.inputs(), possible)
                    : possible.stream().map(this::alone).toList();
            requestsSpent +=
                    probes.stream().mapToLong(probe -> probe.fragments().size()).sum();
            if (!hold()) {
                return new ProbeRows(
                        fragments,
                        pattern,
                        subplan,
                        possible.stream().collect(Collectors.toMap(Key::values, Key::row)),
                        probes);
            }
        }
        KeyedRows index = indexes.computeIfAbsent(subplan.inputs(), this::index);
        return index.join(
                keys.numbered(HiddenVariables.KEY),
                index.find(keys),
                variable -> subplan.outputs().contains(variable) || variable.equals(HiddenVariables.KEY),
                fragments.context().deadline());
    }

    private ProbeRows all(Subplan subplan) {
        return new ProbeRows(fragments, pattern, subplan, Map.of(List.of(), 0), List.of(new Probe(whole, 0, 1)));
    }

    private Optional<Key> key(Batch keys, int row) {
        List<Node> values = Arrays.stream(keys.columns())
                .map(column -> fragments.toServer(fragments.context().terms().node(column[row])))
                .flatMap(Optional::stream)
                .toList();
        return values.size() < keys.columns().length
                ? Optional.empty()
                : pattern.bind(keys.variables(), values).map(bound -> new Key(row, values, bound));
    }

    private Probe alone(Key key) {
        return new Probe(key.bound.fragments(fragments.server()), key.row, key.row + 1);
    }

    private List<Probe> inBatches(List<Var> inputs, List<Key> keys) {
        HydraServer server = fragments.server();
        int room = HydraServer.LONGEST_URL
                - pattern.fragment(server, inputs, List.of()).toString().length();
        List<Probe> probes = new ArrayList<>();
        for (int start = 0; start < keys.size(); ) {
            List<String> rows = new ArrayList<>();
            int length = 0;
            for (Key key : keys.subList(
                    start,
                    start + Math.min(keys.size() - start, server.dialect().maxBindings()))) {
                String row = pattern.row(inputs, key.bound);
                length += SearchForm.encoded(row).length();
                if (length > room
                        || !key.bound.fitsBindings(server)
                        || !key.values.stream().allMatch(PatternReader::isWritable)) {
                    break;
                }
                rows.add(row);
            }
            int end = start + Math.max(1, rows.size());
            probes.add(
                    rows.isEmpty()
                            ? alone(keys.get(start))
                            : new Probe(
                                    List.of(pattern.fragment(server, inputs, rows)),
                                    keys.get(start).row,
                                    keys.get(end - 1).row + 1));
            start = end;
        }
        return probes;
    }

    /** SPARQL's syntax has no way to write some of the IRIs that real data has, and resolves the relative ones. */
    private static boolean isWritable(Node term) {
        if (term.isTripleTerm()) return !TripleTerms.anyLeaf(term, leaf -> !isWritable(leaf));
        String iri = term.isURI() ? term.getURI() : term.getLiteralDatatypeURI();
        return PageParser.ABSOLUTE.matcher(iri).lookingAt()
                && !HydraServer.NOT_IN_URI.matcher(iri).find();
    }

    /** Reads the whole fragment if that is now the cheaper way, and returns whether it did. */
    private boolean hold() {
        // Learning the fragment's size is a request too.
        if (cannotHold || (firstPages == null && requestsSpent <= 2)) return false;
        long remainingPages =
                firstPages().stream().mapToLong(page -> page.pages() - 1).sum();
        if (remainingPages > requestsSpent || count() > MAX_HELD_TRIPLES) return false;
        // One try is enough: it fails if the count was far too low, or the fragment has plain blank nodes.
        cannotHold = true;
        held = all(new Subplan(List.of(), List.of(), List.of(), variables, Long.MAX_VALUE, false))
                .collect(2 * (requestsSpent + whole.size()));
        fragments.context().terms().keep();
        return held != null;
    }

    private KeyedRows index(List<Var> inputs) {
        var index = new KeyedRows(requireNonNull(held), inputs);
        fragments.context().memory().account("the fragments that it joins").add(index.bytes());
        return index;
    }
}
