package dev.starlane.cli;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads and writes sizes such as {@code 64M}, in powers of 1024. */
final class ByteSize implements ITypeConverter<Long> {
    private static final String UNITS = "KMGT";
    private static final Pattern SIZE = Pattern.compile("([0-9]+(?:\\.[0-9]+)?) ?(?:([KMGT])I?)?B?");

    @Override
    public Long convert(String text) {
        Matcher size = SIZE.matcher(text.strip().toUpperCase(Locale.ROOT));
        if (!size.matches()) throw new TypeConversionException("'" + text + "' is not a size such as 500K, 64M or 2G");
        int power = size.group(2) == null ? 0 : UNITS.indexOf(size.group(2)) + 1;
        return (long) Math.scalb(Double.parseDouble(size.group(1)), 10 * power);
    }

    static String format(long bytes) {
        int power = Math.min(UNITS.length(), (Long.SIZE - 1 - Long.numberOfLeadingZeros(Math.max(1, bytes))) / 10);
        return power == 0
                ? bytes + " B"
                : String.format(
                        Locale.ROOT, "%.1f %ciB", Math.scalb((double) bytes, -10 * power), UNITS.charAt(power - 1));
    }
}
