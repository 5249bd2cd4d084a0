package dev.starlane.cli;

import dev.starlane.family.internal.Json;
import dev.starlane.protocol.internal.Compression;
import dev.starlane.protocol.internal.Descriptor;
import dev.starlane.protocol.internal.Routes;
import dev.starlane.protocol.internal.StaticIndex;
import dev.starlane.protocol.internal.StaticLayout;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Reads a static export's own documents. */
final class StaticLayouts {
    private StaticLayouts() {}

    static Descriptor descriptor(Path site) throws IOException {
        return StaticIndex.read("the front page", Files.readAllBytes(site.resolve(StaticIndex.FILE_NAME)))
                .orElseThrow();
    }

    /** One of a table's files in the newest version. */
    static Path file(Path site, int table, String name) throws IOException {
        return site.resolve(Routes.file(descriptor(site).version(), table, name + StaticLayout.SUFFIX));
    }

    static byte[] unpacked(Path file) throws IOException {
        return Compression.decompress(file.toString(), Files.readAllBytes(file), 1 << 24);
    }

    static StaticLayout of(Path site, int table) throws IOException {
        return Json.read("the layout", unpacked(file(site, table, StaticLayout.FILE_NAME)), StaticLayout.class);
    }
}
