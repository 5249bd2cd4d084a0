package dev.starlane.experiments;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.experiments.internal.report.Results;
import dev.starlane.experiments.internal.report.Row;
import dev.starlane.experiments.internal.report.Summary;
import dev.starlane.experiments.internal.run.Hammer;
import dev.starlane.experiments.internal.system.Contender.ServerKind;
import dev.starlane.experiments.internal.system.RunningServer;
import dev.starlane.hdt.internal.Failures;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URLConnection;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.jena.graph.Graph;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFParser;

/** {@code tpf-pages}: full Triple Pattern Fragments in TriG for each second of a core, beside Server.js. */
final class TpfPages implements Experiment {
    private static final int URLS = 300;
    private static final int CONNECTIONS = 16;
    private static final int PAGE_TRIPLES = 100;
    private static final String TRIG = "application/trig";
    private static final String STARLANE = "starlane";
    private static final String SERVER_JS = "server.js";

    private record Fragment(String predicate, int page) {}

    @Override
    public void measure(Lab lab, Results results) throws IOException {
        // Early pages, because Server.js reaches a late one by skipping.
        List<Fragment> fragments = lab.data().graph().catalog().predicates().stream()
                .flatMap(predicate -> IntStream.rangeClosed(1, Math.min(2 * URLS, predicate.triples() / PAGE_TRIPLES))
                        .mapToObj(page -> new Fragment(predicate.iri(), page)))
                .sorted(Comparator.comparingInt(Fragment::page))
                .limit(2 * URLS)
                .toList();
        if (fragments.size() < 2) {
            throw Failures.badInput("The graph is too small to fill pages of " + PAGE_TRIPLES + " triples");
        }
        List<Fragment> measured = fragments.subList(0, fragments.size() / 2);
        List<Fragment> warmUp = fragments.subList(measured.size(), fragments.size());
        for (ServerKind kind : List.of(ServerKind.STARLANE, ServerKind.SERVER_JS)) {
            lab.stopServer();
            RunningServer server = lab.server(kind, lab.options.cores(1));
            hammer(server, shots(server, warmUp), Options.duration(lab.options.warmUpSeconds / 2), new Row());
            Row row = new Row()
                    .put("system", kind == ServerKind.STARLANE ? STARLANE : SERVER_JS)
                    .put("server_cores", server.cores());
            hammer(server, shots(server, measured), lab.options.window(), row);
            results.add(row);
        }
        lab.stopServer();
    }

    /** Reads each page once, to check it. While the clock runs, a page need only have the same length. */
    private static List<Hammer.Shot> shots(RunningServer server, List<Fragment> fragments) throws IOException {
        List<Hammer.Shot> shots = new ArrayList<>();
        for (Fragment fragment : fragments) {
            String path = server.path() + "?predicate=" + URLEncoder.encode(fragment.predicate, UTF_8) + "&page="
                    + fragment.page;
            URI uri = server.uri().resolve(path);
            URLConnection connection = uri.toURL().openConnection();
            connection.setRequestProperty("Accept", TRIG);
            byte[] body;
            try (InputStream in = connection.getInputStream()) {
                body = in.readAllBytes();
            }
            Graph page = RDFParser.source(new ByteArrayInputStream(body))
                    .lang(Lang.TRIG)
                    .checking(false)
                    .toDatasetGraph()
                    .getDefaultGraph();
            if (page.size() != PAGE_TRIPLES
                    || !page.stream().allMatch(triple -> triple.getPredicate().hasURI(fragment.predicate))) {
                throw new IOException(uri + " is not a page of " + PAGE_TRIPLES + " matching triples");
            }
            String request =
                    "GET " + path + " HTTP/1.1\r\nHost: " + uri.getAuthority() + "\r\nAccept: " + TRIG + "\r\n\r\n";
            shots.add(new Hammer.Shot(request.getBytes(UTF_8), body.length));
        }
        return shots;
    }

    private static void hammer(RunningServer server, List<Hammer.Shot> shots, Duration time, Row row)
            throws IOException {
        server.settle();
        double cpuBefore = server.child().cpuSeconds();
        long started = System.nanoTime();
        try (var hammer = new Hammer(server.port(), shots, CONNECTIONS)) {
            server.pause(time);
            double pages = (double) hammer.good();
            double seconds = (System.nanoTime() - started) / 1e9;
            double cpu = server.child().cpuSeconds() - cpuBefore;
            row.put("urls", shots.size())
                    .put("pages", pages)
                    .put("bad_answers", (double) hammer.bad())
                    .put("pages_per_second", pages / seconds)
                    .put("server_cpu_s", cpu)
                    .put("pages_per_cpu_second", pages / cpu)
                    .put("server_peak_mb", server.child().peakBytes() / CellRows.MEGABYTE);
        }
    }

    @Override
    public void summarize(List<Row> rows, Summary page) throws IOException {
        for (Row ours : Experiment.where(rows, "system", STARLANE)) {
            page.atLeast(
                    "pages a CPU second / Server.js's",
                    ours.number("pages_per_cpu_second")
                            / ours.sibling(rows, "system", SERVER_JS).number("pages_per_cpu_second"),
                    4);
            page.atMost("bad answers", ours.number("bad_answers"), 0);
        }
        page.table(
                rows, "system server_cores urls pages_per_second pages_per_cpu_second bad_answers server_peak_mb run");
        page.bars(rows, "pages_per_cpu_second", "server_cores", "system");
    }
}
