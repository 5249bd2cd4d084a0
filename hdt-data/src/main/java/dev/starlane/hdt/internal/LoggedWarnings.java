package dev.starlane.hdt.internal;

import dev.starlane.Progress;
import org.slf4j.LoggerFactory;

/** Sends warnings to a class's log, for work that no person watches. */
public record LoggedWarnings(Class<?> source) implements Progress {
    @Override
    public void warn(String message) {
        LoggerFactory.getLogger(source).warn("{}", message);
    }
}
