package dev.starlane.cli;

import dev.starlane.hdt.internal.Terms;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.exec.QueryExec;
import org.apache.jena.sparql.exec.RowSet;

/** A small made-up dataset with queries, and Jena's answers to them. */
final class Library {
    static final List<String> QUERIES = Stream.of(
                    "SELECT * { ?s ?p ?o FILTER(?p != :review && ?p != :stars) }",
                    "SELECT * { ?b :by ?a ; :year 1907 . ?a :name ?n }",
                    "SELECT * { ?b :by ?a ; :title ?t . ?a :bornIn :town3 OPTIONAL { ?b :sequel ?c } }",
                    "SELECT * { ?b :sequel ?c . ?c :title ?t . ?b :year ?y }",
                    "SELECT ?b ?stars { ?b :year 1903 ; :review [ :stars ?stars ] }",
                    "SELECT * { ?a :admires ?a }",
                    "SELECT * { ?b :title \"Book \\\"12\\\"\\n(\u00e9; \u4e16)\"@en-GB }",
                    "SELECT * { :book12 :title ?t . ?other :title ?t }",
                    "SELECT * { :book1 :title ?t . ?t :name ?n }",
                    "SELECT * { ?b :year 1 . ?b :by ?a }")
            .map(query -> "PREFIX : <http://e/> " + query)
            .toList();

    private Library() {}

    static String turtle() {
        var text = new StringBuilder("@prefix : <http://e/> .\n");
        for (int i = 0; i < 60; i++) {
            text.append(":author%d :name \"Author %1$d \ud83d\ude00\" ; :bornIn :town%d ; :admires :author%d .\n"
                    .formatted(i, i % 7, i * i % 60));
        }
        for (int i = 0; i < 400; i++) {
            text.append(
                    ":book%d :by :author%d ; :year %d ; :title \"Book \\\"%d\\\"\\n(\u00e9; \u4e16)\"@en-GB ; :review [ :stars %d ] .\n"
                            .formatted(i, i % 60, 1900 + i % 11, i % 350, i % 5));
            if (i % 3 == 0) text.append(":book%d :sequel :book%d .\n".formatted(i, i + 1));
        }
        return text.toString();
    }

    /** Each row as text, in order. */
    static List<String> rows(RowSet rows) {
        List<String> texts = new ArrayList<>();
        rows.forEachRemaining(row -> texts.add(row.varsMentioned().stream()
                .map(variable -> variable + "=" + Terms.text(row.get(variable)))
                .sorted()
                .toList()
                .toString()));
        return texts.stream().sorted().toList();
    }

    static List<String> answer(DatasetGraph data, String query) {
        try (QueryExec run = QueryExec.dataset(data).query(query).build()) {
            return rows(run.select());
        }
    }
}
