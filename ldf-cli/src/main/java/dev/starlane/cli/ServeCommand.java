package dev.starlane.cli;

import dev.starlane.Progress;
import dev.starlane.server.StarlaneServer;
import dev.starlane.store.internal.Sources;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code ldf serve}. */
@Command(name = "serve", description = "Publish stores and files over HTTP.")
final class ServeCommand implements Callable<Integer> {
    private static final String SAMPLE = "sample";
    private static final Pattern NAMED = Pattern.compile("([^=/\\\\]+)=(.+)");

    private final StandardStreams streams;

    @Parameters(
            paramLabel = "[NAME=]SOURCE",
            description =
                    "A store, an HDT or RDF file, or a directory of files, served at /NAME (default: the sample graph).")
    private List<String> sources = List.of();

    @Option(names = "--port", paramLabel = "PORT", description = "The port; 0 takes a free one (default: 8080).")
    private int port = 8080;

    @Option(names = "--host", paramLabel = "ADDRESS", description = "The address to listen on (default: 127.0.0.1).")
    private String host = "127.0.0.1";

    @Mixin
    private InputOptions reading = new InputOptions();

    ServeCommand(StandardStreams streams) {
        this.streams = streams;
    }

    @Override
    public Integer call() throws InterruptedException {
        StarlaneServer.Builder builder = StarlaneServer.builder().host(host).port(port);
        List<String> names = new ArrayList<>();
        if (sources.isEmpty()) {
            names.add(SAMPLE);
            builder.dataset(SAMPLE, Sources.sample(Progress.NONE).directory());
        }
        for (String source : sources) {
            Matcher named = NAMED.matcher(source);
            boolean hasName = named.matches() && !Files.exists(Path.of(source));
            Path path = Path.of(hasName ? named.group(2) : source);
            String name = hasName ? named.group(1) : Sources.defaultName(path);
            names.add(name);
            builder.dataset(name, reading.open(path, streams).directory());
        }
        try (StarlaneServer server = builder.start()) {
            names.forEach(name -> streams.report("Serving " + server.uri(name)));
            if (sources.isEmpty()) {
                streams.report("Try: scripts/ldf query " + server.uri(SAMPLE) + " -q '" + Sources.SAMPLE_QUERY + "'");
            }
            server.join();
        }
        return 0;
    }
}
