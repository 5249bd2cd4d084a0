package dev.starlane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** {@code ldf serve} as a process of its own, on a free port. */
final class ServeProcess implements AutoCloseable {
    static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private static final Pattern SERVING = Pattern.compile("Serving (http://[^/]+/)");

    final Process process;
    final URI root;
    private final Path log;

    ServeProcess(Path directory, String heap, Object... arguments) throws IOException, InterruptedException {
        log = Files.createTempFile(directory, "serve", ".log");
        Object[] all = Stream.concat(Stream.of("serve", "--port", 0), Stream.of(arguments))
                .toArray();
        process = new ProcessBuilder(CommandRun.process(heap, all))
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        Matcher serving = SERVING.matcher("");
        while (!serving.reset(output()).find()) {
            assertThat(process.waitFor(50, TimeUnit.MILLISECONDS))
                    .as(this::output)
                    .isFalse();
        }
        root = URI.create(serving.group(1));
    }

    String output() {
        try {
            return Files.readString(log);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static HttpResponse<String> get(URI url, String... headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(url).timeout(Duration.ofMinutes(1));
        if (headers.length > 0) request.headers(headers);
        return HTTP.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString())
                .join();
    }

    /** Runs a program to its end, checks that it succeeded, and returns what it printed. */
    static String run(Path directory, List<String> command) throws IOException, InterruptedException {
        Path output = Files.createTempFile(directory, "run", ".log");
        Process program = new ProcessBuilder(command)
                .directory(directory.toFile())
                .redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start();
        try {
            boolean succeeded = program.waitFor(10, TimeUnit.MINUTES) && program.exitValue() == 0;
            String printed = Files.readString(output);
            assertThat(succeeded).as("%s printed %s", command, printed).isTrue();
            return printed;
        } finally {
            program.destroyForcibly();
            Files.delete(output);
        }
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
