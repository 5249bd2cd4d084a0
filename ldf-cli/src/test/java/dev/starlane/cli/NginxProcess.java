package dev.starlane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;

/** nginx with the configuration that Starlane ships, on a free port. */
final class NginxProcess implements AutoCloseable {
    final URI root;
    private final Path directory;
    private final Process process;

    NginxProcess(Path parent, URI first, URI second, UnaryOperator<String> edit)
            throws IOException, InterruptedException {
        directory = Files.createTempDirectory(parent, "nginx");
        int port;
        try (var free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        root = URI.create("http://127.0.0.1:" + port + "/");
        String configuration = Files.readString(Path.of(System.getProperty("starlane.root"), "deploy", "nginx.conf"))
                .replace("127.0.0.1:8081", first.getAuthority())
                .replace("127.0.0.1:8082", second.getAuthority())
                .replace("127.0.0.1:8080", root.getAuthority());
        Path file = Files.writeString(directory.resolve("nginx.conf"), edit.apply(configuration));
        // Started by root, the workers would run as nobody, who may not enter this directory.
        String globals = "daemon off; user " + System.getProperty("user.name") + ";";
        String program = Files.isExecutable(Path.of("/usr/sbin/nginx")) ? "/usr/sbin/nginx" : "nginx";
        process = new ProcessBuilder(
                        program, "-p", directory.toString(), "-e", "error.log", "-c", file.toString(), "-g", globals)
                .inheritIO()
                .start();
        while (Files.notExists(directory.resolve("nginx.pid"))) {
            assertThat(process.waitFor(20, TimeUnit.MILLISECONDS))
                    .as("nginx ended")
                    .isFalse();
        }
    }

    List<String> accessLog() throws IOException {
        return Files.readAllLines(directory.resolve("access.log"));
    }

    @Override
    public void close() {
        process.destroy();
        process.onExit().join();
    }
}
