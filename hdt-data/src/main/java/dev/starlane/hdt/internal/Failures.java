package dev.starlane.hdt.internal;

import dev.starlane.StarlaneException;
import dev.starlane.StarlaneException.Kind;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;

/** Words the failures that every module meets, so that they read alike. */
public final class Failures {
    private Failures() {}

    /** Turns an I/O failure into "Cannot ACTION: reason". */
    public static StarlaneException io(String action, IOException cause) {
        Kind kind = cause instanceof NoSuchFileException ? Kind.NOT_FOUND : Kind.IO;
        return new StarlaneException(kind, "Cannot " + action + ": " + reason(cause), cause);
    }

    public static StarlaneException damaged(Object what, String symptom) {
        return new StarlaneException(Kind.DAMAGED, what + " is damaged: " + symptom);
    }

    public static StarlaneException badInput(String message) {
        return new StarlaneException(Kind.BAD_INPUT, message);
    }

    /** The first line of a failure's message; the file system's exceptions hold only a path there. */
    public static String reason(Throwable cause) {
        if (cause instanceof NoSuchFileException) return "no such file or directory";
        if (cause instanceof AccessDeniedException) return "permission denied";
        if (cause instanceof FileAlreadyExistsException e) return e.getFile() + " is in the way";
        if (cause instanceof FileSystemException e && e.getReason() != null) return e.getReason();
        String message = cause.getMessage();
        if (message != null && !message.isBlank()) {
            return message.strip().lines().findFirst().orElseThrow();
        }
        return cause.getCause() == null ? cause.getClass().getSimpleName() : reason(cause.getCause());
    }
}
