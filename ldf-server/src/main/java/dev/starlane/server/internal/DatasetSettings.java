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
 * @param description may be empty
 * @param tokens none if the dataset is public
 * @param unionDefault whether the default graph is to be the union of all graphs
 */
public record DatasetSettings(
        Path source,
        UnaryOperator<Path> toStore,
        String title,
        String description,
        List<String> tokens,
        boolean unionDefault) {
    public DatasetSettings described(String newTitle, String newDescription) {
        return new DatasetSettings(source, toStore, newTitle, newDescription, tokens, unionDefault);
    }

    public DatasetSettings withUnionDefault() {
        return new DatasetSettings(source, toStore, title, description, tokens, true);
    }

    public DatasetSettings withToken(String token) {
        return new DatasetSettings(
                source,
                toStore,
                title,
                description,
                Stream.concat(tokens.stream(), Stream.of(token)).toList(),
                unionDefault);
    }
}
