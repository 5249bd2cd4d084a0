package dev.starlane.cli;

import dev.starlane.Progress;
import dev.starlane.StarlaneException;
import dev.starlane.rdf.internal.Input;
import dev.starlane.rdf.internal.ReadOptions;
import dev.starlane.rdf.internal.Syntax;
import dev.starlane.store.StoreBuilder;
import dev.starlane.store.internal.Sources;
import dev.starlane.store.internal.Store;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The flags that say how to read RDF files, for every command that takes them. */
final class InputOptions {
    /** The argument that stands for standard input. */
    static final Path STANDARD_INPUT = Path.of("-");

    private static final String STANDARD_INPUT_NAME = "standard input";

    @Option(
            names = "--input-format",
            paramLabel = "FORMAT",
            converter = FormatName.class,
            completionCandidates = FormatName.class,
            description = "nt, nq, ttl, trig, rdf or jsonld (default: from each file's name and content).")
    private @Nullable String format;

    @Option(
            names = "--encoding",
            paramLabel = "NAME",
            converter = EncodingName.class,
            description = "The encoding of the text that is not UTF-8, such as windows-1252.")
    private @Nullable Charset encoding;

    @Option(
            names = "--base",
            paramLabel = "IRI",
            description = "Resolve relative IRIs against this (default: the file).")
    private @Nullable String base;

    @Option(names = "--lenient", description = "Skip bad lines and statements, reporting each.")
    private boolean lenient;

    @Option(names = "--allow-remote-contexts", description = "Let JSON-LD fetch its contexts.")
    private boolean remoteContexts;

    @Option(
            names = "--max-literal-size",
            paramLabel = "SIZE",
            converter = ByteSize.class,
            description = "Refuse a longer literal (default: 64M).")
    private long maxLiteralBytes = ReadOptions.DEFAULTS.maxLiteralBytes();

    @Option(
            names = "--max-decompressed-size",
            paramLabel = "SIZE",
            converter = ByteSize.class,
            description = "Refuse a file or archive that decompresses to more (default: 256G).")
    private long maxDecompressedBytes = ReadOptions.DEFAULTS.maxDecompressedBytes();

    @Nullable
    Charset encoding() {
        return encoding;
    }

    @Nullable
    String format() {
        return format;
    }

    ReadOptions readOptions() {
        Syntax syntax = format == null ? null : Syntax.named(format);
        return new ReadOptions(syntax, encoding, base, lenient, remoteContexts, maxLiteralBytes, maxDecompressedBytes);
    }

    /** Opens a store, a file, a directory or standard input, showing progress if it has to be built. */
    Store open(Path source, StandardStreams streams) {
        try (var progress = new ConsoleProgress(streams)) {
            return source.equals(STANDARD_INPUT)
                    ? Sources.open(Input.of(STANDARD_INPUT_NAME, streams.in()), readOptions(), progress)
                    : Sources.open(source, readOptions(), progress);
        }
    }

    /** The files that a path stands for, or standard input. */
    List<Input> inputs(Path source, StandardStreams streams, Progress progress) {
        return source.equals(STANDARD_INPUT)
                ? List.of(Input.of(STANDARD_INPUT_NAME, streams.in()))
                : Sources.inputs(source, progress);
    }

    /** Starts a build that reads these inputs. */
    StoreBuilder builder(List<Path> inputs, StandardStreams streams) {
        StoreBuilder builder = StoreBuilder.create()
                .lenient(lenient)
                .allowRemoteContexts(remoteContexts)
                .maxLiteralBytes(maxLiteralBytes)
                .maxDecompressedBytes(maxDecompressedBytes);
        if (format != null) builder.inputFormat(format);
        if (encoding != null) builder.encoding(encoding);
        if (base != null) builder.baseIri(base);
        for (Path input : inputs) {
            if (input.equals(STANDARD_INPUT)) {
                builder.input(STANDARD_INPUT_NAME, streams.in());
            } else {
                builder.input(input);
            }
        }
        return builder;
    }

    static final class FormatName implements ITypeConverter<String>, Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return Arrays.stream(Syntax.values()).map(Syntax::usualExtension).iterator();
        }

        @Override
        public String convert(String name) {
            try {
                Syntax.named(name);
                return name;
            } catch (StarlaneException e) {
                throw new TypeConversionException(e.getMessage());
            }
        }
    }

    static final class EncodingName implements ITypeConverter<Charset> {
        @Override
        public Charset convert(String name) {
            try {
                return Charset.forName(name);
            } catch (IllegalArgumentException e) {
                throw new TypeConversionException(
                        "'" + name + "' is not an encoding such as windows-1252 or ISO-8859-1");
            }
        }
    }
}
