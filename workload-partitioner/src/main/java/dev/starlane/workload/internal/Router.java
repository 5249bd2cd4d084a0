package dev.starlane.workload.internal;

import dev.starlane.family.internal.Catalog;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.shard.internal.Feature;
import dev.starlane.shard.internal.Layout;
import dev.starlane.shard.internal.Rule;
import dev.starlane.shard.internal.ShardMap;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoredGraph;
import dev.starlane.workload.internal.method.SourceData;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Gives each statement of an update its home under a layout's rule, which it extends to new predicates. For one thread. */
final class Router {
    private final Rule rule;
    private final List<Store> stores;
    private final ToIntFunction<byte[]> byTerm;
    private final Map<Feature, Integer> homes = new LinkedHashMap<>();
    private final int lightest;

    /** For a rule by subject: each shard's default graph and quads. */
    private final List<List<Subjects>> subjects = new ArrayList<>();

    private record Subjects(boolean named, TermDictionary.Reader terms, int count) {
        Subjects(StoredGraph table) {
            this(
                    table.triples().hasGraphColumn(),
                    table.triples().dictionary().reader(),
                    table.triples().dictionary().subjectCount());
        }

        boolean contains(byte[] term) {
            int id = terms.locate(term);
            return id > 0 && id <= count;
        }
    }

    Router(Layout layout, List<Store> stores) {
        this.rule = layout.rule();
        this.stores = stores;
        this.byTerm =
                rule.router().orElseGet(() -> Rule.hash(rule.shards()).router().orElseThrow());
        this.lightest = Collections.min(
                ShardMap.numbers(rule.shards()),
                Comparator.comparingLong(shard -> layout.shards().get(shard).triples()));
        rule.homes().forEach(home -> homes.put(home.feature(), home.shard()));
        for (Store store : stores) {
            subjects.add(Stream.concat(Stream.of(store.ownDefaultGraph()), store.quads().stream())
                    .map(Subjects::new)
                    .toList());
        }
    }

    /** For a rule by subject, the stores must have no replicas. */
    int homeOf(Statement statement) {
        return switch (rule.kind()) {
            case HASH -> byTerm.applyAsInt(statement.subject());
            case RANGE -> byTerm.applyAsInt(statement.object());
            case SUBJECT -> homeOfStar(statement.subject(), statement.graph() != null);
            case FEATURE -> {
                String predicate = text(statement.predicate());
                yield homes.getOrDefault(new Feature(predicate, text(statement.object())), homeOfPredicate(predicate));
            }
        };
    }

    int homeOfPredicate(String iri) {
        return homes.computeIfAbsent(Feature.of(iri), unknown -> lightest);
    }

    /** A subject's triples in the default graph and those in named graphs may have different homes, except in a union. */
    private int homeOfStar(byte[] subject, boolean named) {
        for (int shard = 0; shard < stores.size(); shard++) {
            boolean union = stores.get(shard).hasUnionDefault();
            if (subjects.get(shard).stream()
                    .anyMatch(table -> (union || table.named == named) && table.contains(subject))) {
                return shard;
            }
        }
        return byTerm.applyAsInt(subject);
    }

    /** The rule, with the homes of exactly those predicates that some stores have. */
    Rule ruleFor(List<Store> next) {
        if (rule.kind() != Rule.Kind.FEATURE) return rule;
        Set<String> present = predicatesOf(next);
        present.forEach(this::homeOfPredicate);
        List<Rule.Home> listed = homes.entrySet().stream()
                .filter(home -> present.contains(home.getKey().predicate()))
                .map(home -> new Rule.Home(home.getKey(), home.getValue()))
                .toList();
        return new Rule(rule.kind(), rule.shards(), rule.bounds(), listed);
    }

    private static Set<String> predicatesOf(List<Store> stores) {
        return new SourceData(stores, false)
                .tables().stream()
                        .flatMap(table -> table.stored().catalog().predicates().stream())
                        .map(Catalog.PredicateStatistics::iri)
                        .collect(Collectors.toCollection(TreeSet::new));
    }

    private static String text(byte[] term) {
        return Terms.string(term, 0, term.length);
    }
}
