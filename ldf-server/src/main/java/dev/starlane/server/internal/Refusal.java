package dev.starlane.server.internal;

/** A request turned away for a reason that only HTTP has, and so no {@link StarlaneException.Kind} stands for. */
public final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final int status;

    public Refusal(int status, String message) {
        super(message, null, false, false);
        this.status = status;
    }

    int status() {
        return status;
    }
}
