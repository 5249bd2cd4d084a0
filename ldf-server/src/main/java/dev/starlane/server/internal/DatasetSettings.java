package dev.starlane.server.internal;

import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * What the operator says of one dataset.
 *
 * @param source what is watched for changes
 * @param toStore gives the store, or the file to build one from, for the source as it is now
 * @param tokens none if the dataset is public
 * @param unionDefault whether the default graph is to be the union of all graphs
 * @param namespaces those whose IRIs the dataset answers for
 * @param search whether its labels may be indexed and searched
 */
public record DatasetSettings(
        Path source,
        UnaryOperator<Path> toStore,
        Metadata metadata,
        List<String> tokens,
        boolean unionDefault,
        List<String> namespaces,
        boolean search) {
    public DatasetSettings withMetadata(Metadata other) {
        return new DatasetSettings(source, toStore, other, tokens, unionDefault, namespaces, search);
    }

    public DatasetSettings withUnionDefault() {
        return new DatasetSettings(source, toStore, metadata, tokens, true, namespaces, search);
    }

    public DatasetSettings withToken(String token) {
        return new DatasetSettings(source, toStore, metadata, plus(tokens, token), unionDefault, namespaces, search);
    }

    public DatasetSettings withNamespace(String namespace) {
        return new DatasetSettings(
                source, toStore, metadata, tokens, unionDefault, plus(namespaces, namespace), search);
    }

    public DatasetSettings withoutSearch() {
        return new DatasetSettings(source, toStore, metadata, tokens, unionDefault, namespaces, false);
    }

    private static List<String> plus(List<String> list, String item) {
        return Stream.concat(list.stream(), Stream.of(item)).toList();
    }
}
