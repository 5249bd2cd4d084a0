package dev.starlane.server.internal.web;

import dev.starlane.hdt.internal.Terms;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.ObjIntConsumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.jspecify.annotations.Nullable;

/** The names and descriptions that a dataset gives its terms, in a visitor's language. For one request. */
public final class Labels {
    /** The predicates that name a resource, the best first. */
    public static final List<String> PREDICATES = List.of(
            "http://www.w3.org/2004/02/skos/core#prefLabel",
            "http://www.w3.org/2000/01/rdf-schema#label",
            "http://schema.org/name",
            "https://schema.org/name",
            "http://purl.org/dc/terms/title",
            "http://purl.org/dc/elements/1.1/title",
            "http://xmlns.com/foaf/0.1/name",
            "http://www.w3.org/2006/vcard/ns#fn",
            "http://www.geonames.org/ontology#name");

    /** Many small vocabularies have their own predicate for a name. */
    private static final Set<String> NAMING_WORDS = Set.of("name", "label", "title");

    private static final Pattern DESCRIBING_WORDS = Pattern.compile("(?i).*(description|definition)");
    private static final int MOST_PREDICATES = 200;
    private static final List<Node> NAMING = nodes(PREDICATES);
    private static final List<Node> DESCRIBING = nodes(List.of(
            "http://www.w3.org/2004/02/skos/core#definition",
            "http://purl.org/dc/terms/description",
            "http://schema.org/description",
            "https://schema.org/description",
            "http://www.w3.org/2000/01/rdf-schema#comment",
            "http://purl.org/dc/elements/1.1/description",
            "http://purl.org/dc/terms/abstract"));

    /** More than there are languages in any dataset's labels. */
    private static final int MOST_CANDIDATES = 1000;

    private static final int LABEL_CHARACTERS = 200;
    private static final int DESCRIPTION_CHARACTERS = 700;

    private final Lookup lookup;
    private final Languages languages;
    private final Map<Node, Optional<Label>> known = new HashMap<>();

    /**
     * A text, which ends in an ellipsis if it was too long.
     *
     * @param language empty if it has none
     * @param direction {@code ltr}, {@code rtl} or empty
     */
    public record Label(String text, String language, String direction) {}

    public Labels(Lookup lookup, Languages languages) {
        this.lookup = lookup;
        this.languages = languages;
    }

    private static List<Node> nodes(List<String> iris) {
        return iris.stream().map(NodeFactory::createURI).toList();
    }

    /** Whether a predicate is one of the {@link #PREDICATES}, or is called like one. */
    public static boolean isNaming(String predicate) {
        return PREDICATES.contains(predicate)
                || NAMING_WORDS.contains(Names.local(predicate).toLowerCase(Locale.ROOT));
    }

    Lookup lookup() {
        return lookup;
    }

    Languages languages() {
        return languages;
    }

    /**
     * The label in the best language and, of those, with the best predicate. Other naming predicates count only for a term
     * that has none of the {@link #PREDICATES}.
     */
    public Optional<Label> of(Node term) {
        return known.computeIfAbsent(
                term,
                key -> best(key, NAMING, LABEL_CHARACTERS)
                        .or(() -> best(key, own(key, Labels::isNaming), LABEL_CHARACTERS)));
    }

    private List<Node> own(Node term, Predicate<String> test) {
        return lookup.predicates(term, Node.ANY, MOST_PREDICATES).stream()
                .filter(predicate -> predicate.isURI() && test.test(predicate.getURI()))
                .toList();
    }

    /** What the dataset says that a term is, chosen like a label. */
    public Optional<Label> description(Node term) {
        return best(term, DESCRIBING, DESCRIPTION_CHARACTERS)
                .or(() -> best(term, own(term, DESCRIBING_WORDS.asMatchPredicate()), DESCRIPTION_CHARACTERS));
    }

    private Optional<Label> best(Node term, List<Node> predicates, int characters) {
        if (!lookup.isSubject(term)) return Optional.empty();
        var choice = new Choice(characters);
        for (Node predicate : predicates) lookup.forEachObject(term, predicate, MOST_CANDIDATES, choice);
        return Optional.ofNullable(choice.best);
    }

    /** Works on stored terms, since a popular resource has hundreds of labels and only one is wanted. */
    private final class Choice implements ObjIntConsumer<byte[]> {
        private final int characters;
        private int bestRank = Integer.MAX_VALUE;
        private @Nullable Label best;

        Choice(int characters) {
            this.characters = characters;
        }

        @Override
        public void accept(byte[] term, int length) {
            if (!Terms.isLiteral(term, 0, length)) return;
            int close = length - 1;
            while (term[close] != '"') close--;
            boolean tagged = close + 1 < length && term[close + 1] == '@';
            String tag = tagged ? Terms.string(term, close + 2, length - close - 2) : "";
            String language = StringUtils.substringBefore(tag, "--");
            int rank = languages.rank(language);
            if (rank >= bestRank) return;
            // No character takes over four bytes, so a text that is cut here is also cut below.
            String text = Terms.string(term, 1, Math.min(close - 1, 4 * (characters + 2)));
            if (text.isBlank()) return;
            bestRank = rank;
            best = new Label(shortened(text).strip(), language, StringUtils.substringAfter(tag, "--"));
        }

        private String shortened(String text) {
            if (text.codePointCount(0, text.length()) <= characters) return text;
            int end = text.offsetByCodePoints(0, characters);
            int space = text.lastIndexOf(' ', end);
            return text.substring(0, space > end / 2 ? space : end) + "…";
        }
    }
}
