package dev.starlane.spark;

import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.storage.StorageLevel;
import org.apache.spark.util.SerializableConfiguration;

/** Reads input files on the executors. */
final class Dump {
    private Dump() {}

    static JavaRDD<Statements> read(JavaSparkContext spark, List<String> inputs, long splitBytes) {
        List<Split> splits = Split.of(inputs, splitBytes, spark.hadoopConfiguration());
        var hadoop = spark.broadcast(new SerializableConfiguration(spark.hadoopConfiguration()));
        JavaRDD<Statements> blocks = spark.parallelize(splits, splits.size())
                .flatMap(split -> split.read(hadoop.value().value()))
                .persist(StorageLevel.DISK_ONLY());
        return Relabelling.of(blocks, splits.stream().mapToInt(Split::file).toArray());
    }
}
