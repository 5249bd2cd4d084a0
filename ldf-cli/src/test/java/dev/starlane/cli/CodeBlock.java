package dev.starlane.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A fenced block of a page of the docs.
 *
 * @param lead the prose between the block before and this one
 */
record CodeBlock(String lead, String language, String text) {
    private static final Pattern FENCED =
            Pattern.compile("(.*?)^```(\\w*)\n(.*?)^```$", Pattern.DOTALL | Pattern.MULTILINE);

    static List<CodeBlock> in(Path page) throws IOException {
        Matcher block = FENCED.matcher(Files.readString(page).replace("\r\n", "\n"));
        List<CodeBlock> blocks = new ArrayList<>();
        for (; block.lookingAt(); block.region(block.end(), block.regionEnd())) {
            blocks.add(new CodeBlock(block.group(1), block.group(2), block.group(3)));
        }
        return blocks;
    }
}
