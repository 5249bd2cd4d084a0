package dev.starlane.rdf.internal;

import dev.starlane.Progress;
import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.hdt.internal.DatasetBuffer;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.HdtFile;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.jena.graph.Node;

/** Reads RDF files of any syntax, compression and encoding as one dataset, and hands its graphs on as HDT files. */
public final class RdfReader {
    private static final byte[] HDT_START = {'$', 'H', 'D', 'T', 1};
    private static final Pattern EXTERNAL_ENTITY =
            Pattern.compile("<!ENTITY\\s+(?:%\\s+)?(\\S+)\\s+(?:SYSTEM|PUBLIC)\\s");

    /**
     * The outcome of reading.
     *
     * @param graphNames the named graphs; the one at index {@code i} is in file {@code i + 1}
     * @param skipped the bad statements that lenient reading left out
     */
    public record Result(List<Node> graphNames, long skipped) {}

    private final ReadOptions options;
    private final Progress progress;
    private final IntFunction<Path> files;
    private final DatasetBuffer dataset = new DatasetBuffer();
    private long skipped;

    private RdfReader(ReadOptions options, Progress progress, IntFunction<Path> files) {
        this.options = options;
        this.progress = progress;
        this.files = files;
    }

    /**
     * Converts inputs to one canonical HDT file for each graph.
     *
     * @param files where to write each graph, in a directory that exists; 0 is the default graph
     */
    public static Result toHdt(List<Input> inputs, ReadOptions options, Progress progress, IntFunction<Path> files) {
        var reader = new RdfReader(options, progress, files);
        for (Input input : inputs) {
            if (reader.read(input, inputs.size() == 1)) return new Result(List.of(), 0);
        }
        return new Result(write(reader.dataset, progress, files), reader.skipped);
    }

    static boolean isHdt(InputStream in) throws IOException {
        return Arrays.equals(Decompressed.head(in, HDT_START.length), HDT_START);
    }

    /** Returns true if the input is the whole dataset and could be kept as it is. */
    private boolean read(Input input, boolean alone) {
        dataset.startFile();
        try (InputStream in = Decompressed.open(input, options.maxDecompressedBytes(), progress)) {
            if (isHdt(in)) return readHdt(input.name(), in, alone);
            DecodedText text = DecodedText.of(input.name(), in, options.encoding());
            if (Syntax.extension(input.name()).equals("hdt") && !Syntax.isEvident(text)) {
                throw Failures.damaged(input.name(), "it does not start as an HDT file does");
            }
            long before = dataset.statementCount();
            readText(input, text);
            if (dataset.statementCount() == before) progress.warn(input.name() + " holds no triples");
            return false;
        } catch (IOException e) {
            throw Failures.io("read " + input.name(), e);
        }
    }

    private boolean readHdt(String name, InputStream in, boolean alone) throws IOException {
        // The copy is checked, not the original, which may be compressed or may change meanwhile.
        Path copy = files.apply(0);
        AtomicFiles.write(copy, in::transferTo);
        progress.update("Checking " + name, 0, 0);
        Optional<HdtFile> standard = HdtFile.openIfStandard(copy, name);
        standard.ifPresent(HdtFile::verify);
        if (alone && standard.isPresent() && standard.get().isCanonical()) return true;
        var reader = new HdtReader(name, dataset, options.encoding());
        if (standard.isPresent()) {
            reader.readStandard(standard.get());
        } else {
            reader.readOther(copy);
        }
        return false;
    }

    private void readText(Input input, DecodedText text) throws IOException {
        Syntax syntax = options.syntax() != null ? options.syntax() : Syntax.detect(text);
        if (text.looksLikeUtf8Instead()) {
            progress.warn(input.name() + " is read as " + text.charset() + " but looks like UTF-8");
        }
        var problems = new Problems(input.name(), options.lenient(), progress);
        var jena = new JenaParser(input, syntax, options, dataset, problems);
        try {
            if (syntax == Syntax.N_TRIPLES || syntax == Syntax.N_QUADS) {
                var plain = new PlainLine(dataset, problems, syntax == Syntax.N_QUADS, options.maxLiteralBytes());
                new LineReader(plain, jena, problems, options.maxStatementBytes()).read(text.utf8(), 1);
            } else if (options.lenient() && (syntax == Syntax.TURTLE || syntax == Syntax.TRIG)) {
                new StatementReader(jena, problems, syntax == Syntax.TRIG, options.maxStatementBytes())
                        .read(text.reader());
            } else {
                jena.parse(syntax == Syntax.RDF_XML ? xml(text, problems) : text.reader());
            }
        } catch (Problems.SyntaxError e) {
            boolean guessed =
                    options.syntax() == null && Syntax.ofFileName(input.name()).orElse(null) != syntax;
            throw Failures.badInput(e.getMessage()
                    + (guessed ? " (read as " + syntax + "; name another syntax with --input-format)" : ""));
        }
        skipped += problems.finish();
    }

    private static Reader xml(DecodedText text, Problems problems) throws IOException {
        Matcher entity = EXTERNAL_ENTITY.matcher(text.head());
        if (entity.find()) {
            // The parser would read it as empty text.
            throw new StarlaneException(
                    StarlaneException.Kind.REFUSED,
                    text.name() + " declares the external entity " + entity.group(1)
                            + ", which is never fetched; put its text in the file");
        }
        // XML forbids blank lines before its declaration, but editors and templates leave them.
        String blank = text.head()
                .substring(0, text.head().length() - text.head().stripLeading().length());
        Reader reader = text.reader();
        reader.skip(blank.length());
        problems.startAt(1 + blank.chars().filter(c -> c == '\n').count(), 1);
        return reader;
    }

    /** Writes one canonical HDT file for each graph, using up the buffer, and returns the names of the named graphs. */
    public static List<Node> write(DatasetBuffer dataset, Progress progress, IntFunction<Path> files) {
        List<Node> names = new ArrayList<>();
        int graphs = dataset.graphCount();
        progress.update("Sorting", 0, graphs == 1 ? 0 : graphs);
        dataset.drain((name, hdt) -> {
            if (name != null) names.add(name);
            AtomicFiles.write(files.apply(names.size()), hdt);
            progress.update("Sorting", names.size() + 1, graphs);
        });
        return names;
    }
}
