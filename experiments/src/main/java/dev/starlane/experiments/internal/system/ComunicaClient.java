package dev.starlane.experiments.internal.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.starlane.client.QueryReport;
import dev.starlane.experiments.internal.data.Tally;
import dev.starlane.experiments.internal.process.Child;
import dev.starlane.experiments.internal.process.WorkDirectory;
import dev.starlane.family.internal.Json;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Comunica in a Node.js process of its own, which takes a query on each line and answers in TSV. */
final class ComunicaClient implements QueryClient {
    private static final String DONE = "#done";
    private static final String FAILED = "#failed ";

    private final Contender.Setup setup;
    private @Nullable Child node;
    private CompletableFuture<?> lastStop = new CompletableFuture<>();

    ComunicaClient(Contender.Setup setup) {
        this.setup = setup;
    }

    @Override
    public void prepare() throws IOException {
        // A process that is being killed counts as alive for a moment.
        boolean killed = lastStop.isDone() && !lastStop.isCancelled();
        if (node != null && !killed && node.process().isAlive()) return;
        lastStop = new CompletableFuture<>();
        close();
        Path script = NodePeers.copy("comunica/client.js", setup.work().scratch());
        ProcessBuilder command = WorkDirectory.command(List.of("node"), script, setup.uri(), setup.direct());
        command.environment()
                .put("NODE_PATH", NodePeers.installComunica(setup.work()).toString());
        node = new Child(command, setup.work().log());
        if (!DONE.equals(line(node))) throw node.failure("did not start");
    }

    @Override
    public List<QueryReport.Star> select(String query, Tally tally, CompletableFuture<?> stop) throws IOException {
        Child child = requireNonNull(node);
        lastStop = stop;
        // Comunica goes on fetching for a result that nobody reads.
        var unused = stop.thenRun(child::kill);
        OutputStream queries = child.process().getOutputStream();
        queries.write(Json.write(query));
        queries.write('\n');
        queries.flush();
        var rows = new TsvRows(line(child), tally, false);
        for (String line = line(child); !line.equals(DONE); line = line(child)) rows.add(line);
        return List.of();
    }

    private static String line(Child child) throws IOException {
        String line = child.process().inputReader(UTF_8).readLine();
        if (line == null) throw child.failure("ended");
        if (line.startsWith(FAILED)) throw new IOException(line.substring(FAILED.length()));
        return line;
    }

    @Override
    public void close() {
        if (node != null) node.close();
    }
}
