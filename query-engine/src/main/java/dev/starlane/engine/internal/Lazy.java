package dev.starlane.engine.internal;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A value that is made when first needed, and then kept. For one thread. */
public final class Lazy<T> implements Supplier<T> {
    private final Supplier<T> make;
    private @Nullable T value;

    public Lazy(Supplier<T> make) {
        this.make = make;
    }

    @Override
    public T get() {
        if (value == null) value = make.get();
        return value;
    }
}
