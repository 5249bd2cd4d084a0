package dev.starlane.experiments;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.starlane.experiments.internal.data.BenchQuery;
import dev.starlane.experiments.internal.process.Child;
import dev.starlane.experiments.internal.process.Cores;
import dev.starlane.experiments.internal.process.WorkDirectory;
import dev.starlane.experiments.internal.report.Results;
import dev.starlane.experiments.internal.report.Row;
import dev.starlane.experiments.internal.report.Summary;
import dev.starlane.experiments.internal.system.RunningServer;
import dev.starlane.family.internal.Catalog;
import dev.starlane.files.internal.SafeWrites;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.TermSource;
import dev.starlane.hdt.internal.TripleCursor;
import dev.starlane.protocol.internal.StaticExport;
import dev.starlane.protocol.internal.StaticIndex;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoredGraph;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLConnection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.jena.graph.Node;
import org.apache.jena.query.QueryFactory;
import org.apache.jena.riot.out.NodeFmtLib;
import org.apache.jena.shared.PrefixMapping;
import org.apache.jena.sparql.algebra.Algebra;

/** {@code update}: what a small change costs the publisher, a client with a full cache, and a static host. */
final class Updates implements Experiment {
    private static final String BUILD = "build from N-Triples";
    private static final String UPDATE = "update of 1,000 triples";
    private static final String COLD = "ship, empty cache";
    private static final String UNUSED = "ship, after unused predicates change";
    private static final String SUBJECTS = "ship, after 10 subjects change";
    private static final String EXPORT = "static export, after 10 subjects change";
    private static final List<String> HEAP = List.of("-Xmx2g");
    private static final int REPLACED_TRIPLES = 500;
    private static final int CHANGED_SUBJECTS = 10;
    private static final Pattern RECEIVED =
            Pattern.compile("(?m)^\\d+: \\d+ rows, \\d+ ms, \\d+ requests, (\\d+) bytes received");

    /** Gives each triple that it is joined with another object. */
    private static final String CHANGE = "DELETE { ?s ?p ?o } INSERT { ?s ?p ?new } WHERE { %s"
            + " BIND (IF(isIRI(?o), IRI(CONCAT(STR(?o), '-changed')), CONCAT(STR(?o), ' changed')) AS ?new) }";

    @Override
    public void measure(Lab lab, Results results) throws IOException {
        lab.stopServer();
        WorkDirectory work = lab.work;
        Path store = work.scratch().resolve("store");
        Child.Cost build = work.run(
                work.ldf(HEAP, "build", WorkDirectory.inMemory(lab.data().ntriples()), "--out", store));
        results.add(row(BUILD).put("seconds", build.seconds()));
        StoredGraph graph = Store.open(store).defaultGraph();
        var random = new SplittableRandom(lab.options.seed);
        results.add(row(UPDATE)
                .put(
                        "seconds",
                        replaceSome(work, store, graph.triples(), random).seconds()));

        List<BenchQuery> queries = lab.inputs().measured("stress-0").get(0).queries();
        Path folder = work.scratch();
        for (int i = 0; i < queries.size(); i++) {
            SafeWrites.create(folder.resolve(i + ".rq"), queries.get(i).text().getBytes(UTF_8));
        }
        Path cache = work.scratch();
        results.add(ship(lab, COLD, store, folder, cache));

        String unused = graph.catalog().predicates().stream()
                .map(Catalog.PredicateStatistics::iri)
                .filter(iri -> queries.stream()
                        .noneMatch(query -> Algebra.compile(QueryFactory.create(query.text()))
                                .toString(PrefixMapping.Factory.create())
                                .contains("<" + iri + ">")))
                .map(iri -> "<" + iri + ">")
                .collect(Collectors.joining(" "));
        // The new predicate comes first in the dictionary, and so shifts the number of every other.
        String request = CHANGE.formatted("VALUES ?p { " + unused + " } ?s ?p ?o")
                + " ; INSERT DATA { <a:new> <a:new> <a:new> }";
        work.run(work.ldf(HEAP, "update", store, "-q", request));
        results.add(ship(lab, UNUSED, store, folder, cache));

        Map<Path, Long> before = export(work, store);
        TermSource terms = graph.triples().dictionary().reader();
        String subjects = random.ints(1, graph.triples().dictionary().subjectCount() + 1)
                .mapToObj(terms::node)
                .filter(Node::isURI)
                .limit(CHANGED_SUBJECTS)
                .map(NodeFmtLib::strNT)
                .collect(Collectors.joining(" "));
        work.run(work.ldf(HEAP, "update", store, "-q", CHANGE.formatted("VALUES ?s { " + subjects + " } ?s ?p ?o")));
        results.add(ship(lab, SUBJECTS, store, folder, cache));
        Map<Path, Long> after = export(work, store);
        long all = after.values().stream().mapToLong(Long::longValue).sum();
        before.keySet().stream()
                .filter(file -> !file.endsWith(StaticIndex.FILE_NAME))
                .forEach(after::remove);
        long fresh = after.values().stream().mapToLong(Long::longValue).sum();
        results.add(row(EXPORT).put("mb", fresh / CellRows.MEGABYTE).put("share", (double) fresh / all));
    }

