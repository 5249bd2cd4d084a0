package dev.starlane.rdf.internal;

import dev.starlane.Progress;
import dev.starlane.StarlaneException;
import dev.starlane.encode.internal.DatasetBuffer;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.HdtFile;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.apache.commons.io.IOUtils;
import org.apache.jena.sys.JenaSystem;
import org.jspecify.annotations.Nullable;

/** Reads RDF files of any syntax, compression and encoding as one dataset. */
public final class RdfReader {
    private static final byte[] HDT_START = {'$', 'H', 'D', 'T', 1};

    /**
     * The outcome of reading.
     *
     * @param isCopy whether the only input is HDT in the stored form, so that its copy serves and the buffer is empty
     * @param skipped the bad statements that lenient reading left out
     */
    public record Result(boolean isCopy, long skipped) {}

    private final ReadOptions options;
    private final Progress progress;
    private final DatasetBuffer dataset;
    private final Path copy;
    private long skipped;
    private int filesRead;

    private RdfReader(ReadOptions options, Progress progress, DatasetBuffer dataset, Path copy) {
        this.options = options;
        this.progress = progress;
        this.dataset = dataset;
        this.copy = copy;
    }

    /**
     * Adds the inputs' statements to a buffer.
     *
     * @param copy where an input that is HDT may be copied to
     */
    public static Result read(
            List<Input> inputs, ReadOptions options, Progress progress, DatasetBuffer dataset, Path copy) {
        var reader = new RdfReader(options, progress, dataset, copy);
        for (Input input : inputs) {
            if (reader.read(input, inputs.size() == 1)) return new Result(true, 0);
        }
        return new Result(false, reader.skipped);
    }

    static boolean isHdt(InputStream in) throws IOException {
        return Arrays.equals(Decompressed.head(in, HDT_START.length), HDT_START);
    }

    /** Returns true if the input is the whole dataset and could be kept as it is. */
    private boolean read(Input input, boolean alone) {
        try (InputStream in = Decompressed.open(input, options.maxDecompressedBytes(), progress)) {
            if (!Archive.isArchive(in)) return readFile(input, in, alone);
            readArchive(input, in, alone);
            return false;
        } catch (IOException e) {
            throw Failures.io("read " + input.name(), e);
        }
    }

    private void readArchive(Input archive, InputStream in, boolean alone) throws IOException {
        int before = filesRead;
        Archive.forEachFile(archive, in, options.maxDecompressedBytes(), progress, (member, bytes) -> {
            if (RdfFiles.counts(member.name(), bytes, progress)) readFile(member, bytes, false);
        });
        if (filesRead > before) return;
        if (alone) throw Failures.badInput(archive.name() + " holds no RDF files");
        progress.warn(archive.name() + " holds no RDF files");
    }

    private boolean readFile(Input input, InputStream in, boolean alone) throws IOException {
        filesRead++;
        dataset.startFile();
        if (isHdt(in)) return readHdt(input.name(), in, alone);
        DecodedText text = DecodedText.of(input.name(), in, options.encoding());
        if (options.syntax() == null) OtherFormats.refuse(text);
        if (Syntax.extension(input.name()).equals("hdt") && !Syntax.isEvident(text)) {
            throw Failures.damaged(input.name(), "it does not start as an HDT file does");
        }
        long before = dataset.statementCount();
        readText(input, text);
        text.doubt().ifPresent(progress::warn);
        if (dataset.statementCount() == before) progress.warn(input.name() + " holds no triples");
        return false;
    }

    private boolean readHdt(String name, InputStream in, boolean alone) throws IOException {
        // The copy is checked, not the original, which may be compressed or may change meanwhile.

        AtomicFiles.write(copy, in::transferTo);
        progress.update("Checking " + name, 0, 0);
        Optional<HdtFile> standard = HdtFile.openIfStandard(copy, name);
        standard.ifPresent(HdtFile::verify);
        if (alone
                && !dataset.isForwarding()
                && standard.isPresent()
                && standard.get().isPlainGraph()
                && standard.get().isCanonical()) {
            return true;
        }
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
        var problems = new Problems(input.name(), options.lenient(), progress);
        try {
            parse(syntax, Objects.requireNonNullElse(options.baseIri(), input.baseIri()), text, problems);
        } catch (Problems.SyntaxError e) {
            boolean guessed =
                    options.syntax() == null && Syntax.ofFileName(input.name()).orElse(null) != syntax;
            throw new StarlaneException(
                    StarlaneException.Kind.BAD_INPUT,
                    e.getMessage()
                            + (guessed ? " (read as " + syntax + "; name another syntax with --input-format)" : ""),
                    textAround(e, input, text));
        }
        skipped += problems.finish();
    }

    /** A file is read again. Of a stream or an archive's member, only the start is still there. */
    private @Nullable SyntaxFault textAround(Problems.SyntaxError error, Input input, DecodedText text) {
        return SyntaxFault.canReread(input)
                ? SyntaxFault.inFile(input, options, error.line, error.column)
                : SyntaxFault.find(new StringReader(text.wholeLines()), error.line, error.column);
    }

    private void parse(Syntax syntax, String base, DecodedText text, Problems problems) throws IOException {
        JenaSystem.init();
        var terms = new TermMaker(dataset, problems, options.maxLiteralBytes());
        switch (syntax) {
            case N_TRIPLES, N_QUADS ->
                new LineReader(syntax, dataset, options, problems, text.complaint()).read(text.utf8(), 1);
            case TURTLE, TRIG -> {
                var jena = new JenaParser(syntax, base, terms, problems);
                if (options.lenient()) {
                    new StatementReader(jena, problems, syntax == Syntax.TRIG, options.maxStatementBytes())
                            .read(text.reader());
                } else {
                    jena.parse(text.reader());
                }
            }
            case RDF_XML -> XmlDocument.parse(text, problems, new RdfXmlParser(base, terms, problems));
            case JSON_LD -> {
                String json = IOUtils.toString(text.reader());
                var expansion = new JsonLdExpansion(text.name(), base, options.remoteContexts(), problems);
                problems.guard(() -> new JsonLdStatements(terms, problems).add(expansion.expand(json)));
                expansion.prefixes().forEach(terms::prefix);
            }
        }
    }
}
