package dev.starlane.experiments.internal.system;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** Times Spark MLlib's Word2Vec on all cores. It uses reflection, since no module but {@code ldf-spark} has Spark. */
public final class MllibMain {
    private MllibMain() {}

    /** Takes a file of walks, the dimensions and the window, and prints the seconds that fitting took. */
    public static void main(String[] arguments) throws IOException, ReflectiveOperationException {
        List<List<String>> walks = Files.readAllLines(Path.of(arguments[0])).stream()
                .map(line -> Arrays.asList(line.split(" ", -1)))
                .toList();
        int cores = Runtime.getRuntime().availableProcessors();
        Class<?> contextType = Class.forName("org.apache.spark.api.java.JavaSparkContext");
        Class<?> rddType = Class.forName("org.apache.spark.api.java.JavaRDD");
        Class<?> trainerType = Class.forName("org.apache.spark.mllib.feature.Word2Vec");
        try (var spark = (Closeable) contextType
                .getConstructor(String.class, String.class)
                .newInstance("local[" + cores + "]", "Word2Vec")) {
            Object sentences =
                    contextType.getMethod("parallelize", List.class, int.class).invoke(spark, walks, cores);
            // The walks are handed to the executor before the clock starts.
            sentences = rddType.getMethod("cache")
                    .invoke(rddType.getMethod("repartition", int.class).invoke(sentences, cores));
            rddType.getMethod("count").invoke(sentences);
            Object trainer = trainerType.getConstructor().newInstance();
            Map<String, Integer> settings = Map.of(
                    "setVectorSize",
                    Integer.parseInt(arguments[1]),
                    "setWindowSize",
                    Integer.parseInt(arguments[2]),
                    "setMinCount",
                    0,
                    "setNumPartitions",
                    cores,
                    "setNumIterations",
                    1);
            for (Map.Entry<String, Integer> setting : settings.entrySet()) {
                trainerType.getMethod(setting.getKey(), int.class).invoke(trainer, setting.getValue());
            }
            long started = System.nanoTime();
            trainerType.getMethod("fit", rddType).invoke(trainer, sentences);
            System.out.println((System.nanoTime() - started) / 1e9);
        }
    }
}
