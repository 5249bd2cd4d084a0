package dev.starlane.server.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.hdt.internal.TripleTerms;
import java.net.URLEncoder;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.riot.out.NodeFmtLib;

/** A line for each query: the time, a tab, and the path that would run it. It says nothing of who asked. */
public record QueryLog(Consumer<String> lines) {
    /** The text is percent-encoded, so it can neither end its line nor steer a terminal. */
    public void add(Dataset dataset, String query) {
        lines.accept(Instant.now().truncatedTo(ChronoUnit.SECONDS) + "\t/" + dataset.pathSegment() + "/sparql?query="
                + URLEncoder.encode(query, UTF_8));
    }

    /** Logs the basic graph patterns that a client wants planned. Their variables may have names that SPARQL forbids. */
    public void add(Dataset dataset, List<List<Triple>> basicPatterns) {
        basicPatterns.forEach(patterns -> addPattern(dataset, patterns));
    }

    private void addPattern(Dataset dataset, List<Triple> patterns) {
        Map<Node, String> names = new HashMap<>();
        add(
                dataset,
                patterns.stream()
                        .map(pattern -> Stream.of(pattern.getSubject(), pattern.getPredicate(), pattern.getObject())
                                .map(node -> node.isConcrete() && !TripleTerms.hasBlankNode(node)
                                        ? NodeFmtLib.strNT(node)
                                        : names.computeIfAbsent(node, key -> "?v" + names.size()))
                                .collect(Collectors.joining(" ")))
                        .collect(Collectors.joining(" . ", "SELECT * { ", " }")));
    }
}
