package dev.starlane.cli;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** The headings under which help lists a command's flags. Picocli's own groups would change how flags are parsed. */
final class FlagGroups {
    private record Group(String heading, Predicate<OptionSpec> members) {}

    private FlagGroups() {}

    /** Every flag once, under the first heading that takes it. */
    static Map<String, List<OptionSpec>> of(CommandSpec command) {
        List<Group> groups = new ArrayList<>(own(command));
        groups.add(mixin("Reading RDF files", command, InputOptions.class));
        groups.add(new Group(groups.size() == 1 ? "Options" : "Other options", option -> true));
        List<OptionSpec> left = new ArrayList<>(command.options());
        left.sort(Comparator.comparing(option -> option.usageHelp() || option.versionHelp()));
        Map<String, List<OptionSpec>> grouped = new LinkedHashMap<>();
        for (Group group : groups) {
            List<OptionSpec> members = left.stream().filter(group.members).toList();
            left.removeAll(members);
            if (!members.isEmpty()) grouped.put(group.heading, members);
        }
        return grouped;
    }

    private static List<Group> own(CommandSpec command) {
        return switch (command.name()) {
            case "serve" ->
                List.of(
                        named("Where it listens", "port host base-url trust-proxy"),
                        named("Datasets", "config union-default-graph no-sparql no-search namespace"),
                        named("What the pages say", "title description license prefix example"),
                        named("Access", "tls-cert tls-key token-file allow-host"),
                        named("Changing data", "no-reload allow-empty-reload reload-interval version-grace"),
                        named("Logs", "access-log query-log"),
                        named(
                                "Partitions",
                                "workload partition-cache-size cut-threads max-awaiting-cuts plan-lifetime"),
                        named(
                                "Limits of queries",
                                "sparql-timeout sparql-concurrency sparql-memory spill-limit temp-dir max-patterns max-query-depth"),
                        mixin("Limits of requests", command, ServerLimits.class));
            case "query" ->
                List.of(
                        named("The query", "query file union-default-graph timeout"),
                        named("The answer", "format shorten spreadsheet-safe out-dir"),
                        named("Where it runs", "strategy explain stats"),
                        named("Memory and disk", "cache-dir cache-size memory spill-limit temp-dir"),
                        mixin("Connections", command, ClientOptions.class));
            case "build" ->
                List.of(
                        named("The store", "out union-default-graph temp-dir"),
                        named("Partitions to cut ahead", "materialize workload"),
                        mixin("Which partitions a store has", command, ThresholdOptions.class));
            case "update" ->
                List.of(
                        named("The changes", "query file add remove patch"),
                        named("Making them", "dry-run allow-load temp-dir"));
            case "inspect" ->
                List.of(
                        named("The report", "json max-graphs max-terms"),
                        mixin("For a URL", command, ClientOptions.class));
            case "export" ->
                List.of(
                        named("What to write", "format out graph union-default-graph"),
                        named("Static hosting", "static download version-grace old-clients"),
                        named("What the static page says", "title description license prefix example"));
            case "shard" ->
                List.of(
                        named("The layout", "method shards workload replicate linkage no-metis seed"),
                        named("The shards", "out urls compact-map union-default-graph temp-dir"),
                        named("Comparing and adapting", "compare hold-out adapt dry-run"));
            case "embed" ->
                List.of(
                        named("What to write", "out walks-out"),
                        mixin("Walks", command, WalkOptions.class),
                        named("Partitions", "partitions no-metis"),
                        named("Vectors", "dimensions window nearest top"));
            default -> List.of();
        };
    }

    private static Group named(String heading, String longNames) {
        List<String> names = List.of(longNames.split(" "));
        return new Group(heading, option -> names.contains(option.longestName().replaceFirst("^--", "")));
    }

    private static Group mixin(String heading, CommandSpec command, Class<?> type) {
        return new Group(
                heading,
                option -> command.mixins().values().stream()
                        .anyMatch(mixin ->
                                type.isInstance(mixin.userObject()) && mixin.findOption(option.longestName()) != null));
    }
}
