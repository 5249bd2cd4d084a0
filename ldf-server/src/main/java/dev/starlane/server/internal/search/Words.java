package dev.starlane.server.internal.search;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.apache.lucene.analysis.miscellaneous.ASCIIFoldingFilter;

/** Cuts labels and searches into words without case or accents. Labels come in any language, so nothing is stemmed. */
final class Words {
    /** The longest that {@link ASCIIFoldingFilter} makes of one character. */
    private static final int MOST_FOLDED = 4;

    /** Scripts that are written without spaces. */
    private static final Set<Character.UnicodeScript> UNSPACED = EnumSet.of(
            Character.UnicodeScript.HAN,
            Character.UnicodeScript.HIRAGANA,
            Character.UnicodeScript.KATAKANA,
            Character.UnicodeScript.THAI,
            Character.UnicodeScript.LAO,
            Character.UnicodeScript.KHMER,
            Character.UnicodeScript.MYANMAR,
            Character.UnicodeScript.TIBETAN);

    private static final int FIRST_UNSPACED = 0x0E00;

    /** Unicode counts this mark, which lengthens a Japanese vowel, under no script. */
    private static final int LONG_VOWEL = 0x30FC;

    private Words() {}

    /**
     * The runs of letters and digits, in order. In a script without spaces, each character starts a word that also has the
     * next one, so that any stretch of such a text has only words that are, or start, words of the whole.
     */
    static List<String> of(String text) {
        int[] letters = folded(text).codePoints().toArray();
        List<String> words = new ArrayList<>();
        int start = 0;
        while (start < letters.length) {
            int end = start + 1;
            if (isUnspaced(letters[start])) {
                words.add(new String(letters, start, end < letters.length && isUnspaced(letters[end]) ? 2 : 1));
            } else if (isInWord(letters[start])) {
                while (end < letters.length && isInWord(letters[end]) && !isUnspaced(letters[end])) end++;
                words.add(new String(letters, start, end - start));
            }
            start = end;
        }
        return words;
    }

    private static String folded(String text) {
        var plain = new StringBuilder(text.length());
        Normalizer.normalize(text, Normalizer.Form.NFKD).codePoints().forEach(letter -> {
            int type = Character.getType(letter);
            if (type == Character.NON_SPACING_MARK || type == Character.FORMAT) return;
            // By way of the capital, a final sigma becomes the usual one.
            plain.appendCodePoint(Character.toLowerCase(Character.toUpperCase(letter)));
        });
        // Unicode does not take letters such as ø, ł and ß apart.
        char[] ascii = new char[MOST_FOLDED * plain.length()];
        int length = ASCIIFoldingFilter.foldToASCII(plain.toString().toCharArray(), 0, ascii, 0, plain.length());
        return new String(ascii, 0, length).toLowerCase(Locale.ROOT);
    }

    private static boolean isInWord(int letter) {
        return Character.isLetterOrDigit(letter) || Character.getType(letter) == Character.COMBINING_SPACING_MARK;
    }

    private static boolean isUnspaced(int letter) {
        return letter >= FIRST_UNSPACED
                && isInWord(letter)
                && (letter == LONG_VOWEL || UNSPACED.contains(Character.UnicodeScript.of(letter)));
    }
}
