package dev.starlane.cli;

import dev.starlane.cli.RandomAnalytics.Generated;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Seeded quads over few terms, and queries in which GRAPH meets every other operator. */
final class RandomQuads {
    static final int GRAPHS = 5;

    private static final List<String> VARIABLES = List.of("?a", "?b", "?c", "?g", "?h");

    private final Random random;
    private int fresh;

    RandomQuads(long seed) {
        this.random = new Random(seed);
    }

    /** TriG, in which graphs share triples and blank nodes, and their names are subjects and objects too. */
    String dataset(boolean withDefaultGraph) {
        var text = new StringBuilder(withDefaultGraph ? triples(6) : "");
        for (int graph = 0; graph < GRAPHS; graph++) {
            text.append(graph == GRAPHS - 1 ? "_:x" : ":g" + graph)
                    .append(" { ")
                    .append(triples(1 + random.nextInt(9)))
                    .append("}\n");
        }
        return text.toString();
    }

    private String triples(int count) {
        return IntStream.range(0, count)
                .mapToObj(i -> pick(resource(), resource(), resource(), "_:x") + " " + predicate() + " "
                        + pick(resource(), resource(), resource(), "_:x", "1") + " . ")
                .collect(Collectors.joining());
    }

    private String resource() {
        return pick(":n0", ":n1", ":n2", ":g0", ":g1");
    }

    private String predicate() {
        return pick(":p", ":p", ":q");
    }

    /** One of the graphs' names, or now and then none. */
    String graphName() {
        return ":g" + random.nextInt(GRAPHS);
    }

    Generated query(String from) {
        return select(from, random.nextBoolean() ? graph(2) : graph(1) + element(1) + pick("", graph(0)));
    }

    Generated defaultGraphQuery(String from) {
        return select(from, pattern() + group(1));
    }

    private Generated select(String from, String body) {
        String variable = variable();
        return Generated.plain(Clients.PREFIX
                + switch (random.nextInt(6)) {
                    case 0 -> "SELECT DISTINCT " + variable + " ?g " + from + " { " + body + " }";
                    case 1 ->
                        "SELECT ?g (COUNT(*) AS ?n) " + from + " { " + body + " } GROUP BY ?g HAVING (COUNT(*) > 0)";
                    case 2 -> "SELECT (COUNT(" + variable + ") AS ?n) " + from + " { " + body + " }";
                    default -> "SELECT ?a ?b ?c ?g ?h ?k " + from + " { " + body + " }";
                });
    }

    private String graph(int depth) {
        return "GRAPH " + pick("?g", "?g", "?g", "?h", "?a", graphName()) + group(depth);
    }

    private String group(int depth) {
        return IntStream.range(0, random.nextInt(8) == 0 ? 0 : 1 + random.nextInt(2 + Math.min(1, depth)))
                .mapToObj(i -> element(depth))
                .collect(Collectors.joining(" ", " { ", " } "));
    }

    private String element(int depth) {
        return switch (random.nextInt(depth == 0 ? 6 : 14)) {
            case 0, 1, 2 -> pattern();
            case 3 -> path();
            case 4 ->
                "FILTER("
                        + pick(
                                "BOUND(" + variable() + ")",
                                "!BOUND(" + variable() + ")",
                                variable() + " != " + term(),
                                variable() + " = " + term())
                        + ") ";
            case 5 ->
                random.nextBoolean()
                        ? "VALUES " + variable() + " { " + resource() + " :g2 UNDEF } "
                        : "{ BIND(" + resource() + " AS " + variable() + ") } ";
            case 6, 7 -> graph(depth - 1);
            // Jena drops the row if an OPTIONAL has nothing but a filter that fails.
            case 8 ->
                "OPTIONAL { " + pick(pattern(), pattern(), graph(0), subquery(0)) + pick("", element(depth - 1)) + "} ";
            case 9 -> group(depth - 1) + "UNION" + group(depth - 1);
            case 10 -> "MINUS" + group(depth - 1);
            // Engines differ in what EXISTS substitutes into nested groups, so it gets none.
            case 11 ->
                "FILTER " + pick("", "NOT ") + "EXISTS { "
                        + pick(pattern(), "GRAPH " + pick("?g", "?h") + " { " + pattern() + "} ") + "} ";
            case 12 -> "{ " + pattern() + "BIND(" + variable() + " AS ?k) } ";
            default -> subquery(depth - 1);
        };
    }

    private String subquery(int depth) {
        String variable = variable();
        return "{ SELECT "
                + switch (random.nextInt(4)) {
                    case 0 -> "DISTINCT " + variable + group(depth);
                    case 1 -> "(COUNT(*) AS ?k)" + group(depth).replace("?k", "?k" + fresh++);
                    case 2 ->
                        variable + " (COUNT(*) AS ?k)" + group(depth).replace("?k", "?k" + fresh++) + "GROUP BY "
                                + variable + " HAVING (COUNT(*) > 0)";
                    default ->
                        variable + " { " + variable + " " + predicate() + " " + term() + " FILTER(isIRI(" + variable
                                + ")) } ORDER BY " + variable + " LIMIT 1";
                }
                + " } ";
    }

    private String pattern() {
        return term() + " " + pick(predicate(), predicate(), "?p" + fresh++) + " " + term() + " . ";
    }

    /** It is a group of its own, or Jena would give it the bindings of the patterns before it as constants. */
    private String path() {
        return "{ " + term() + " " + pick(":p+", ":p*", ":q?", "(:p|^:q)+", "(:p*/:q)+", "^:p+", "(!:q)+", ":p/:q")
                + " " + term() + " } ";
    }

    private String term() {
        return random.nextInt(5) == 0 ? resource() : variable();
    }

    private String variable() {
        return VARIABLES.get(Math.min(random.nextInt(VARIABLES.size()), random.nextInt(VARIABLES.size() + 2)));
    }

    private String pick(String... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
