package dev.starlane.experiments.internal.data;

import com.github.luben.zstd.ZstdOutputStream;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.hdt.internal.Failures;
import it.unimi.dsi.fastutil.HashCommon;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.vocabulary.RDF;

/**
 * A shop's users, products and reviews, with skewed links and optional properties, and one distinct term for about ten
 * triples. Each resource depends on the seed and its own number alone, so nothing is kept in memory.
 */
public final class GraphGenerator {
    static final String BASE = "http://example.org/shop/";
    static final int COUNTRIES = 20;
    static final int CATEGORIES = 12;
    static final int ROLES = 3;

    private static final double TRIPLES_PER_USER = 22.2;
    private static final int FEWEST_TRIPLES = 2000;
    private static final String TYPE = "<" + RDF.uri + "type>";

    private final long seed;
    final int users;
    final int products;
    final int cities;
    final int tags;
    final int makers;

    /** A graph of about this many triples. */
    public GraphGenerator(long triples, long seed) {
        if (triples < FEWEST_TRIPLES || triples > Integer.MAX_VALUE) {
            throw Failures.badInput("A generated graph has from " + FEWEST_TRIPLES + " to 2 billion triples");
        }
        this.seed = seed;
        this.users = (int) (triples / TRIPLES_PER_USER);
        this.products = users / 4;
        this.cities = Math.max(COUNTRIES, users / 500);
        this.tags = Math.max(20, products / 200);
        this.makers = Math.max(5, products / 100);
    }

    /** Writes N-Triples, compressed if the name ends in {@code .zst}. */
    public void write(Path file) {
        AtomicFiles.write(file, plain -> {
            try (OutputStream out = file.toString().endsWith(".zst") ? new ZstdOutputStream(plain, 1) : plain) {
                write(out);
            }
        });
    }

    /** Writes N-Triples. */
    public void write(OutputStream out) throws IOException {
        Statements.write(out, cities, this::city);
        Statements.write(out, users, this::user);
        Statements.write(out, products, this::product);
        Statements.write(out, users / 2, this::review);
    }

    /** Counts over much of the graph. Their answers follow from how it is made. */
    public QuerySet wide() throws IOException {
        return new QuerySet(
                "wide",
                List.of(
                        count("users", "?u a ?role ; :name ?n", users),
                        count("reviews", "?r :rating ?stars", users / 2),
                        count("reviewed", "?r :about ?p . ?p :maker ?m", users / 2),
                        count("titles", "?p :title ?t FILTER STRSTARTS(?t, 'Product')", products)));
    }

    /** The same for a client to run on partitions, one of which has a seventh of the graph's subjects. */
    public QuerySet shipped() throws IOException {
        return new QuerySet(
                "shipped",
                List.of(
                        count("cities", "?c :country ?k ; :name ?n", cities),
                        count("products", "?p :title ?t ; :maker ?m", products)));
    }

    private static BenchQuery count(String name, String pattern, int answer) throws IOException {
        return BenchQuery.known(
                name, QueryGenerator.PREFIX + "SELECT (COUNT(*) AS ?count) { " + pattern + " }", "?count", answer);
    }

    /** Queries for the names of those whom one user follows. Their answers do not grow with the graph. */
    public QuerySet selective(String name, int count) throws IOException {
        var random = new SplittableRandom(seed + name.hashCode());
        List<BenchQuery> queries = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            int user = random.nextInt(users);
            // Jena can answer from these few resources, however large the graph is.
            var near = new StringBuilder();
            user(near, user);
            Matcher followed =
                    Pattern.compile("follows> <" + BASE + "user(\\d+)>").matcher(near.toString());
            while (followed.find()) user(near, Integer.parseInt(followed.group(1)));
            String text = QueryGenerator.PREFIX + "SELECT * { :user" + user + " :follows ?u . ?u :name ?n ; a ?role }";
            DatasetGraph graph =
                    RDFParser.fromString(near.toString(), Lang.NTRIPLES).toDatasetGraph();
            queries.add(BenchQuery.of("user" + user, text, Expected.of(text, graph)));
        }
        return new QuerySet(name, queries);
    }

    private void city(StringBuilder out, int number) {
        var city = new Described(out, "city", number);
        city.text("name", "City " + number);
        city.link("country", "country", number % COUNTRIES);
    }

    private void user(StringBuilder out, int number) {
        var user = new Described(out, "user", number);
        user.type("Role", ROLES);
        user.text("name", "Name " + user.random.nextInt(5000));
        if (user.has(0.5)) user.integer("age", 18 + user.random.nextInt(60));
        if (user.has(0.25)) user.text("email", "user" + number + "@example.org");
        if (user.has(0.6)) user.link("city", "city", user.skewed(cities));
        if (user.has(0.6)) user.links("follows", "user", users, 39);
        if (user.has(0.5)) user.links("likes", "product", products, 10);
    }

    private void product(StringBuilder out, int number) {
        var product = new Described(out, "product", number);
        product.type("Category", CATEGORIES);
        product.text("title", "Product " + Long.toString(product.random.nextLong(1L << 50), 36));
        product.link("maker", "maker", product.random.nextInt(makers));
        if (product.has(0.8)) product.integer("price", 1 + product.skewed(1000));
        if (product.has(0.9)) product.links("tag", "tag", tags, 6);
        if (product.has(0.3)) {
            product.statement("description")
                    .append("\"Größe ")
                    .append(product.random.nextLong())
                    .append(" \\\"neu\\\"\"@de .\n");
        }
    }

    private void review(StringBuilder out, int number) {
        var review = new Described(out, "review", number);
        review.link("author", "user", review.skewed(users));
        review.link("about", "product", review.skewed(products));
        review.integer("rating", 1 + review.random.nextInt(5));
        review.integer("day", review.random.nextInt(3650));
        if (review.has(0.5)) review.text("summary", "Summary " + review.skewed(20_000));
    }

    /** Writes the statements of one subject. */
    private final class Described {
        private final StringBuilder out;
        private final String subject;
        private final SplittableRandom random;

        Described(StringBuilder out, String kind, int number) {
            this.out = out;
            this.subject = "<" + BASE + kind + number + "> ";
            this.random = new SplittableRandom(HashCommon.murmurHash3(seed) + ((long) kind.hashCode() << 32) + number);
        }

        boolean has(double share) {
            return random.nextDouble() < share;
        }

        /** Low numbers are the popular ones. */
        int skewed(int bound) {
            double uniform = random.nextDouble();
            return (int) (uniform * uniform * bound);
        }

        StringBuilder statement(String predicate) {
            return out.append(subject).append("<" + BASE).append(predicate).append("> ");
        }

        void type(String kind, int count) {
            out.append(subject)
                    .append(TYPE + " <" + BASE)
                    .append(kind)
                    .append(skewed(count))
                    .append("> .\n");
        }

        void link(String predicate, String kind, int number) {
            statement(predicate).append("<" + BASE).append(kind).append(number).append("> .\n");
        }

        void links(String predicate, String kind, int bound, int most) {
            for (int left = 1 + random.nextInt(most); left > 0; left--) link(predicate, kind, skewed(bound));
        }

        void text(String predicate, String value) {
            statement(predicate).append('"').append(value).append("\" .\n");
        }

        void integer(String predicate, int value) {
            statement(predicate).append('"').append(value).append("\"^^<http://www.w3.org/2001/XMLSchema#integer> .\n");
        }
    }
}
