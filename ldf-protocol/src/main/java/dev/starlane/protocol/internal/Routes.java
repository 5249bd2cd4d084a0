package dev.starlane.protocol.internal;

import dev.starlane.StarlaneException.Kind;
import dev.starlane.family.internal.BucketStamps;
import dev.starlane.family.internal.PartitionKey;
import dev.starlane.rdf.internal.RdfFiles;
import dev.starlane.store.internal.ContentName;
import java.util.List;

/** The paths below a dataset's URL, and the media types, headers and statuses used on them. */
public final class Routes {
    public static final String PLAN = "plan";
    public static final String MATCH = "match";
    public static final String RUN = "run";
    public static final String CATALOG = "catalog.json";
    /** The directory of each version's files. */
    static final String VERSIONS = "v";

    static final String SHARED_DIRECTORY = "shared";

    /** The directory, beside the versions', of the files that are named by their content. */
    public static final String SHARED = VERSIONS + "/" + SHARED_DIRECTORY;

    /** Below a version: the names that some partitions have in it, asked for by their labels. */
    public static final String STAMPS = "stamps";

    /** The parameter of {@link #STAMPS}: labels, with commas between them. */
    public static final String LABELS_PARAMETER = "labels";

    /** Gives the {@link ContentName} of the partition in an answer. */
    public static final String PARTITION_HEADER = "Starlane-Partition";

    /** Carries a message, in unpadded URL-safe Base64, when it is short enough for a cacheable GET. */
    public static final String REQUEST_PARAMETER = "request";

    public static final String DESCRIPTOR_TYPE = RdfFiles.DESCRIPTOR_TYPE;
    /** What a client accepts to get the descriptor without the list of named graphs, from a server that has quads. */
    public static final String BRIEF_DESCRIPTOR = DESCRIPTOR_TYPE + ";protocol=" + Descriptor.BRIEF;

    public static final String MESSAGE_TYPE = "application/vnd.starlane.message";
    public static final String HDT_TYPE = "application/vnd.hdt";
    /** The dataset's newest version, which an answer to a query on an older one is not from. */
    public static final String VERSION_HEADER = "Starlane-Version";

    /** Names what a SPARQL query uses in vain, such as an unknown function. */
    public static final String WARNING_HEADER = "Starlane-Warning";

    /** A parameter of Hydra pages. With {@link #TRIPLE_TERMS}, they show that table as if it were the default graph. */
    public static final String TABLE_PARAMETER = "table";

    public static final String TRIPLE_TERMS = "triple-terms";

    private Routes() {}

    public static String partition(String version, int graph, PartitionKey key) {
        return file(version, graph, key.name() + ".hdt");
    }

    public static String partition(ContentName name) {
        return SHARED + "/" + name + ".hdt";
    }

    /** The list of a partition's {@link BucketStamps}. */
    public static String buckets(ContentName name) {
        return SHARED + "/" + name + ".buckets";
    }

    /** The triples in some of a partition's buckets. */
    public static String patch(ContentName name, BucketStamps.Choice choice) {
        return SHARED + "/" + name + "-" + choice + ".hdt";
    }

    public static String stamps(String version, List<String> labels) {
        return VERSIONS + "/" + version + "/" + STAMPS + "?" + LABELS_PARAMETER + "=" + String.join(",", labels);
    }

    /** One of a graph's files, such as its {@link #CATALOG}. */
    public static String file(String version, int graph, String name) {
        return VERSIONS + "/" + version + "/" + graph + "/" + name;
    }

    /**
     * The status that a server answers a failure with. Proxies take 502 to 504, and some any 5xx, for a server in
     * trouble: they repeat the request, and stop sending others. So what one request brings on itself gets a 4xx.
     */
    public static int statusOf(Kind kind) {
        return switch (kind) {
            case BAD_INPUT -> 400;
            case REFUSED -> 403;
            case NOT_FOUND -> 404;
            case VERSION_CHANGED -> 409;
            case LIMIT -> 413;
            case TIMEOUT -> 422;
            case DAMAGED, IO -> 500;
            case UNAVAILABLE, CANCELLED -> 503;
        };
    }

    /** The failure that a client reads from any server's status. */
    public static Kind kindOf(int status) {
        return switch (status) {
            case 400, 405, 406, 415 -> Kind.BAD_INPUT;
            case 401, 403, 407 -> Kind.REFUSED;
            case 404, 410 -> Kind.NOT_FOUND;
            case 409 -> Kind.VERSION_CHANGED;
            case 413, 414, 431 -> Kind.LIMIT;
            default -> Kind.UNAVAILABLE;
        };
    }
}
