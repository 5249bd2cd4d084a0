package dev.starlane.family.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.Progress;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.rdf.internal.ReadOptions;
import dev.starlane.rdf.internal.Syntax;
import dev.starlane.rdf.internal.TextFiles;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.query.Query;
import org.apache.jena.query.QueryException;
import org.apache.jena.query.QueryFactory;
import org.apache.jena.sparql.algebra.Algebra;
import org.apache.jena.sparql.algebra.Op;
import org.apache.jena.sparql.algebra.OpVisitorBase;
import org.apache.jena.sparql.algebra.Transformer;
import org.apache.jena.sparql.algebra.op.OpBGP;
import org.apache.jena.sparql.algebra.optimize.TransformPathFlatten;
import org.apache.jena.sparql.algebra.walker.Walker;
import org.apache.jena.sys.JenaSystem;
import org.apache.jena.vocabulary.RDF;

/** The stars of some queries, reduced to what decides their partitions. */
public final class Workload {
    /** A larger file is taken for a log without first being tried as one query. */
    private static final long LARGEST_QUERY_BYTES = 1 << 20;

    private static final Pattern QUERY_PARAMETER = Pattern.compile("(?:^|[?&\\s\"])query=([^&\\s\"]+)");
    private static final Pattern QUERY_FORM = Pattern.compile("(?i)\\b(?:select|ask|construct|describe)\\b");

    /** Stars with all else blanked out, so that a long log has few distinct ones. */
    private final Set<Set<Triple>> stars = new LinkedHashSet<>();

    private long queries;
    private long skipped;

    private Workload() {}

    /**
     * Reads a directory of {@code .rq} files, one query, or a log. A log has a query on each line: bare, as a
     * tab-separated field or as the {@code query} parameter of a URL. What cannot be parsed is counted in a warning.
     */
    public static Workload read(Path source, ReadOptions options, Progress progress) {
        JenaSystem.init();
        var workload = new Workload();
        progress.update("Reading " + source, 0, 0);
        if (Files.isDirectory(source)) {
            workload.addDirectory(source, options);
        } else {
            workload.addFile(source, options);
        }
        if (workload.queries == 0) throw Failures.badInput(source + " holds no SPARQL query that can be parsed");
        if (workload.skipped > 0) {
            progress.warn(source + ": skipped " + workload.skipped + " of " + (workload.skipped + workload.queries)
                    + " entries, which are not SPARQL queries");
        }
        return workload;
    }

    private void addDirectory(Path directory, ReadOptions options) {
        for (Path file : AtomicFiles.list(directory)) {
            String name = String.valueOf(file.getFileName());
            if (name.startsWith(".")) continue;
            if (Files.isDirectory(file, LinkOption.NOFOLLOW_LINKS)) {
                addDirectory(file, options);
            } else if (Set.of("rq", "sparql").contains(Syntax.extension(name))) {
                if (!add(TextFiles.read(file, options.encoding()))) skipped++;
            } else if (Files.isRegularFile(file)) {
                addFile(file, options);
            }
        }
    }

    private void addFile(Path file, ReadOptions options) {
        var start = new StringBuilder();
        List<String> held = new ArrayList<>();
        TextFiles.forEachLine(file, options, line -> {
            if (start.length() > LARGEST_QUERY_BYTES) {
                addLine(line);
            } else {
                start.append(line).append('\n');
                held.add(line);
            }
        });
        if (start.length() > LARGEST_QUERY_BYTES || !add(start.toString())) held.forEach(this::addLine);
    }

    private void addLine(String line) {
        if (line.isBlank() || line.startsWith("#")) return;
        Matcher parameter = QUERY_PARAMETER.matcher(line);
        boolean added = (parameter.find() && addEncoded(parameter.group(1)))
                || add(line)
                || (line.indexOf('\t') >= 0 && Arrays.stream(line.split("\t")).anyMatch(this::add));
        if (!added) skipped++;
    }

    private boolean addEncoded(String text) {
        try {
            return add(URLDecoder.decode(text, UTF_8));
        } catch (IllegalArgumentException badEscape) {
            return false;
        }
    }

    private boolean add(String text) {
        if (!QUERY_FORM.matcher(text).find()) return false;
        Op algebra;
        try {
            Query query = QueryFactory.create(text);
            algebra = Transformer.transform(new TransformPathFlatten(), Algebra.compile(query));
        } catch (QueryException notAQuery) {
            return false;
        }
        Walker.walk(algebra, new OpVisitorBase() {
            @Override
            public void visit(OpBGP pattern) {
                pattern.getPattern().getList().stream()
                        .filter(triple -> triple.getPredicate().isURI())
                        .collect(Collectors.groupingBy(Triple::getSubject, LinkedHashMap::new, Collectors.toList()))
                        .values()
                        .forEach(Workload.this::addStar);
            }
        });
        queries++;
        return true;
    }

    private void addStar(List<Triple> patterns) {
        stars.add(patterns.stream()
                .map(triple -> Triple.create(
                        Node.ANY,
                        triple.getPredicate(),
                        triple.getPredicate().equals(RDF.Nodes.type)
                                        && triple.getObject().isURI()
                                ? triple.getObject()
                                : Node.ANY))
                .collect(Collectors.toSet()));
    }

    /** The partition of each star that can match in a graph. */
    public Set<PartitionKey> partitions(Catalog catalog) {
        return stars.stream()
                .map(catalog::partitionOf)
                .flatMap(Optional::stream)
                .filter(key -> catalog.select(key).subjects() > 0)
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }
}
