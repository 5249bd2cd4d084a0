package dev.starlane.experiments.internal.process;

import dev.starlane.cli.Ldf;
import dev.starlane.files.internal.SafeWrites;
import dev.starlane.files.internal.TemporaryDirectory;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.store.internal.StoreFiles;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Holds what is costly to prepare, from one invocation to the next, and this invocation's scratch files. */
public final class WorkDirectory implements AutoCloseable {
    private final Path root;
    private final TemporaryDirectory scratch;
    private final FileChannel lock;
    private final PrintWriter progress;

    /** Makes a file or directory at a path where there is none. */
    public interface Maker {
        void make(Path path) throws IOException;
    }

    /** Takes the directory for this process alone: two would share databases and spoil each other's times. */
    public WorkDirectory(Path root, PrintWriter progress) throws IOException {
        this.root = Files.createDirectories(root).toRealPath();
        this.progress = progress;
        this.lock = SafeWrites.lockFile(root.resolve("lock"));
        if (lock.tryLock() == null) {
            lock.close();
            throw Failures.badInput("Another benchmark is using " + root);
        }
        this.scratch = TemporaryDirectory.in(this.root);
    }

    /** Returns {@code name}, making it first unless an earlier invocation finished doing so. */
    public Path cached(String name, Maker maker) throws IOException {
        Path target = root.resolve(name);
        if (!Files.exists(target)) {
            progress.println("Preparing " + target);
            Path unfinished = scratch().resolve(target.getFileName());
            maker.make(unfinished);
            scratch.publish(unfinished, target);
        }
        return target;
    }

    /** Deletes a store that {@link #cached} made. */
    public void forgetStore(String name) throws IOException {
        Path store = root.resolve(name);
        StoreFiles.ALL.deleteWith(store);
        if (Files.exists(store)) throw new IOException(store + " holds files that are not the store's; move them away");
    }

    /** Deletes a part of a {@link #scratch} directory ahead of the rest. */
    public void discard(Path scratchFile) {
        scratch.delete(scratchFile);
    }

    /** A new, empty directory that lasts until this object is closed. */
    public Path scratch() throws IOException {
        return Files.createDirectory(scratch.newName());
    }

    /** A place for one process's messages. */
    public Path log() throws IOException {
        return Files.createFile(scratch.newName());
    }

    /** Runs a process to its end. */
    public Child.Cost run(ProcessBuilder command) throws IOException {
        return Child.run(command, log());
    }

    /** The same, writing its standard input meanwhile. */
    public Child.Cost run(ProcessBuilder command, AtomicFiles.Content input) throws IOException {
        return Child.run(command, input, log());
    }

    /** The {@code ldf} command with an empty cache of its own: the users' launcher if {@code scripts/bench} named it. */
    public ProcessBuilder ldf(List<String> javaOptions, Object... arguments) throws IOException {
        String launcher = System.getProperty("starlane.ldf");
        ProcessBuilder builder =
                launcher == null ? java(javaOptions, Ldf.class, arguments) : command(List.of(launcher), arguments);
        builder.environment().put("JAVA_OPTS", String.join(" ", javaOptions));
        builder.environment().put("STARLANE_CACHE", scratch().toString());
        return builder;
    }

    /** A main class on the harness's own class path. */
    public static ProcessBuilder java(List<String> javaOptions, Class<?> main, Object... arguments) {
        List<String> words = new ArrayList<>();
        words.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        words.addAll(javaOptions);
        words.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
        return command(words, arguments);
    }

    public static ProcessBuilder command(List<String> start, Object... arguments) {
        return new ProcessBuilder(
                Stream.concat(start.stream(), Arrays.stream(arguments).map(String::valueOf))
                        .collect(Collectors.toCollection(ArrayList::new)));
    }

    /** Reads a file or directory into the page cache, so that no system pays for the disk by being first or large. */
    public static Path inMemory(Path path) throws IOException {
        if (Files.isDirectory(path)) {
            for (Path entry : AtomicFiles.list(path)) inMemory(entry);
        } else {
            try (InputStream in = Files.newInputStream(path)) {
                in.transferTo(OutputStream.nullOutputStream());
            }
        }
        return path;
    }

    /** The bytes of all files in a directory, from which another process may be deleting. */
    public static long bytesIn(Path path) {
        return Files.isDirectory(path)
                ? AtomicFiles.list(path).stream()
                        .mapToLong(WorkDirectory::bytesIn)
                        .sum()
                : path.toFile().length();
    }

    @Override
    public void close() throws IOException {
        try (lock) {
            scratch.close();
        }
    }
}
