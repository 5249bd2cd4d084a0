package dev.starlane.family.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.Progress;
import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.rdf.internal.QueryParser;
import dev.starlane.rdf.internal.RdfFiles;
import dev.starlane.rdf.internal.ReadOptions;
import dev.starlane.rdf.internal.Syntax;
import dev.starlane.rdf.internal.TextFiles;
import java.io.BufferedReader;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.irix.IRIs;
import org.apache.jena.query.Query;
import org.apache.jena.query.QueryFactory;
import org.apache.jena.query.QueryParseException;
import org.apache.jena.shared.JenaException;
import org.apache.jena.sparql.algebra.Algebra;
import org.apache.jena.sparql.algebra.Op;
import org.apache.jena.sparql.algebra.OpVisitorBase;
import org.apache.jena.sparql.algebra.Transformer;
import org.apache.jena.sparql.algebra.op.OpBGP;
import org.apache.jena.sparql.algebra.optimize.TransformMergeBGPs;
import org.apache.jena.sparql.algebra.optimize.TransformPathFlatten;
import org.apache.jena.sparql.algebra.walker.Walker;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.expr.ExprVisitorBase;
import org.apache.jena.sys.JenaSystem;
import org.apache.jena.vocabulary.RDF;
import org.jspecify.annotations.Nullable;

/**
 * Reads directories of {@code .rq} files, single queries and logs. A log has a query on each line: bare, as a
 * tab-separated field or as the {@code query} parameter of a URL. A frequency is a number before the query, or the only
 * other field of its line. A log may also be a {@link QueryTable}.
 */
public final class WorkloadReader {
    /** A larger file is taken for a log without first being tried as one query. */
    private static final long LARGEST_QUERY_BYTES = 1 << 20;

    /** Further queries lose their constants, so that a long log has few distinct ones. */
    private static final int EXACT_QUERIES = 50_000;

    private static final Pattern QUERY_PARAMETER = Pattern.compile("(?:^|[?&\\s\"])query=([^&\\s\"]+)");
    private static final Pattern QUERY_FORM = Pattern.compile("(?i)\\b(?:select|ask|construct|describe)\\b");
    private static final Pattern COUNTED =
            Pattern.compile("\\s*([0-9]{1,12})(?: +|\t(?=[^\t]*$))([A-Za-z].*)", Pattern.DOTALL);

    /** A comment, a spreadsheet's empty row or its note of the delimiter, or a Markdown fence. */
    private static final Pattern NO_ENTRY = Pattern.compile("(?s)#.*|[\\p{javaWhitespace},;]*|sep=.|```\\w*");

    private final ReadOptions options;
    private final Progress progress;
    private final Map<List<List<Triple>>, Long> frequencies = new LinkedHashMap<>();
    private Optional<QueryTable> table = Optional.empty();
    private boolean undecodable;
    private @Nullable String badFrequency;
    private long parsed;
    private long skipped;

    private WorkloadReader(ReadOptions options, Progress progress) {
        this.progress = progress;
        this.options = options;
    }

    /** Reads all sources as one workload. What cannot be parsed is counted in a warning. */
    public static Workload read(List<Path> sources, ReadOptions options, Progress progress) {
        JenaSystem.init();
        var reader = new WorkloadReader(options, progress);
        sources.forEach(reader::add);
        return new Workload(reader.frequencies.entrySet().stream()
                .map(entry -> new Workload.Entry(entry.getKey(), entry.getValue()))
                .toList());
    }

    private void add(Path source) {
        progress.update("Reading " + source, 0, 0);
        parsed = 0;
        skipped = 0;
        undecodable = false;
        badFrequency = null;
        if (Files.isDirectory(source)) {
            addDirectory(source);
        } else {
            addFile(source, false);
        }
        String hint = undecodable ? "; some text does not fit the encoding, which --encoding names" : "";
        if (badFrequency != null) hint += "; write each frequency in digits alone, not as '" + badFrequency + "'";
        if (parsed == 0) throw Failures.badInput(source + " holds no SPARQL query that can be parsed" + hint);
        if (skipped > 0) {
            progress.warn(source + ": skipped " + skipped + " of " + (skipped + parsed)
                    + " entries, which cannot be read as SPARQL queries" + hint);
        }
    }

    private void addDirectory(Path directory) {
        for (Path file : AtomicFiles.list(directory)) {
            if (RdfFiles.isPassedOver(String.valueOf(file.getFileName()))) continue;
            if (Files.isDirectory(file, LinkOption.NOFOLLOW_LINKS)) {
                addDirectory(file);
            } else if (Files.isRegularFile(file) || isQueryFile(file.toString())) {
                addFile(file, true);
            }
        }
    }

    private static boolean isQueryFile(String name) {
        return Set.of("rq", "sparql").contains(Syntax.extension(name));
    }

    private void addFile(Path file, boolean inDirectory) {
        TextFiles.forEachTextLoosely(file, options, progress, (name, text) -> {
            boolean inArchive = !name.equals(file.toString());
            if (!isQueryFile(name) || !(inDirectory || inArchive)) {
                addQueryOrLog(text);
            } else if (!addQuery(text.lines().collect(Collectors.joining("\n")), 1)) {
                skipped++;
            }
        });
    }

