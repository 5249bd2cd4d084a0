package dev.starlane.cli;

import dev.starlane.client.StarlaneClient;
import dev.starlane.server.StarlaneServer;
import dev.starlane.shard.internal.ShardMap;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** A server for each shard of a directory, and a map file that points at them. */
final class ShardCluster implements AutoCloseable {
    final List<StarlaneServer> servers = new ArrayList<>();
    final List<Queue<String>> requests = new ArrayList<>();
    final Path map;

    /** Edits the directory's own map, as a publisher would. */
    ShardCluster(Path shards) throws IOException {
        map = shards.resolve(ShardMap.FILE_NAME);
        String text = Files.readString(map);
        for (String name : ShardMap.read(shards).locations()) {
            Queue<String> log = new ConcurrentLinkedQueue<>();
            StarlaneServer server = StarlaneServer.builder()
                    .dataset(name, shards.resolve(name))
                    .port(0)
                    .accessLog(log::add)
                    .reloadInterval(Duration.ofMillis(50))
                    .shutdownGrace(Duration.ZERO)
                    .start();
            servers.add(server);
            requests.add(log);
            text = text.replace('"' + name + '"', "\"" + server.uri(name) + '"');
        }
        Files.writeString(map, text);
    }

    StarlaneClient.Builder client() {
        return StarlaneClient.builder().source(map).timeout(Duration.ofMinutes(2));
    }

    @Override
    public void close() {
        servers.parallelStream().forEach(StarlaneServer::close);
    }
}
