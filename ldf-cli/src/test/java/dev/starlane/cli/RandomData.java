package dev.starlane.cli;

import dev.starlane.store.StoreBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Seeded graphs and queries over one small vocabulary, so that random patterns do join. */
final class RandomData {
    static final String PREFIX = "PREFIX : <http://e/> ";
    private static final List<String> LITERALS = List.of(
            "1",
            "2",
            "3",
            "\"a\"",
            "\"\"",
            "\"a\"@en",
            "\"a\"@en-GB",
            "\"q\\\"; [x]\\n\\u0000\"",
            "\"é😀\"",
            "\"x\"^^:unit");
    private static final String REIFIES = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#reifies>";
    private static final List<String> VARIABLES = List.of("?a", "?b", "?c", "?d", "?e");

    private final Random random;

    /** Whether data and queries have triple terms and base directions. */
    private final boolean rdf12;

    RandomData(long seed) {
        this(seed, false);
    }

    RandomData(long seed, boolean rdf12) {
        this.random = new Random(seed);
        this.rdf12 = rdf12;
    }

    /** A dataset in TriG, with a default graph and two named ones that overlap it. */
    String dataset() {
        return PREFIX + "{" + triples(40 + random.nextInt(80)) + "} :n0 {" + triples(25) + "} :g {" + triples(15) + "}";
    }

    /** Thresholds that prune anything from nothing to nearly everything. */
    StoreBuilder randomlyPruned() {
        return StoreBuilder.create()
                .minPredicateShare(pick(0.0, 0.05, 0.15))
                .maxPredicateShare(pick(0.2, 1.0, 1.0))
                .minClassShare(pick(0.0, 0.0, 0.04))
                .maxClassShare(pick(0.05, 1.0))
                .coreSubjectShare(pick(0.0, 0.1, 0.3))
                .maxPartitionShare(pick(0.05, 0.3, 1.0))
                .grouping(random.nextInt(4) > 0)
                .materialize(random.nextInt(4) == 0);
    }

    /** A query of one basic graph pattern, of up to three stars. */
    String patternQuery() {
        List<String> patterns = new ArrayList<>();
        for (int stars = 1 + random.nextInt(3); stars > 0; stars--) {
            String subject = pick(variable(), variable(), variable(), variable(), variable(), "_:s", constant());
            for (int edges = 1 + random.nextInt(3); edges > 0 && patterns.size() < 5; edges--) {
                patterns.add(pattern(subject));
            }
        }
        return PREFIX + "SELECT " + pick("*", "*", "?a ?b", "?c", "DISTINCT ?a ?d") + " { "
                + String.join(" . ", patterns) + " }";
    }

    /** A query that nests the operators of the algebra at random, well designed or not. */
    String algebraQuery() {
        return PREFIX
                + switch (random.nextInt(6)) {
                    case 0 ->
                        "SELECT ?a (COUNT(*) AS ?n) (COUNT(DISTINCT ?b) AS ?m) (COUNT(?c) AS ?k) { { " + group(2)
                                + " } UNION { BIND(0 AS ?z) } } GROUP BY ?a";
                    case 1 -> "SELECT DISTINCT ?b ?c { " + group(2) + " }";
                    default -> "SELECT ?a ?b ?c ?d ?e { " + group(3) + " }";
                };
    }

    private String group(int depth) {
        if (depth == 0) return pattern(variable()) + (random.nextInt(3) == 0 ? " . " + pattern(variable()) : "") + " .";
        String left = group(random.nextInt(depth));
        String right = "{ " + group(depth - 1) + " }";
        return switch (random.nextInt(14)) {
            case 0, 1 -> left + " OPTIONAL " + right;
            case 2 -> left + " OPTIONAL { " + right + " FILTER(" + condition() + ") }";
            case 3 -> "{ " + left + " } UNION " + right;
            case 4 -> left + " MINUS " + right;
            case 5, 6 -> "{ " + left + " } " + right;
            case 7 -> right + " FILTER(" + condition() + ")";
            case 8 ->
                right + pick(" FILTER EXISTS { ", " FILTER NOT EXISTS { ") + group(0)
                        + pick("", " FILTER(" + condition() + ")", " OPTIONAL { " + group(0) + " }") + " }";
            case 9 ->
                right + " VALUES (?a ?c) { (" + node() + " UNDEF) (UNDEF " + constant() + ") (" + node() + " " + node()
                        + ") (:n1 UNDEF) }";
            case 10 -> left + " { SELECT " + pick("", "DISTINCT ") + pick("?a ?b ", "?c ", "?b ?e ") + right + " }";
            case 11 -> left + " GRAPH " + pick(":g", ":absent", variable(), "?g") + " " + right;
            case 12 ->
                left + " { " + pick(variable(), variable(), node()) + " " + path() + " "
                        + pick(variable(), variable(), node()) + " }";
            default ->
                left + " { { SELECT ?a ?b " + right + " } BIND(" + pick("?a", "COALESCE(?b, ?d, 1)", "?b + 1")
                        + " AS ?c) }";
        };
    }

    String path() {
        String first = predicate();
        String second = predicate();
        return pick(
                first + "+",
                first + "*",
                first + "?",
                "^" + first,
                first + "/" + second,
                first + "|" + second,
                "(" + first + "|^" + second + ")+",
                first + "/" + second + "*",
                "!(" + first + "|^" + second + ")");
    }

