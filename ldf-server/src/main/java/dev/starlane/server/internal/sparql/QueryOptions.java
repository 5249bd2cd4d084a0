package dev.starlane.server.internal.sparql;

import dev.starlane.hdt.internal.Failures;
import dev.starlane.server.internal.Accepted;
import dev.starlane.server.internal.Parameters;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The parameters {@code format} and {@code timeout}, which the protocol lacks and most endpoints take. */
record QueryOptions(Parameters parameters, Accepted accepted) {
    private static final Pattern TIME = Pattern.compile("([0-9]{1,18}(?:\\.[0-9]{1,9})?)(s|ms)?");

    /** The media types that a short name stands for. At most one suits a form of query. */
    private static final Map<String, List<String>> FORMATS = Map.ofEntries(
            Map.entry("json", List.of("application/sparql-results+json", "application/ld+json")),
            Map.entry("xml", List.of("application/sparql-results+xml", "application/rdf+xml")),
            Map.entry("csv", List.of("text/csv")),
            Map.entry("tsv", List.of("text/tab-separated-values")),
            Map.entry("ttl", List.of("text/turtle")),
            Map.entry("turtle", List.of("text/turtle")),
            Map.entry("nt", List.of("application/n-triples")),
            Map.entry("ntriples", List.of("application/n-triples")),
            Map.entry("nq", List.of("application/n-quads")),
            Map.entry("nquads", List.of("application/n-quads")),
            Map.entry("trig", List.of("application/trig")),
            Map.entry("jsonld", List.of("application/ld+json")),
            Map.entry("rdfxml", List.of("application/rdf+xml")));

    /** The offer that {@code format} names, or else the one that the Accept header prefers. */
    String mediaType(List<String> offers) {
        List<String> formats = parameters.all("format").stream()
                .filter(format -> !format.isEmpty() && !format.equals("auto"))
                .toList();
        Optional<String> named = formats.stream()
                .flatMap(format -> mediaTypes(format).stream())
                .filter(offers::contains)
                .findFirst();
        if (named.isPresent()) return named.get();
        // Libraries add other endpoints' names for formats to every request, beside an Accept header that is right.
        if (formats.isEmpty() || offers.stream().anyMatch(offer -> accepted.named(offer) > 0)) {
            return accepted.choose(offers, offer -> offer);
        }
        String names = FORMATS.entrySet().stream()
                .filter(format -> !Collections.disjoint(format.getValue(), offers))
                .map(Map.Entry::getKey)
                .sorted()
                .collect(Collectors.joining(", "));
        throw Failures.badInput(
                "This query's answer has no format " + Parameters.quote(formats.get(0)) + "; choose from " + names);
    }

    private static List<String> mediaTypes(String format) {
        // A plus sign that was not escaped in the URL arrives as a space.
        String name = format.split(";", -1)[0].strip().toLowerCase(Locale.ROOT).replace(' ', '+');
        return FORMATS.getOrDefault(name.replaceAll("[-+]", ""), List.of(name));
    }

    /** The time that the query may take. A request can shorten the server's limit, and never lengthen it. */
    Duration timeout(Duration limit) {
        String text = parameters.get("timeout");
        if (text == null) return limit;
        Matcher time = TIME.matcher(text);
        if (!time.matches()) {
            throw Failures.badInput("The parameter 'timeout' must be seconds, such as 30 or 0.5, or end in ms, not "
                    + Parameters.quote(text));
        }
        long millis = new BigDecimal(time.group(1))
                .movePointRight("ms".equals(time.group(2)) ? 0 : 3)
                .min(BigDecimal.valueOf(limit.toMillis()))
                .setScale(0, RoundingMode.CEILING)
                .longValueExact();
        return millis == 0 ? limit : Duration.ofMillis(millis);
    }
}
