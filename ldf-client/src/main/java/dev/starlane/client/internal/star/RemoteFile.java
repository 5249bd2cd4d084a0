package dev.starlane.client.internal.star;

import dev.starlane.client.internal.http.Requests;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.protocol.internal.Routes;
import dev.starlane.protocol.internal.StaticLayout;
import org.jspecify.annotations.Nullable;

/** An immutable file on a server or a static host. */
interface RemoteFile {
    /** Its name in the {@link PartitionCache}, which fetching it may change. */
    String name();

    /** Tells its download from others. */
    default String id() {
        return name();
    }

    /** For messages. */
    String url();

    boolean isPartition();

    /** Is told of each use, for what is cached beside it. */
    default void used() {}

    /** Downloads it as a zstd frame. */
    byte[] fetch(Requests requests);

    /**
     * A file that has one name and one place.
     *
     * @param digest what {@link StaticLayout#digest} must give for it, if that is known
     */
    record Plain(
            String name,
            StarDataset dataset,
            String route,
            String mediaType,
            @Nullable String digest) implements RemoteFile {
        @Override
        public String url() {
            return dataset.resolve(route).toString();
        }

        @Override
        public boolean isPartition() {
            return mediaType.equals(Routes.HDT_TYPE);
        }

        @Override
        public byte[] fetch(Requests requests) {
            byte[] frame = dataset.download(requests, route, mediaType);
            if (digest != null && !digest.equals(StaticLayout.digest(frame))) {
                throw Failures.damaged(url() + StaticLayout.SUFFIX, "it is not the file that its name stands for");
            }
            return frame;
        }
    }
}
