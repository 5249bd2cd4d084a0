package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.starlane.Progress;
import dev.starlane.files.internal.InputFiles;
import dev.starlane.files.internal.SafeWrites;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.rdf.internal.TextFiles;
import dev.starlane.server.StarlaneServer;
import dev.starlane.server.internal.Metadata;
import dev.starlane.store.internal.Sources;
import dev.starlane.store.internal.Store;
import java.io.IOException;
import java.io.PrintStream;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code ldf serve}. */
@Command(
        name = "serve",
        description = "Publish stores and files over HTTP.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  ldf serve",
            "  ldf serve books.ttl films=dumps/films.hdt --port 9000",
            "  ldf serve books --title 'Our books' --prefix b=http://example.org/books/ --example queries/",
            "  ldf serve books --host 0.0.0.0 --base-url https://example.org/data/"
        })
final class ServeCommand implements Callable<Integer> {
    private static final String SAMPLE = "sample";
    private static final Pattern NAMED = Pattern.compile("([^=/\\\\]+)=(.+)");

    private final StandardStreams streams;
    /** What is known of each dataset before the flags are applied, by its name. */
    private final Map<String, Metadata> datasets = new LinkedHashMap<>();

    private final List<Path> served = new ArrayList<>();

    /** The files that are read, other than those served. */
    private final List<Path> settingsFiles = new ArrayList<>();

    @Parameters(
            paramLabel = "[NAME=]SOURCE",
            description =
                    "A store, an HDT or RDF file, or a directory of files, served at /NAME (default: the sample graph).")
    private List<String> sources = List.of();

    @Option(
            names = {"-p", "--port"},
            paramLabel = "PORT",
            description = "The port; 0 takes a free one (default: 8080).")
    private int port = 8080;

    @Option(names = "--host", paramLabel = "ADDRESS", description = "The address to listen on (default: 127.0.0.1).")
    private String host = "127.0.0.1";

    @Option(
            names = "--config",
            paramLabel = "FILE",
            description = "Also serve the datasources of a config.json in Server.Java's form.")
    private @Nullable Path configFile;

    @Option(
            names = "--base-url",
            paramLabel = "URL",
            description = "The server's root as clients see it (default: from each request).")
    private @Nullable String baseUrl;

    @Option(
            names = "--trust-proxy",
            paramLabel = "ADDRESS",
            description = "Believe Forwarded and X-Forwarded-* from this address or range.")
    private List<String> proxies = List.of();

    @ArgGroup(exclusive = false)
    private @Nullable Tls tls;

    @Option(
            names = "--token-file",
            paramLabel = "NAME=FILE",
            description = "Serve a dataset only to bearers of a token in this file, one a line.")
    private List<String> tokenFiles = List.of();

    @Option(
            names = "--access-log",
            paramLabel = "FILE",
            description = "Append a line for each request; - is standard error.")
    private @Nullable Path accessLog;

    @Option(
            names = "--query-log",
            paramLabel = "FILE",
            description = "Append a line for each query, as a workload; - is standard error.")
    private @Nullable Path queryLog;

    @Option(
            names = "--workload",
            paramLabel = "QUERIES",
            description = "Keep on disk the partitions that best serve a query log or a directory of .rq files.")
    private @Nullable Path workload;

    @Option(
            names = "--union-default-graph",
            description = "Make each dataset's default graph the union of all its graphs.")
    private boolean unionDefault;

    @Option(names = "--no-reload", description = "Do not take up a source that changes.")
    private boolean noReload;

    @Option(names = "--allow-empty-reload", description = "Take up a source even if it has become empty.")
    private boolean allowEmptyReload;

    @Option(names = "--no-sparql", description = "Switch off /NAME/sparql.")
    private boolean noSparql;

    @Option(names = "--no-search", description = "Switch off /NAME/search, and build no index for it.")
    private boolean noSearch;

    @Option(
            names = "--namespace",
            paramLabel = "IRI",
            description = "Answer requests for the dataset's IRIs that start with this.")
    private List<String> namespaces = List.of();

    @Mixin
    private MetadataOptions describing = new MetadataOptions();

    @Option(names = "--allow-host", paramLabel = "HOST[:PORT]", description = "Let SERVICE and FROM reach this host.")
    private List<String> allowedHosts = List.of();

    @Mixin
    private ServerLimits limits = new ServerLimits();

    @Mixin
    private InputOptions reading = new InputOptions();

    static final class Tls {
        @Option(
                names = "--tls-cert",
                required = true,
                paramLabel = "FILE",
                description = "Serve HTTPS with this PEM certificate chain.")
        private @Nullable Path chain;

        @Option(names = "--tls-key", required = true, paramLabel = "FILE", description = "The certificate's PEM key.")
        private @Nullable Path key;
    }

    ServeCommand(StandardStreams streams) {
        this.streams = streams;
    }

