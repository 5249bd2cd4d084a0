package dev.starlane.cli;

import dev.starlane.rdf.internal.SyntaxFault;

/** Shows the line of a syntax error, with a caret under the place. */
final class Caret {
    private static final String CUT = "...";
    private static final int NARROWEST = 20;

    private Caret() {}

    /** A line that would wrap is cut around the place. */
    static String under(SyntaxFault fault, int columns) {
        String number = "  " + fault.line();
        int room = Math.max(NARROWEST, columns - number.length() - " | ^".length());
        String before = visible(fault.before());
        String after = visible(fault.after());
        int roomBefore = room - Math.min(TextWidth.of(after), room / 3);
        if (TextWidth.of(before) > roomBefore) before = CUT + TextWidth.end(before, roomBefore - CUT.length());
        int roomAfter = room - TextWidth.of(before);
        if (TextWidth.of(after) > roomAfter) after = TextWidth.start(after, roomAfter - CUT.length()) + CUT;
        String line = number + " | " + before + after + "\n";
        return fault.columnKnown()
                ? line + " ".repeat(number.length()) + " | " + " ".repeat(TextWidth.of(before)) + "^\n"
                : line;
    }

    private static String visible(String text) {
        return TableWriter.printable(text.replace('\t', ' '));
    }
}
