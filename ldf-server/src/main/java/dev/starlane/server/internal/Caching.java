package dev.starlane.server.internal;

/** The values of Cache-Control that the server sends. */
public final class Caching {
    /** For a URL that names the dataset's version. */
    public static final String FOREVER = "public, max-age=31536000, immutable";
    /** For a URL that follows the newest version. Shorter than the time that a replaced version is kept by default. */
    public static final String BRIEFLY = "public, max-age=60";

    public static final String REVALIDATED = "no-cache";
    public static final String NEVER = "no-store";

    private Caching() {}
}