    @Override
    public Integer call() throws InterruptedException {
        StarlaneServer.Builder builder = StarlaneServer.builder()
                .host(host)
                .port(port)
                .sparql(!noSparql)
                .search(!noSearch)
                .allowEmptyReload(allowEmptyReload)
                .unionDefaultGraph(unionDefault);
        proxies.forEach(builder::trustProxy);
        allowedHosts.forEach(builder::allowHost);
        if (noReload) builder.reloadInterval(Duration.ZERO);
        if (tls != null) builder.tls(requireNonNull(tls.chain), requireNonNull(tls.key));
        if (configFile != null) {
            addConfigured(
                    builder,
                    ServerConfig.read(
                            configFile, reading.encoding(), warning -> streams.report("warning: " + warning)));
        }
        limits.applyTo(builder);
        if (baseUrl != null) builder.baseUrl(url(baseUrl));
        for (String source : sources) {
            Matcher named = NAMED.matcher(source);
            boolean hasName = named.matches() && !Files.exists(Path.of(source));
            Path path = Path.of(hasName ? named.group(2) : source);
            add(builder, hasName ? named.group(1) : Sources.defaultName(path), path);
        }
        boolean sample = datasets.isEmpty();
        if (sample) add(builder, SAMPLE, Sources.sample(Progress.NONE).directory());
        datasets.keySet().forEach(name -> describe(builder, name));
        tokenFiles.forEach(argument -> addTokens(builder, argument));
        // A server that learns from its own log starts without one.
        if (workload != null && !(workload.equals(queryLog) && workload.toFile().length() == 0)) {
            builder.workload(workload);
        }
        requireLogsApartFromInputs();
        try (PrintStream accesses = openLog(accessLog);
                PrintStream queries = openLog(queryLog)) {
            if (accessLog != null) builder.accessLog((accesses == null ? streams.err() : accesses)::println);
            if (queryLog != null) builder.queryLog((queries == null ? streams.err() : queries)::println);
            serve(builder, sample);
        }
        return 0;
    }

    /** A line of a log would spoil the data, or pass for a token. Only the query log may be the workload. */
    private void requireLogsApartFromInputs() {
        if (configFile != null) settingsFiles.add(configFile);
        if (tls != null) settingsFiles.addAll(List.of(requireNonNull(tls.chain), requireNonNull(tls.key)));
        InputFiles inputs = SourceFiles.of(served, settingsFiles);
        if (queryLog != null) inputs.requireNot(queryLog);
        if (accessLog != null) inputs.requireNot(accessLog);
        if (accessLog != null && workload != null && !workload.equals(queryLog)) {
            SourceFiles.of(List.of(), List.of(workload)).requireNot(accessLog);
        }
    }

    private void serve(StarlaneServer.Builder builder, boolean sample) throws InterruptedException {
        try (StarlaneServer server = builder.start()) {
            Runtime.getRuntime().addShutdownHook(new Thread(server::close, "starlane-shutdown"));
            datasets.keySet().forEach(name -> streams.report("Serving " + server.uri(name)));
            if (sample) {
                // The launcher in a checkout is not on the path.
                String command = Objects.requireNonNullElse(System.getenv("STARLANE_COMMAND"), "ldf");
                streams.report(
                        "Try: " + command + " query " + server.uri(SAMPLE) + " -q '" + Sources.SAMPLE_QUERY + "'");
            }
            server.join();
        }
    }

    private void add(StarlaneServer.Builder builder, String name, Path path) {
        datasets.put(name, Metadata.titled(name));
        served.add(path);
        if (path.equals(InputOptions.STANDARD_INPUT)) {
            builder.dataset(name, reading.open(path, streams).directory());
        } else {
            builder.dataset(
                    name,
                    path,
                    source -> Store.isStore(source)
                            ? source
                            : reading.open(source, streams).directory());
        }
    }

    private void addConfigured(StarlaneServer.Builder builder, ServerConfig config) {
        if (config.baseUrl() != null) builder.baseUrl(url(config.baseUrl()));
        if (config.spillBytes() != null) builder.spillBytes(config.spillBytes());
        if (config.spillDirectory() != null) builder.spillDirectory(config.spillDirectory());
        for (ServerConfig.Source source : config.sources()) {
            add(builder, source.name(), source.path());
            datasets.put(source.name(), source.metadata());
            source.namespaces().forEach(namespace -> builder.namespace(source.name(), namespace));
            if (!source.search()) builder.withoutSearch(source.name());
            if (source.unionDefault()) builder.unionDefaultGraphOf(source.name());
        }
    }

    private void describe(StarlaneServer.Builder builder, String name) {
        Set<String> names = datasets.keySet();
        Metadata metadata = describing.applyTo(requireNonNull(datasets.get(name)), name, names, reading.encoding());
        settingsFiles.addAll(describing.exampleFiles(name, names));
        builder.describe(name, metadata.title(), metadata.description()).license(name, metadata.license());
        metadata.prefixes().forEach((prefix, namespace) -> builder.prefix(name, prefix, namespace));
        metadata.examples().forEach(example -> builder.example(name, example.title(), example.query()));
        MetadataOptions.valuesFor(name, names, namespaces).forEach(namespace -> builder.namespace(name, namespace));
    }

    private void addTokens(StarlaneServer.Builder builder, String argument) {
        Matcher named = NAMED.matcher(argument);
        if (!named.matches()) throw Failures.badInput("--token-file takes NAME=FILE, not '" + argument + "'");
        settingsFiles.add(Path.of(named.group(2)));
        List<String> tokens = TextFiles.read(Path.of(named.group(2)), reading.encoding())
                .lines()
                .map(String::strip)
                .filter(line -> !line.isEmpty())
                .toList();
        // An empty file must not leave the dataset public.
        if (tokens.isEmpty()) throw Failures.badInput(named.group(2) + " has no token");
        tokens.forEach(token -> builder.bearerToken(named.group(1), token));
    }

    private static @Nullable PrintStream openLog(@Nullable Path file) {
        if (file == null || file.equals(InputOptions.STANDARD_INPUT)) return null;
        try {
            return new PrintStream(SafeWrites.append(file), true, UTF_8);
        } catch (IOException e) {
            throw Failures.io("write " + file, e);
        }
    }

    private static URI url(String text) {
        try {
            return new URI(text);
        } catch (URISyntaxException e) {
            throw Failures.badInput("The base URL '" + text + "' is not a URL: " + e.getReason());
        }
    }
}
