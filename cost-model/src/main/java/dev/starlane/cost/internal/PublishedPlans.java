package dev.starlane.cost.internal;

import dev.starlane.family.internal.Catalog;
import dev.starlane.family.internal.PartitionKey;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.apache.jena.graph.Triple;
import org.apache.jena.vocabulary.RDF;

/** The planners of smart-KG, smart-KG+ and WiseKG (Azzam 2023, sections 4.2.2, 6.4.1 and 5.2). */
record PublishedPlans(Cardinalities cardinalities, ClientState client, ServerState server, Estimate input) {
    /** Φ(n), the page size in the formula for messages. */
    private static final int PAGE_SIZE = 100;
    /** σ, the CPU load from which the heuristic ships. */
    private static final double CPU_THRESHOLD = 0.8;
    /** Where a merged family was pruned, more base families than this are not worth a request each. */
    private static final int MAX_FAMILIES = 32;

    /** Ships each star's unpruned patterns if there are several, and sends every other pattern to the server alone. */
    List<Step> smartKg(List<Star> stars, boolean typed) {
        Map<Star, Shipment> shipments = new HashMap<>();
        List<Star> parts = new ArrayList<>();
        for (Star star : stars) {
            List<Triple> inFamilies = star.patterns().stream()
                    .filter(pattern -> isInFamilies(pattern, typed))
                    .toList();
            List<Triple> rest = new ArrayList<>(star.patterns());
            if (!inFamilies.isEmpty()) {
                familyShipment(new Star(inFamilies), typed).ifPresent(shipment -> {
                    shipments.put(shipment.star(), shipment);
                    parts.add(shipment.star());
                    rest.removeAll(inFamilies);
                });
            }
            parts.addAll(Star.singly(rest));
        }
        return inOrder(parts, (star, rows) -> {
            Shipment shipment = shipments.get(star);
            return shipment != null
                    ? shipment.toStep(rows, "several patterns within one family")
                    : new Step(
                            star,
                            typed ? Site.BRTPF : Site.TPF,
                            List.of(),
                            rows,
                            0,
                            "a lone pattern, or one that pruning left without a partition");
        });
    }

    /** Definitions 5.1 and 5.2, with no cost for I/O. */
    List<Step> wiseKg(List<Star> stars) {
        double serverCpu = client.weight(CostTerm.CPU) * server.secondsPerStep() / Math.max(1e-6, 1 - server.cpuLoad());
        double clientCpu = client.weight(CostTerm.CPU)
                * (client.secondsPerStep() > 0 ? client.secondsPerStep() : server.secondsPerStep());
        double message = client.weight(CostTerm.MESSAGES) * client.roundTripSeconds();
        double perByte =
                client.weight(CostTerm.BYTES) / Math.min(client.bytesPerSecond(), server.spareBytesPerSecond());
        return placed(stars, (shipment, rows) -> {
            double bytes = cardinalities.bytes(shipment.partitions());
            double bytesPerTriple = bytes / Math.max(1, cardinalities.triples(shipment.partitions()));
            double spf = serverCpu * rows + message * rows / PAGE_SIZE + perByte * rows * bytesPerTriple;
            double skg = clientCpu * rows + message * shipment.partitions().size() + perByte * bytes;
            String reason = "cost " + Reasons.time(spf) + " on the server, " + Reasons.time(skg) + " shipped";
            return spf <= skg ? onServer(shipment.star(), rows, reason) : shipment.toStep(rows, reason);
        });
    }

    List<Step> wiseKgHeuristic(List<Star> stars) {
        String reason = "server CPU at " + Math.round(100 * server.cpuLoad()) + "%, threshold "
                + Math.round(100 * CPU_THRESHOLD) + "%";
        return placed(
                stars,
                (shipment, rows) -> server.cpuLoad() < CPU_THRESHOLD
                        ? onServer(shipment.star(), rows, reason)
                        : shipment.toStep(rows, reason));
    }

    /** Lets {@code choice} place the stars that have family partitions; the others stay on the server. */
    private List<Step> placed(List<Star> stars, BiFunction<Shipment, Double, Step> choice) {
        return inOrder(
                stars,
                (star, rows) -> Optional.of(star)
                        .filter(whole -> whole.patterns().stream().allMatch(pattern -> isInFamilies(pattern, false)))
                        .flatMap(whole -> familyShipment(whole, false))
                        .map(shipment -> choice.apply(shipment, rows))
                        .orElseGet(() -> onServer(
                                star, rows, "a lone pattern, or a star that pruning left without a partition")));
    }

    private List<Step> inOrder(List<Star> parts, BiFunction<Star, Double, Step> placement) {
        StarOrder order = StarOrder.smallestFirst(parts, input, cardinalities::of);
        return IntStream.range(0, parts.size())
                .mapToObj(i -> placement.apply(order.stars().get(i), order.rowsAfter(i)))
                .toList();
    }

    private boolean isInFamilies(Triple pattern, boolean typed) {
        Catalog catalog = cardinalities.catalog();
        if (typed
                && pattern.getPredicate().equals(RDF.Nodes.type)
                && catalog.classIndex(pattern.getObject()) == PartitionKey.UNTYPED) {
            return false;
        }
        return pattern.getPredicate().isConcrete()
                && catalog.keepsPredicate(catalog.predicateIndex(pattern.getPredicate()));
    }

    private Optional<Shipment> familyShipment(Star star, boolean typed) {
        if (star.patterns().size() < 2) return Optional.empty();
        PartitionKey key = cardinalities.catalog().partitionOf(star.patterns()).orElseThrow();
        List<PartitionKey> families =
                cardinalities.catalog().grouping().partitionsFor(typed ? key : key.typed(PartitionKey.UNTYPED));
        return families.size() > MAX_FAMILIES
                ? Optional.empty()
                : Optional.of(Shipment.of(star, families, cardinalities, client.cached()));
    }

    private static Step onServer(Star star, double rows, String reason) {
        return new Step(star, Site.SERVER, List.of(), rows, 0, reason);
    }
}
