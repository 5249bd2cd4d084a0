package dev.starlane.experiments.internal.data;

import it.unimi.dsi.fastutil.HashCommon;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;

/** Claims that cite each other, each in a named graph of five quads, one of which is about the graph itself. */
public final class QuadGenerator {
    private static final String BASE = "http://example.org/claims/";
    private static final int QUADS_PER_GRAPH = 5;
    private static final int TOPICS = 1000;

    private final int graphs;
    private final long seed;

    /** A dataset of about this many quads. */
    public QuadGenerator(long quads, long seed) {
        this.graphs = Math.toIntExact(quads / QUADS_PER_GRAPH);
        this.seed = seed;
    }

    /** Writes N-Quads, or without the graphs' names N-Triples. */
    public void write(OutputStream out, boolean named) throws IOException {
        Statements.write(out, graphs, (text, number) -> {
            String graph = iri("graph" + number);
            String end = named ? " " + graph + " .\n" : " .\n";
            String claim = iri("claim" + number) + " ";
            text.append(claim)
                    .append(iri("cites"))
                    .append(' ')
                    .append(iri("claim" + cited(number)))
                    .append(end);
            text.append(claim)
                    .append(iri("topic"))
                    .append(' ')
                    .append(iri("topic" + number % TOPICS))
                    .append(end);
            text.append(claim)
                    .append(iri("text"))
                    .append(" \"Claim ")
                    .append(number)
                    .append('"')
                    .append(end);
            text.append(claim)
                    .append(iri("year"))
                    .append(" \"")
                    .append(1950 + number % 70)
                    .append('"')
                    .append(end);
            text.append(graph)
                    .append(' ')
                    .append(iri("author"))
                    .append(' ')
                    .append(iri("person" + number / 20))
                    .append(end);
        });
    }

    private static String iri(String name) {
        return "<" + BASE + name + ">";
    }

    private int cited(int claim) {
        return Math.floorMod(HashCommon.murmurHash3(seed + claim), graphs);
    }

    /** A lookup and two joins, across the graphs if they are named. Their answers follow from how the data is made. */
    public QuerySet queries(boolean named) throws IOException {
        int claim = graphs / 2;
        String select = "PREFIX : <" + BASE + "> SELECT ";
        String first = named ? "GRAPH ?g " : "";
        String second = named ? " GRAPH ?h " : " ";
        return new QuerySet(
                "graphs",
                List.of(
                        BenchQuery.known(
                                "lookup",
                                select + "?t { " + first + "{ :claim" + claim + " :text ?t } }",
                                "?t",
                                "'Claim " + claim + "'"),
                        BenchQuery.known(
                                "citation",
                                select + "?t { " + first + "{ :claim" + claim + " :cites ?c }" + second
                                        + "{ ?c :text ?t ; :year ?y } }",
                                "?t",
                                "'Claim " + cited(claim) + "'"),
                        BenchQuery.known(
                                "join",
                                select + "(COUNT(*) AS ?n) { " + first + "{ ?a :cites ?b }" + second
                                        + "{ ?b :topic ?t } }",
                                "?n",
                                graphs)));
    }
}
