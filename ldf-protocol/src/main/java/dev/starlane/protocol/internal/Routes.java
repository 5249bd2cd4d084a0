package dev.starlane.protocol.internal;

import dev.starlane.StarlaneException.Kind;
import dev.starlane.family.internal.PartitionKey;

/** The paths below a dataset's URL, and the media types, headers and statuses used on them. */
public final class Routes {
    public static final String PLAN = "plan";
    public static final String MATCH = "match";
    public static final String RUN = "run";
    public static final String CATALOG = "catalog.json";
    /** The directory of each version's files. */
    static final String VERSIONS = "v";
    /** Carries a message, in unpadded URL-safe Base64, when it is short enough for a cacheable GET. */
    public static final String REQUEST_PARAMETER = "request";

    public static final String DESCRIPTOR_TYPE = "application/vnd.starlane.dataset+json";
    /** What a client accepts to get the descriptor without the list of named graphs, from a server that has quads. */
    public static final String BRIEF_DESCRIPTOR = DESCRIPTOR_TYPE + ";protocol=" + Descriptor.BRIEF;

    public static final String MESSAGE_TYPE = "application/vnd.starlane.message";
    public static final String HDT_TYPE = "application/vnd.hdt";
    /** The dataset's newest version, which an answer to a query on an older one is not from. */
    public static final String VERSION_HEADER = "Starlane-Version";

    /** Names what a SPARQL query uses in vain, such as an unknown function. */
    public static final String WARNING_HEADER = "Starlane-Warning";

    private Routes() {}

    public static String partition(String version, int graph, PartitionKey key) {
        return file(version, graph, key.name() + ".hdt");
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
