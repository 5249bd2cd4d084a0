package dev.starlane.experiments;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.experiments.internal.process.Child;
import dev.starlane.experiments.internal.process.WorkDirectory;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.jena.fuseki.main.FusekiServer;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.DatasetGraphFactory;
import org.apache.jena.sparql.exec.QueryExec;
import org.apache.jena.sparql.exec.RowSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Shards, exported as N-Triples, answer the printed federated query on another system. */
class ShardsOnFusekiTest {
    @TempDir
    Path directory;

    @Test
    void fusekiAnswersAsOnTheWholeGraph() throws IOException {
        String text = IntStream.range(0, 30)
                .mapToObj(i -> "<a:s" + i + "> <a:p> <a:o" + i % 20 + "> .\n<a:o" + i + "> <a:q> \"" + i + "\" .\n")
                .collect(Collectors.joining());
        Path data = Files.writeString(directory.resolve("data.nt"), text);
        Path query =
                Files.writeString(directory.resolve("q.rq"), "SELECT * { ?s <a:p> ?o . ?t <a:p> ?o . ?o <a:q> ?n }");
        List<DatasetGraph> shards = List.of(DatasetGraphFactory.createTxnMem(), DatasetGraphFactory.createTxnMem());
        FusekiServer fuseki = FusekiServer.create()
                .loopback(true)
                .port(0)
                .add("/0", shards.get(0))
                .add("/1", shards.get(1))
                .add("/empty", DatasetGraphFactory.empty())
                .build()
                .start();
        try (var work = new WorkDirectory(directory.resolve("work"), new PrintWriter(Writer.nullWriter()))) {
            String root = "http://127.0.0.1:" + fuseki.getHttpPort();
            Path out = directory.resolve("shards");
            work.run(work.ldf(
                    List.of(),
                    "shard",
                    data,
                    "--method",
                    "hash",
                    "--shards",
                    2,
                    "--workload",
                    query,
                    "--replicate",
                    5,
                    "--urls",
                    root + "/0," + root + "/1",
                    "--out",
                    out));
            for (int shard = 0; shard < 2; shard++) {
                RDFParser.fromString(
                                work.run(work.ldf(List.of(), "export", out.resolve("shard-" + shard), "--format", "nt"))
                                        .output(),
                                Lang.NTRIPLES)
                        .parse(shards.get(shard));
            }
            Path plan = work.log();
            Child.run(work.ldf(List.of(), "query", out, "-f", query, "--explain"), plan);
            String federated = Files.readString(plan).split("As a federated query:")[1];
            assertThat(federated).contains("SERVICE <" + root + "/1/sparql>");
            try (QueryExec remote =
                    QueryExec.service(root + "/empty/sparql").query(federated).build()) {
                assertThat(rows(remote.select()))
                        .hasSize(50)
                        .isEqualTo(rows(QueryExec.dataset(RDFParser.source(data).toDatasetGraph())
                                .query(Files.readString(query))
                                .select()));
            }
        } finally {
            fuseki.stop();
        }
    }

    private static List<String> rows(RowSet answer) {
        return answer.stream()
                .map(row -> Stream.of("s", "t", "o", "n").map(row::get).toList().toString())
                .sorted()
                .toList();
    }
}