    private void addQueryOrLog(BufferedReader text) throws IOException {
        table = Optional.empty();
        var start = new StringBuilder();
        List<String> held = new ArrayList<>();
        for (String line = text.readLine(); line != null; line = text.readLine()) {
            held.add(line);
            if (start.length() <= LARGEST_QUERY_BYTES) start.append(line).append('\n');
            if (start.length() > LARGEST_QUERY_BYTES) {
                held.forEach(this::addLine);
                held.clear();
            }
        }
        if (!held.isEmpty() && !addQuery(start.toString(), 1)) held.forEach(this::addLine);
    }

    private void addLine(String line) {
        if (NO_ENTRY.matcher(line).matches()) return;
        Optional<QueryTable> headed = QueryTable.headedBy(line);
        if (headed.isPresent()) {
            table = headed;
        } else if (table.isEmpty()
                ? !addLogged(line)
                : table.get().row(line).filter(this::addRow).isEmpty()) {
            skipped++;
        }
    }

    private boolean addRow(QueryTable.Row row) {
        OptionalLong frequency = QueryTable.frequency(row.frequency());
        if (frequency.isPresent()) return addText(row.query(), frequency.getAsLong());
        if (badFrequency == null && QUERY_FORM.matcher(row.query()).find()) badFrequency = row.frequency();
        return false;
    }

    private boolean addLogged(String line) {
        Matcher counted = COUNTED.matcher(line);
        if (counted.matches() && addQuery(counted.group(2), Long.parseLong(counted.group(1)))) return true;
        List<String> fields = List.of(line.stripTrailing().split("\t", -1));
        long frequency = fields.size() != 2
                ? 1
                : fields.stream()
                        .flatMapToLong(field -> QueryTable.frequency(field).stream())
                        .findFirst()
                        .orElse(1);
        return addText(line, frequency)
                || (fields.size() > 1 && fields.stream().anyMatch(field -> addQuery(field, frequency)));
    }

    private boolean addText(String text, long frequency) {
        Matcher parameter = QUERY_PARAMETER.matcher(text);
        return (parameter.find() && addEncoded(parameter.group(1), frequency)) || addQuery(text, frequency);
    }

    private boolean addEncoded(String text, long frequency) {
        try {
            return addQuery(URLDecoder.decode(text, UTF_8), frequency);
        } catch (IllegalArgumentException badEscape) {
            return false;
        }
    }

    private boolean addQuery(String text, long frequency) {
        if (text.indexOf('\uFFFD') >= 0) {
            undecodable = true;
            return false;
        }
        if (!QUERY_FORM.matcher(text).find()) return false;
        List<List<Triple>> patterns;
        try {
            patterns = patternsOf(parse(text));
        } catch (JenaException | StarlaneException | StackOverflowError notAQuery) {
            return false;
        }
        if (frequencies.size() >= EXACT_QUERIES && !frequencies.containsKey(patterns)) {
            patterns = patterns.stream().map(WorkloadReader::withoutConstants).toList();
        }
        if (frequency > 0) frequencies.merge(patterns, frequency, Long::sum);
        parsed++;
        return true;
    }

    /** Logs come from other servers too, whose users write what only Jena's wider grammar takes. */
    private static Query parse(String text) {
        try {
            return QueryParser.parse(text, IRIs.getBaseStr());
        } catch (QueryParseException notStandard) {
            return QueryFactory.create(text);
        }
    }

    private static List<List<Triple>> patternsOf(Query query) {
        Op algebra = Transformer.transform(
                new TransformMergeBGPs(), Transformer.transform(new TransformPathFlatten(), Algebra.compile(query)));
        List<List<Triple>> patterns = new ArrayList<>();
        // The engine matches a triple term with variables as one variable, and gets at its parts separately.
        Map<Node, Node> tripleTerms = new HashMap<>();
        UnaryOperator<Node> matched = node -> node.isTripleTerm() && !node.isConcrete()
                ? tripleTerms.computeIfAbsent(node, key -> Var.alloc("~triple" + tripleTerms.size()))
                : node;
        var collector = new OpVisitorBase() {
            @Override
            public void visit(OpBGP pattern) {
                if (!pattern.getPattern().isEmpty()) {
                    patterns.add(pattern.getPattern().getList().stream()
                            .map(triple -> Triple.create(
                                    matched.apply(triple.getSubject()),
                                    triple.getPredicate(),
                                    matched.apply(triple.getObject())))
                            .distinct()
                            .toList());
                }
            }
        };
        Walker.walkSkipService(algebra, collector, new ExprVisitorBase(), null, null);
        // This refuses the terms that no graph can hold.
        patterns.stream()
                .flatMap(List::stream)
                .flatMap(triple -> Stream.of(triple.getSubject(), triple.getPredicate(), triple.getObject()))
                .filter(node -> !node.isVariable())
                .forEach(Terms::text);
        return patterns;
    }

    /** Classes stay, as they decide partitions. */
    private static List<Triple> withoutConstants(List<Triple> pattern) {
        Map<Node, Node> variables = new HashMap<>();
        UnaryOperator<Node> variable =
                node -> variables.computeIfAbsent(node, key -> Var.alloc("v" + variables.size()));
        return pattern.stream()
                .map(triple -> Triple.create(
                        variable.apply(triple.getSubject()),
                        triple.getPredicate().isURI() ? triple.getPredicate() : variable.apply(triple.getPredicate()),
                        triple.getPredicate().equals(RDF.Nodes.type)
                                        && triple.getObject().isURI()
                                ? triple.getObject()
                                : variable.apply(triple.getObject())))
                .toList();
    }
}
