package dev.starlane.store.internal;

import com.github.luben.zstd.ZstdIOException;
import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import com.github.luben.zstd.ZstdOutputStreamNoFinalizer;
import dev.starlane.family.internal.FileCache;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.hdt.internal.Failures;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.zip.CRC32;
import java.util.zip.CheckedOutputStream;
import org.apache.commons.io.input.CloseShieldInputStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Keeps zstd files in a {@link FileCache}, and never hands out a damaged one. */
final class CompressedCache {
    private static final int LEVEL = 3;
    private static final int REMEMBERED_FILES = 16_384;

    private final FileCache files;
    /** The checksums of the files known to be sound. Comparing one is far cheaper than decompressing again. */
    private final Map<String, String> sound = new ConcurrentHashMap<>();

    CompressedCache(Path root, long budgetBytes) {
        this.files = new FileCache(root, budgetBytes, StoreFiles.OF_CACHE);
    }

    boolean contains(String name) {
        return files.contains(name);
    }

    List<String> list(String directory) {
        return files.list(directory);
    }

    long budgetBytes() {
        return files.budgetBytes();
    }

    void favour(String name) {
        files.favour(name);
    }

    void put(String name, AtomicFiles.Content content) {
        var checksum = new CRC32();
        files.put(name, file -> {
            try (var out = new ZstdOutputStreamNoFinalizer(new CheckedOutputStream(file, checksum), LEVEL)) {
                var buffered = new BufferedOutputStream(out.setChecksum(true));
                content.writeTo(buffered);
                buffered.flush();
            }
        });
        remember(name, Checksums.hex(checksum));
    }

    /** Opens a file at its start. Returns null if it is missing, or was damaged and has been deleted. */
    @Nullable
    FileChannel open(String name) {
        Optional<Path> file = files.find(name);
        if (file.isEmpty()) return null;
        try {
            FileChannel channel = FileChannel.open(file.get());
            boolean usable = false;
            try {
                usable = isSound(name, channel);
            } finally {
                if (!usable) channel.close();
            }
            if (usable) return channel;
        } catch (IOException e) {
            if (FileCache.wasEvicted(file.get(), e)) return null;
            throw Failures.io("read " + file.get(), e);
        }
        LoggerFactory.getLogger(CompressedCache.class).warn("{} is damaged and will be cut again", file.get());
        files.remove(name);
        return null;
    }

    private boolean isSound(String name, FileChannel channel) throws IOException {
        String checksum = Checksums.of(channel);
        if (checksum.equals(sound.get(name))) return true;
        try (var in = new ZstdInputStreamNoFinalizer(CloseShieldInputStream.wrap(Channels.newInputStream(channel)))) {
            if (in.transferTo(OutputStream.nullOutputStream()) == 0) return false;
        } catch (ZstdIOException e) {
            return false;
        }
        channel.position(0);
        remember(name, checksum);
        return true;
    }

    private void remember(String name, String checksum) {
        if (sound.size() >= REMEMBERED_FILES) sound.clear();
        sound.put(name, checksum);
    }
}
