package dev.starlane.experiments.internal.data;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.starlane.hdt.internal.AtomicFiles;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.regex.Pattern;

/** Writes workloads for a generated graph: {@code basic}, {@code heavy} and {@code stress-0} to {@code stress-4}. */
public final class QueryGenerator {
    static final String PREFIX = "PREFIX : <" + GraphGenerator.BASE + ">\n";

    private static final int STRESS_WORKLOADS = 5;
    private static final int STRESS_QUERIES = 40;
    private static final Pattern PLACE = Pattern.compile("%(\\w+)");

    /** Stars, linear paths, snowflakes and complex queries, each named by its shape's initial. */
    private static final Map<String, String> SHAPES = Map.ofEntries(
            Map.entry("S1", "?u :city %city ; :name ?n ; :age ?a ; :email ?e"),
            Map.entry("S2", "?p :tag %tag ; a %Category ; :title ?t ; :price ?c"),
            Map.entry("S3", "?r :about %product ; :rating ?x ; :day ?d ; :author ?u"),
            Map.entry("L1", "%user :follows ?u . ?u :likes ?p . ?p :maker ?m"),
            Map.entry("L2", "?p :maker %maker . ?r :about ?p . ?r :author ?u"),
            Map.entry("L3", "?u :likes %product . ?u :city ?c . ?c :country ?k"),
            Map.entry("F1", "?p :maker %maker ; :title ?t ; :description ?d . ?r :about ?p ; :rating ?x ; :summary ?s"),
            Map.entry("F2", "?u :city %city ; a %Role ; :email ?e ; :likes ?p . ?p :title ?t ; :price ?c"),
            Map.entry(
                    "C1",
                    "?p :tag %tag ; :price ?c . ?r :about ?p ; :rating 5 ; :author ?u . ?u :name ?n ; :city ?w . ?w :country ?k"),
            Map.entry(
                    "C2",
                    "?a :city %city ; :age ?x ; :follows ?b . ?b :email ?e ; :city ?w . ?w :country %country . ?r :author ?b ; :about ?p"));

    private static final Map<String, String> HEAVY = Map.of(
            "all_reviews", "SELECT * { ?r :about ?p ; :author ?u ; :rating ?x }",
            "mutual", "SELECT ?a ?b { ?a :follows ?b . ?b :follows ?a }",
            "by_country", "SELECT ?k (COUNT(*) AS ?n) { ?r :author ?u . ?u :city ?c . ?c :country ?k } GROUP BY ?k",
            "optional", "SELECT * { ?u a :Role1 ; :name ?n OPTIONAL { ?u :email ?e } OPTIONAL { ?u :age ?a } }",
            "unreviewed", "SELECT ?p { ?p :title ?t FILTER NOT EXISTS { ?r :about ?p } }");

    private final Map<String, Integer> choices;
    private final SplittableRandom random;

    public QueryGenerator(GraphGenerator graph, long seed) {
        this.random = new SplittableRandom(seed);
        this.choices = Map.of(
                "user", graph.users,
                "product", graph.products,
                "city", graph.cities,
                "tag", graph.tags,
                "maker", graph.makers,
                "country", GraphGenerator.COUNTRIES,
                "Category", GraphGenerator.CATEGORIES,
                "Role", GraphGenerator.ROLES);
    }

    /** Writes a folder of queries for each workload. */
    public void write(Path directory) {
        List<String> shapes = SHAPES.keySet().stream().sorted().toList();
        HEAVY.forEach((name, query) -> write(directory.resolve("heavy"), name, query));
        shapes.forEach(shape -> write(directory.resolve("basic"), shape, instance(shape)));
        for (int workload = 0; workload < STRESS_WORKLOADS; workload++) {
            for (int number = 0; number < STRESS_QUERIES; number++) {
                String shape = shapes.get(random.nextInt(shapes.size()));
                String name = String.format(Locale.ROOT, "q%02d-%s", number, shape);
                write(directory.resolve("stress-" + workload), name, instance(shape));
            }
        }
    }

    private String instance(String shape) {
        return PLACE.matcher("SELECT * { " + SHAPES.get(shape) + " }")
                .replaceAll(
                        place -> ":" + place.group(1) + random.nextInt(requireNonNull(choices.get(place.group(1)))));
    }

    private static void write(Path folder, String name, String query) {
        AtomicFiles.write(folder.resolve(name + ".rq"), out -> out.write((PREFIX + query + "\n").getBytes(UTF_8)));
    }
}
