package dev.starlane.cli;

import dev.starlane.rdf.internal.TextFiles;
import dev.starlane.store.StoreBuilder;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The pruning flags of {@code ldf build}. The short ones are those of smart-KG's partition generator. */
final class ThresholdOptions {
    /** What {@code -c} and {@code -S} stand for. */
    private static final double MASSIVE_SHARE = 0.001;

    private static final double CORE_SHARE = 0.0001;

    @Option(
            names = {"-L", "--min-predicate-frequency"},
            paramLabel = "PERCENT",
            converter = Percentage.class,
            description = "Leave rarer predicates out of families (default: 0.01).")
    private @Nullable Double minPredicate;

    @Option(
            names = {"-H", "--max-predicate-frequency"},
            paramLabel = "PERCENT",
            converter = Percentage.class,
            description = "Leave more frequent predicates out of families (default: 100).")
    private @Nullable Double maxPredicate;

    @Option(
            names = {"-c", "--cut-massive"},
            description = "Make the default of -H 0.1.")
    private boolean cutMassive;

    @Option(
            names = "--min-class-frequency",
            paramLabel = "PERCENT",
            converter = Percentage.class,
            description = "Give rarer classes no typed partitions (default: 0.01).")
    private @Nullable Double minClass;

    @Option(
            names = "--max-class-frequency",
            paramLabel = "PERCENT",
            converter = Percentage.class,
            description = "Give more frequent classes no typed partitions (default: 100).")
    private @Nullable Double maxClass;

    @Option(
            names = {"-P", "--min-core-subjects"},
            paramLabel = "PERCENT",
            converter = Percentage.class,
            description = "Merge only around a family with this share of the subjects (default: 0).")
    private @Nullable Double coreSubjects;

    @Option(
            names = {"-S", "--core-families"},
            description = "Make the default of -P 0.01.")
    private boolean coreFamilies;

    @Option(
            names = {"-m", "--max-partition-size"},
            paramLabel = "PERCENT",
            converter = Percentage.class,
            description = "Keep no merged family with more of the triples (default: 5, or 100,000 triples if more).")
    private @Nullable Double maxPartition;

    @Option(
            names = {"-C", "--classes"},
            paramLabel = "FILE",
            description = "Give typed partitions only to the classes in this file, one IRI on each line.")
    private @Nullable Path classes;

    @Option(names = "--untyped", description = "Give no class typed partitions.")
    private boolean untyped;

    @Option(
            names = {"-u", "--ungrouped"},
            description = "Do not merge families.")
    private boolean ungrouped;

    void applyTo(StoreBuilder builder, @Nullable Charset encoding) {
        if (cutMassive) builder.maxPredicateShare(MASSIVE_SHARE);
        if (coreFamilies) builder.coreSubjectShare(CORE_SHARE);
        if (minPredicate != null) builder.minPredicateShare(minPredicate);
        if (maxPredicate != null) builder.maxPredicateShare(maxPredicate);
        if (minClass != null) builder.minClassShare(minClass);
        if (maxClass != null) builder.maxClassShare(maxClass);
        if (coreSubjects != null) builder.coreSubjectShare(coreSubjects);
        if (maxPartition != null) builder.maxPartitionShare(maxPartition);
        if (classes != null) builder.classes(iris(TextFiles.read(classes, encoding)));
        if (untyped) builder.classes(List.of());
        builder.grouping(!ungrouped);
    }

    private static List<String> iris(String lines) {
        return lines.lines()
                .map(String::strip)
                .filter(line -> !line.isEmpty() && !line.startsWith("#"))
                .map(line -> line.replaceFirst("^<(.*)>$", "$1"))
                .toList();
    }

    /** Reads a percentage as a fraction. */
    static final class Percentage implements ITypeConverter<Double> {
        @Override
        public Double convert(String text) {
            String number = text.strip().replaceFirst("%$", "");
            if (!number.matches("[0-9]*\\.?[0-9]+([eE]-?[0-9]{1,2})?") || Double.parseDouble(number) > 100) {
                throw new TypeConversionException("'" + text + "' is not a percentage from 0 to 100, such as 0.5");
            }
            return new BigDecimal(number).movePointLeft(2).doubleValue();
        }
    }
}
