package dev.starlane;

import org.jspecify.annotations.Nullable;

/** Any failure of Starlane. The message is one line for the user: it names the cause and, if there is one, the remedy. */
public final class StarlaneException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** What went wrong, for callers that react differently to different failures. Later releases may add kinds. */
    public enum Kind {
        /** A query, RDF file, parameter or setting is malformed or not supported. */
        BAD_INPUT,
        /** A file, dataset or partition does not exist. */
        NOT_FOUND,
        /** A file or a response is cut short, fails its checksum or makes no sense. */
        DAMAGED,
        /** Reading or writing a file, or opening a port, failed. */
        IO,
        /** A server cannot be reached, is overloaded or failed. */
        UNAVAILABLE,
        /** The caller lacks permission. */
        REFUSED,
        /** The work needs more than a configured limit allows. */
        LIMIT,
        /** The query ran past its timeout. */
        TIMEOUT,
        /** The query was cancelled. */
        CANCELLED,
        /** The dataset was replaced while a query was reading it. */
        VERSION_CHANGED
    }

    private final Kind kind;

    /** Creates a failure of the given kind. */
    public StarlaneException(Kind kind, String message) {
        this(kind, message, null);
    }

    /** Creates a failure of the given kind with its cause. */
    public StarlaneException(Kind kind, String message, @Nullable Throwable cause) {
        super(message, cause);
        this.kind = kind;
    }

    /** Returns the line for the user, which is never null. */
    @Override
    public String getMessage() {
        return String.valueOf(super.getMessage());
    }

    /** Returns the category of this failure. */
    public Kind kind() {
        return kind;
    }
}
