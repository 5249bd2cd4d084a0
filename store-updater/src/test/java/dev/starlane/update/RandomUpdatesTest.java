package dev.starlane.update;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.store.StoreBuilder;
import dev.starlane.store.internal.Store;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.jena.query.Syntax;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.update.UpdateAction;
import org.apache.jena.update.UpdateFactory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Any series of updates gives what Jena makes of them, in the very files that a build of that would write. */
class RandomUpdatesTest {
    @TempDir
    Path directory;

    private static String graph(Random random) {
        return ":g" + random.nextInt(3);
    }

    private static String triple(Random random) {
        String object = switch (random.nextInt(6)) {
            case 0 -> "'text " + random.nextInt(3) + "'@en";
            case 1 -> "<<( " + triple(random) + " )>>";
            case 2 -> graph(random);
            default -> ":n" + random.nextInt(5);
        };
        return ":n" + random.nextInt(5) + (random.nextInt(4) == 0 ? " a " : " :n" + (3 + random.nextInt(4)) + " ")
                + object;
    }

    private static String quads(Random random, int most) {
        return Stream.generate(() -> random.nextBoolean()
                        ? triple(random) + " ."
                        : "GRAPH " + graph(random) + " { " + triple(random) + " }")
                .limit(random.nextInt(most))
                .collect(Collectors.joining("\n"));
    }

    private static String operation(Random random) {
        String place = random.nextInt(3) == 0 ? "DEFAULT" : "GRAPH " + graph(random);
        String predicate = ":n" + (3 + random.nextInt(4));
        return switch (random.nextInt(10)) {
            case 0, 1 -> "INSERT DATA { " + quads(random, 20) + " }";
            case 2, 3 -> "DELETE DATA { " + quads(random, 200) + " }";
            case 4 -> "DELETE WHERE { GRAPH ?g { ?s " + predicate + " ?o } }";
            case 5 ->
                "DELETE { ?s ?p ?o } INSERT { GRAPH " + graph(random) + " { ?o ?p ?s } } WHERE { ?s " + predicate
                        // Jena would take a triple term for a subject.
                        + " [] ; ?p ?o FILTER (!isTRIPLE(?o)) }";
            case 6 ->
                "WITH " + graph(random) + " DELETE { ?s ?p ?o } INSERT { ?s :new ?g } WHERE { ?s ?p ?o GRAPH ?g { ?o "
                        + predicate + " [] } }";
            case 7 -> "CLEAR SILENT " + place;
            default -> List.of("ADD", "COPY", "MOVE").get(random.nextInt(3)) + " DEFAULT TO " + place;
        };
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5, 6})
    void updatesGiveTheStoreThatABuildWould(int seed) {
        var random = new Random(seed);
        Supplier<StoreBuilder> builder = () -> StoreBuilder.create().minPredicateShare(seed % 2 * 0.1);
        DatasetGraph expected = Stores.parse(quads(random, 120));
        Path store = Stores.build(expected, builder.get(), directory.resolve("store"));
        for (int round = 0; round < 6; round++) {
            long before = expected.stream().count();
            StoreUpdater updater = StoreUpdater.of(store).memoryBytes(random.nextBoolean() ? 30_000 : 1 << 26);
            var log = new StringBuilder();
            for (int change = random.nextInt(3); change >= 0; change--) log.append(change(random, updater, expected));
            UpdateReport report = updater.apply();
            Stores.assertHolds(store, expected, log.toString());
            assertThat(report.added() - report.removed())
                    .isEqualTo(expected.stream().count() - before);
            // The version is a digest of every table and catalog, and so of the families.
            assertThat(Store.open(store).version())
                    .as("%s", log)
                    .isEqualTo(Store.versionAt(Stores.build(expected, builder.get(), directory.resolve("fresh")))
                            .orElseThrow());
        }
    }

    private static String change(Random random, StoreUpdater updater, DatasetGraph expected) {
        int kind = random.nextInt(5);
        String text = kind < 3 ? operation(random) + " ; " + operation(random) : quads(random, 60);
        if (kind < 3) {
            UpdateAction.execute(UpdateFactory.create(Stores.PREFIX + text, Syntax.syntaxARQ), expected);
            updater.sparql(Stores.PREFIX + text);
        } else if (kind == 3) {
            Stores.parse(text).stream().forEach(expected::add);
            updater.add("new.trig", Stores.bytes(Stores.PREFIX + text));
        } else {
            Stores.parse(text).stream().forEach(expected::delete);
            updater.remove("old.trig", Stores.bytes(Stores.PREFIX + text));
        }
        return kind + ": " + text + "\n";
    }
}
