package dev.starlane.cli;

import java.time.Duration;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads a time above zero, such as {@code 30} or {@code 0.5}. */
final class Seconds implements ITypeConverter<Duration> {
    @Override
    public Duration convert(String text) {
        if (!text.matches("[0-9]{1,9}(\\.[0-9]{1,9})?") || Double.parseDouble(text) == 0) {
            throw new TypeConversionException("'" + text + "' is not a number of seconds above zero");
        }
        return Duration.parse("PT" + text + "S");
    }
}