    private static Row row(String job) {
        return new Row()
                .put("job", job)
                .put("seconds", "")
                .put("mb", "")
                .put("share", "")
                .put("partition_requests", "");
    }

    private static Child.Cost replaceSome(WorkDirectory work, Path store, IndexedGraph graph, SplittableRandom random)
            throws IOException {
        var removed = new StringBuilder();
        var added = new StringBuilder();
        TermSource terms = graph.dictionary().reader();
        for (int i = 0; i < REPLACED_TRIPLES; i++) {
            TripleCursor triple = graph.cursor()
                    .open(TripleCursor.ANY, TripleCursor.ANY, TripleCursor.ANY)
                    .skip(random.nextInt(graph.tripleCount()));
            triple.next();
            String start = NodeFmtLib.strNT(terms.node(triple.subject())) + " "
                    + NodeFmtLib.strNT(terms.node(triple.predicate())) + " ";
            removed.append(start)
                    .append(NodeFmtLib.strNT(terms.node(triple.object())))
                    .append(" .\n");
            added.append(start).append("\"changed ").append(i).append("\" .\n");
        }
        Path folder = work.scratch();
        return work.run(work.ldf(
                HEAP,
                "update",
                store,
                "--remove",
                SafeWrites.create(folder.resolve("old.nt"), removed.toString().getBytes(UTF_8)),
                "--add",
                SafeWrites.create(folder.resolve("new.nt"), added.toString().getBytes(UTF_8))));
    }

    /** The data is no longer that of the workload's digests, so the answers are checked against the store's own. */
    private static Row ship(Lab lab, String job, Path store, Path queries, Path cache) throws IOException {
        WorkDirectory work = lab.work;
        Path shipped = work.scratch();
        Path local = work.scratch();
        Path log = work.log();
        Row row = row(job);
        try (RunningServer server = lab.servers.starlane(store, Cores.SHARED)) {
            Child.run(
                    work.ldf(
                            HEAP,
                            "query",
                            server.uri(),
                            "-f",
                            queries,
                            "--out-dir",
                            shipped,
                            "--strategy",
                            "ship",
                            "--cache-dir",
                            cache,
                            "--stats"),
                    log);
            URLConnection page = server.uri().resolve("/status").toURL().openConnection();
            page.setRequestProperty("Accept", "application/json");
            try (InputStream status = page.getInputStream()) {
                row.put(
                        "partition_requests",
                        new ObjectMapper()
                                .readTree(status)
                                .at("/requests/partition")
                                .asDouble());
            }
        }
        work.run(work.ldf(HEAP, "query", store, "-f", queries, "--out-dir", local));
        for (Path answer : AtomicFiles.list(local)) {
            if (!sortedLines(answer).equals(sortedLines(shipped.resolve(answer.getFileName())))) {
                throw new IOException(job + ": " + answer.getFileName() + " differs from the store's answer");
            }
        }
        long bytes = RECEIVED.matcher(Files.readString(log))
                .results()
                .mapToLong(line -> Long.parseLong(line.group(1)))
                .sum();
        return row.put("mb", bytes / CellRows.MEGABYTE);
    }

    private static List<String> sortedLines(Path file) throws IOException {
        return Files.readAllLines(file).stream().sorted().toList();
    }

    /** The size of each file of an export, by its path there. */
    private static Map<Path, Long> export(WorkDirectory work, Path store) throws IOException {
        Path site = work.scratch().resolve("site");
        work.run(work.ldf(HEAP, "export", store, "--static", site));
        return StaticExport.FILES.in(site).stream().collect(Collectors.toMap(site::relativize, WorkDirectory::bytesIn));
    }

    @Override
    public void summarize(List<Row> rows, Summary page) throws IOException {
        Function<String, Row> job = name -> rows.get(0).sibling(rows, "job", name);
        page.atMost(
                UPDATE + " / " + BUILD,
                job.apply(UPDATE).number("seconds") / job.apply(BUILD).number("seconds"),
                0.5);
        page.atMost(UNUSED + ": partition requests", job.apply(UNUSED).number("partition_requests"), 0);
        page.atMost(UNUSED + ": MB", job.apply(UNUSED).number("mb"), 0.3);
        page.atMost(
                SUBJECTS + ": bytes / those with an empty cache",
                job.apply(SUBJECTS).number("mb") / job.apply(COLD).number("mb"),
                0.2);
        page.atMost(
                EXPORT + ": share of its bytes in new files", job.apply(EXPORT).number("share"), 0.2);
        page.table(rows, "job seconds mb share partition_requests run");
    }
}
