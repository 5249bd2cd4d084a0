package dev.starlane.workload.internal.method;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.Progress;
import dev.starlane.family.internal.Workload;
import dev.starlane.family.internal.WorkloadReader;
import dev.starlane.rdf.internal.ReadOptions;
import dev.starlane.shard.internal.Feature;
import dev.starlane.store.StoreBuilder;
import dev.starlane.store.internal.Store;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The examples in the papers, from their queries' text. */
class WorkedExamplesTest {
    private static final String PREFIX = "PREFIX : <a:> ";

    @TempDir
    Path directory;

    private FeatureTable table(String data, String... patterns) throws IOException {
        StoreBuilder.create()
                .input("data.ttl", new ByteArrayInputStream((PREFIX + data).getBytes(UTF_8)))
                .build(directory.resolve("store"));
        Path log = Files.write(
                directory.resolve("log"),
                Stream.of(patterns)
                        .map(pattern -> PREFIX + "SELECT * { " + pattern + " }")
                        .toList());
        Workload workload = WorkloadReader.read(List.of(log), ReadOptions.DEFAULTS, Progress.NONE);
        return new FeatureTable(
                new Job(SourceData.of(Store.open(directory.resolve("store"))), 3, workload, Linkage.SINGLE, false, 1),
                true,
                Set.of());
    }

    /** 3DFed deliverable 5.3, listing 1 and figure 2. */
    @Test
    void theEightQueriesCoOccurAsInTheTable() throws IOException {
        FeatureTable table = table(
                ":s :p1 1; :p2 2; :p3 3; :p4 4 .",
                "?s :p1 ?a; :p3 ?b",
                "?s :p1 ?o . ?o :p3 ?b",
                "?a :p1 ?o . ?b :p3 ?o",
                "?o :p1 ?s . ?s :p3 ?b",
                "?s :p1 ?a; :p2 ?b",
                "?s :p1 ?o . ?o :p2 ?b",
                "?a :p1 ?o . ?b :p2 ?o",
                "?s :p1 ?o; :p2 ?o; :p3 ?o; :p4 ?o");
        assertThat(new CoOccurrence(table.shapes()).edges())
                .extracting(edge -> new TreeSet<>(
                                List.of(edge.first().toString(), edge.second().toString())) + " " + edge.weight())
                .startsWith("[a:p1, a:p3] 5", "[a:p1, a:p2] 4")
                .containsExactlyInAnyOrder(
                        "[a:p1, a:p3] 5",
                        "[a:p1, a:p2] 4",
                        "[a:p1, a:p4] 1",
                        "[a:p2, a:p3] 1",
                        "[a:p2, a:p4] 1",
                        "[a:p3, a:p4] 1");
    }

    /** Priyadarshi's thesis, tables 3.1 and 4.2: LUBM's queries 7 and 9, and 2 and 8. */
    @Test
    void lubmQueriesAreAsFarApartAsInTheThesis() throws IOException {
        String teachers = IntStream.range(0, 30)
                .mapToObj(i -> ":t" + i + " :teacherOf :c" + i + "; :subOrganizationOf :u" + i + " .")
                .collect(Collectors.joining());
        List<Set<Feature>> queries = table(
                        teachers
                                + ":s a :Student, :Course, :Faculty, :Graduate, :University, :Department; :takesCourse :c; :advisor :t; :memberOf :d; :degreeFrom :u; :email 'e' .",
                        "?x a :Student . ?y a :Course . ?x :takesCourse ?y . :t0 :teacherOf ?y",
                        "?x a :Student . ?y a :Faculty . ?z a :Course . ?x :advisor ?y . ?y :teacherOf ?z . ?x :takesCourse ?z",
                        "?x a :Graduate . ?y a :University . ?z a :Department . ?x :memberOf ?z . ?z :subOrganizationOf ?y . ?x :degreeFrom ?y",
                        "?x a :Student . ?y a :Department . ?x :memberOf ?y . ?y :subOrganizationOf :u0 . ?x :email ?z")
                .shapes()
                .stream()
                .map(FeatureTable.Shape::features)
                .toList();
        assertThat(queries).extracting(Set::size).containsExactly(4, 6, 6, 5);
        assertThat(Agglomeration.jaccardDistance(queries.get(0), queries.get(1)))
                .isBetween(0.33, 0.334);
        assertThat(Agglomeration.jaccardDistance(queries.get(2), queries.get(3)))
                .isEqualTo(0.625);
    }

    @Test
    void markovClusteringPartsGroupsThatOneQueryLinks() throws IOException {
        FeatureTable table = table(
                ":s :a 1; :b 1; :c 1; :x 1; :y 1; :z 1 .",
                "?s :a ?i; :b ?j; :c ?k",
                "?t :a ?i; :b ?j; :c ?k",
                "?s :x ?i; :y ?j; :z ?k",
                "?t :x ?i; :y ?j; :z ?k",
                "?s :c ?i; :x ?j");
        assertThat(MarkovMethod.clusters(new CoOccurrence(table.shapes())))
                .extracting(Object::toString)
                .containsExactly("[a:a, a:b, a:c]", "[a:x, a:y, a:z]");
    }

    /** The distances along the chain are 0.4, 0.57 and 0.67; the third set is 0.75 from the first. */
    @Test
    void singleLinkageFollowsAChainThatCompleteLinkageBreaks() {
        List<Set<Integer>> sets =
                List.of(Set.of(1, 2, 3, 4), Set.of(2, 3, 4, 5), Set.of(3, 4, 5, 6, 7, 8), Set.of(6, 7, 8, 9, 10, 11));
        assertThat(Agglomeration.clusters(sets, Linkage.SINGLE, 2)).hasToString("[[0, 1, 2], [3]]");
        assertThat(Agglomeration.clusters(sets, Linkage.COMPLETE, 2)).hasToString("[[0, 1], [2, 3]]");
        assertThat(Agglomeration.clusters(sets, Linkage.AVERAGE, 2)).hasToString("[[0, 1, 2], [3]]");
    }
}
