package dev.starlane.shard.internal;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.zip.CRC32;

/**
 * What decides each triple's <em>home</em>, the one shard that owns it.
 *
 * @param bounds for {@link Kind#RANGE}, in hex: each shard after the first has the objects from its bound on
 * @param homes for {@link Kind#FEATURE}: every predicate's, and the exceptions for some of its objects
 */
public record Rule(Kind kind, int shards, List<String> bounds, List<Home> homes) {
    /** What triples with one home have in common. */
    public enum Kind {
        /** The CRC-32 of their subject, modulo the number of shards. */
        HASH,
        /** Their subject, but the map does not say which shard has which. */
        SUBJECT,
        RANGE,
        FEATURE
    }

    /** The shard of one feature. */
    public record Home(Feature feature, int shard) {}

    public Rule {
        bounds = List.copyOf(bounds);
        homes = List.copyOf(homes);
    }

    public static Rule hash(int shards) {
        return new Rule(Kind.HASH, shards, List.of(), List.of());
    }

    /** Gives the home of a feature whose predicate is in the dataset, for {@link Kind#FEATURE}. */
    public ToIntFunction<Feature> featureHomes() {
        Map<Feature, Integer> listed = homes.stream().collect(Collectors.toMap(Home::feature, Home::shard));
        return feature ->
                requireNonNull(listed.get(listed.containsKey(feature) ? feature : Feature.of(feature.predicate())));
    }

    /** The end at which two triples of a graph have the same home if they have the same term, if there is one. */
    public Optional<End> sharedEnd() {
        return switch (kind) {
            case HASH, SUBJECT -> Optional.of(End.SUBJECT);
            case RANGE -> Optional.of(End.OBJECT);
            case FEATURE -> Optional.empty();
        };
    }

    /** Gives the home of the triples with a term at the {@link #sharedEnd}, if the term alone tells. */
    public Optional<ToIntFunction<byte[]>> router() {
        if (kind == Kind.HASH) {
            return Optional.of(term -> {
                var checksum = new CRC32();
                checksum.update(term);
                return (int) (checksum.getValue() % shards);
            });
        }
        if (kind != Kind.RANGE) return Optional.empty();
        List<byte[]> starts = bounds.stream().map(HexFormat.of()::parseHex).toList();
        return Optional.of(term -> {
            int found = Collections.binarySearch(starts, term, Arrays::compareUnsigned);
            return found >= 0 ? found + 1 : -found - 1;
        });
    }
}
