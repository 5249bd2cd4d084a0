package dev.starlane.cli;

import java.io.IOException;
import java.net.ConnectException;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Another program that listens on loopback for the length of a test. */
record ServerProcess(Process process, int port) implements AutoCloseable {
    /** Starts a program and waits until it accepts connections. */
    static ServerProcess start(ProcessBuilder command, int port, Path log) throws IOException, InterruptedException {
        var server = new ServerProcess(
                command.redirectErrorStream(true).redirectOutput(log.toFile()).start(), port);
        for (int attempt = 0; attempt < 1800 && server.process.isAlive(); attempt++) {
            try {
                new Socket("127.0.0.1", port).close();
                return server;
            } catch (ConnectException notYet) {
                Thread.sleep(100);
            }
        }
        server.close();
        throw new AssertionError(command.command() + " did not start: " + Files.readString(log));
    }

    URI uri(String path) {
        return URI.create("http://127.0.0.1:" + port + path);
    }

    @Override
    public void close() {
        List<ProcessHandle> children = process.descendants().toList();
        process.destroyForcibly().onExit().join();
        children.forEach(ProcessHandle::destroyForcibly);
    }
}
