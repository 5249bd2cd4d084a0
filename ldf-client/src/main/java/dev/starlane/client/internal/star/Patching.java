package dev.starlane.client.internal.star;

import dev.starlane.client.internal.http.Requests;
import dev.starlane.family.internal.BucketStamps;
import dev.starlane.family.internal.TripleHasher;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.HdtFile;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.Splice;
import dev.starlane.protocol.internal.Compression;
import dev.starlane.protocol.internal.Routes;
import dev.starlane.store.internal.ContentName;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Optional;

/** Makes a partition from an earlier version of it, downloading only the {@link BucketStamps} that differ. */
record Patching(StarDataset dataset, Requests requests) {
    /** A smaller partition takes less time to download than a patch's second round trip. */
    private static final int SMALLEST_PATCHED_TRIPLES = 500;

    /** A patch of more than one bucket in so many saves too little. */
    private static final int UNCHANGED_TO_CHANGED = 3;

    /** Returns the wanted partition as a zstd frame; empty if it is better downloaded whole. */
    Optional<byte[]> update(IndexedGraph earlier, ContentName wanted) {
        return earlier.tripleCount() < SMALLEST_PATCHED_TRIPLES ? Optional.empty() : patch(earlier, wanted);
    }

    private Optional<byte[]> patch(IndexedGraph old, ContentName wanted) {
        String route = Routes.buckets(wanted);
        byte[] list = unpack(route, dataset.download(requests, route, "application/octet-stream"));
        BucketStamps own = BucketStamps.of(old, BucketStamps.countIn(route, list));
        BucketStamps.Choice changed = own.differingFrom(list);
        if (UNCHANGED_TO_CHANGED * changed.chosen().cardinality() > changed.count()) return Optional.empty();
        route = Routes.patch(wanted, changed);
        IndexedGraph patch = open(route, dataset.download(requests, route, Routes.HDT_TYPE));
        if (!own.totalWithout(changed).plus(BucketStamps.of(patch, 1).total()).equals(wanted.stamp())) {
            return Optional.empty();
        }
        var ranks = new TripleHasher(old, 0);
        var hdt = new ByteArrayOutputStream();
        try {
            new Splice(old, subject -> !changed.has(ranks.rankOf(subject)), patch).writeTo(hdt);
        } catch (IOException e) {
            throw Failures.io("patch " + wanted, e);
        }
        return Optional.of(Compression.compress(hdt.toByteArray(), hdt.size()));
    }

    private IndexedGraph open(String name, byte[] frame) {
        return IndexedGraph.of(HdtFile.open(name, unpack(name, frame)));
    }

    private byte[] unpack(String name, byte[] frame) {
        return Compression.decompress(name, frame, dataset.session().settings().maxResponseBytes);
    }
}