    private String condition() {
        String variable = variable();
        if (rdf12 && random.nextBoolean()) {
            return pick(
                    "isTRIPLE(" + variable + ")",
                    "!isIRI(" + variable + ") && !isBlank(" + variable + ") && !isLiteral(" + variable + ")",
                    "isIRI(" + variable + ")",
                    "SUBJECT(" + variable + ") = " + pick(variable(), node()),
                    "OBJECT(" + variable + ") != " + pick(variable(), "1"),
                    variable + " = " + pick(variable(), tripleTerm(this::node)),
                    variable + " IN ("
                            + Stream.generate(() -> tripleTerm(this::node))
                                    .limit(6)
                                    .collect(Collectors.joining(", ")) + ")",
                    "isLiteral(" + variable + ") && hasLANG(" + variable + ") && LANGDIR(" + variable + ") != 'rtl'");
        }
        return pick(
                "BOUND(" + variable + ")",
                "!BOUND(" + variable + ")",
                variable + " != " + variable(),
                variable + " < 3",
                "isIRI(" + variable + ") && " + variable() + " != " + node(),
                "isBlank(" + variable + ") || LANG(" + variable() + ") = 'en'",
                variable + " IN (" + node() + ", 2, :n2)",
                "!isBlank(" + variable + ") && REGEX(STR(" + variable + "), '[12a]$')");
    }

    String pattern(String subject) {
        if (rdf12 && random.nextInt(3) == 0) {
            return switch (random.nextInt(8)) {
                case 0 ->
                    "<< " + parts() + pick("", subject.matches("[?_:].*") ? " ~ " + subject : "") + " >> " + predicate()
                            + " " + variable();
                case 1 ->
                    subject + " " + predicate() + " " + variable() + " {| " + predicate() + " " + variable() + " |}";
                case 2 -> subject + " " + variable() + " <<( " + parts() + " )>>";
                default -> subject + " " + pick(predicate(), predicate(), REIFIES) + " <<( " + parts() + " )>>";
            };
        }
        return switch (random.nextInt(12)) {
            case 0 -> subject + " " + variable() + " " + pick(variable(), variable(), constant());
            case 1, 2 -> subject + " a " + pick(":C0", ":C0", ":C1", ":C2", variable());
            case 3 -> subject + " " + pick(predicate(), predicate(), predicate(), ":absent") + " " + constant();
            default -> subject + " " + predicate() + " " + variable();
        };
    }

    /** A triple pattern to go inside a triple term. */
    private String parts() {
        return pick(variable(), variable(), variable(), node(), "[]") + " " + pick(variable(), predicate(), predicate())
                + " "
                + (random.nextInt(8) == 0
                        ? "<<( " + parts() + " )>>"
                        : pick(variable(), variable(), variable(), variable(), "[]", node(), literal()));
    }

    private String tripleTerm(Supplier<String> subjects) {
        String object = random.nextInt(5) == 0
                ? tripleTerm(subjects)
                : pick(subjects.get(), subjects.get(), literal(), pick("1", "1.0"));
        return "<<( " + subjects.get() + " " + predicate() + " " + object + " )>>";
    }

    private String triples(int count) {
        return Stream.generate(() -> {
                    String subject = pick(
                            node(),
                            node(),
                            node(),
                            node(),
                            "_:b" + random.nextInt(3),
                            random.nextInt(4) == 0 ? predicate() : node());
                    if (rdf12 && random.nextInt(5) < 2) {
                        Supplier<String> resources = () -> pick(node(), node(), node(), "_:b" + random.nextInt(3));
                        String annotation =
                                pick("", "~ " + node()) + " {| " + predicate() + " " + resources.get() + " |}";
                        return subject + " "
                                + pick(
                                        predicate() + " " + tripleTerm(resources),
                                        REIFIES + " " + tripleTerm(resources),
                                        predicate() + " " + resources.get() + " " + annotation)
                                + " .\n";
                    }
                    if (random.nextInt(5) == 0) {
                        return subject + " a :C" + Math.min(random.nextInt(3), random.nextInt(4)) + " .\n";
                    }
                    return subject + " " + predicate() + " "
                            + pick(
                                    node(),
                                    node(),
                                    node(),
                                    "_:b" + random.nextInt(3),
                                    literal(),
                                    literal(),
                                    pick(subject, predicate()))
                            + " .\n";
                })
                .limit(count)
                .collect(Collectors.joining());
    }

    private String constant() {
        return pick(node(), node(), node(), literal(), ":absent");
    }

    String node() {
        return ":n" + random.nextInt(9);
    }

    String predicate() {
        return ":p" + Math.min(random.nextInt(5), random.nextInt(6));
    }

    private String literal() {
        return rdf12 && random.nextInt(4) == 0
                ? pick("\"a\"@en--ltr", "\"a\"@en--rtl", "\" )>>\"@en-GB--ltr")
                : pick(LITERALS);
    }

    private String variable() {
        return pick(VARIABLES);
    }

    int below(int bound) {
        return random.nextInt(bound);
    }

    String pick(List<String> options) {
        return options.get(random.nextInt(options.size()));
    }

    @SafeVarargs
    final <T> T pick(T... options) {
        return options[random.nextInt(options.length)];
    }
}
