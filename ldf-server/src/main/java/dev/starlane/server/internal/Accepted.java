package dev.starlane.server.internal;

import jakarta.ws.rs.core.MediaType;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.commons.lang3.math.NumberUtils;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.server.Request;
import org.jspecify.annotations.Nullable;

/** An Accept, Accept-Encoding or Accept-Language header. What cannot be understood in it is passed over. */
public final class Accepted {
    private final Map<String, Double> qualities = new LinkedHashMap<>();

    private final Set<String> withParameter = new HashSet<>();

    public Accepted(@Nullable String header) {
        if (header == null || header.isBlank()) {
            qualities.put("*/*", 1.0);
            return;
        }
        for (String range : header.toLowerCase(Locale.ROOT).split(",", -1)) {
            String[] parts = range.split(";", -1);
            qualities.merge(parts[0].strip(), weight(parts), Math::max);
            for (int i = 1; i < parts.length; i++) withParameter.add(parts[0].strip() + ';' + parts[i].strip());
        }
    }

    public static Accepted of(Request request) {
        return of(request, HttpHeader.ACCEPT);
    }

    public static Accepted of(Request request, HttpHeader header) {
        return new Accepted(String.join(",", request.getHeaders().getValuesList(header)));
    }

    /** Whether a request is for a page, and so is likely to be a person's. */
    public static boolean isBrowser(Request request) {
        return of(request).named(MediaType.TEXT_HTML) >= 1;
    }

    /** What the header names outright and allows, the earlier of two that are as good first. */
    public List<String> bestFirst() {
        return qualities.keySet().stream()
                .filter(name -> named(name) > 0 && !name.isEmpty() && !name.contains("*"))
                .sorted(Comparator.comparingDouble(name -> -named(name)))
                .toList();
    }

    /** The Content-Type of UTF-8 text. */
    public static String contentType(String mediaType) {
        return mediaType.startsWith("text/") ? mediaType + ";charset=utf-8" : mediaType;
    }

    private static double weight(String[] parts) {
        for (int i = 1; i < parts.length; i++) {
            String parameter = parts[i].strip();
            if (parameter.startsWith("q=")) return NumberUtils.toDouble(parameter.substring(2), 1);
        }
        return 1;
    }

    /** Whether the header names a type with a parameter, given as {@code type;name=value}. */
    public boolean lists(String typeWithParameter) {
        return withParameter.contains(typeWithParameter);
    }

    /** The quality of something that the header names outright; 0 if it does not. */
    public double named(String name) {
        return qualities.getOrDefault(name, 0.0);
    }

    /** The quality of the most specific range that holds a media type. */
    public double quality(String type) {
        Double quality = qualities.get(type);
        if (quality == null) quality = qualities.get(type.substring(0, type.indexOf('/')) + "/*");
        return quality != null ? quality : named("*/*");
    }

    /** The best offer, the earlier of two that are as good, or a 406 that lists them. */
    public <T> T choose(List<T> offers, Function<T, String> type) {
        T best = null;
        double highest = 0;
        for (T offer : offers) {
            double quality = quality(type.apply(offer));
            if (quality > highest) {
                best = offer;
                highest = quality;
            }
        }
        if (best == null) {
            throw new Refusal(
                    406,
                    "The Accept header allows none of "
                            + offers.stream().map(type).collect(Collectors.joining(", ")));
        }
        return best;
    }
}
