package dev.starlane.hdt.internal;

import dev.starlane.StarlaneException;
import org.rdfhdt.hdt.util.crc.CRC16;
import org.rdfhdt.hdt.util.crc.CRC8;

/** The constants and checksums of HDT version 1 that reading and writing share. */
final class HdtFormat {
    static final String COOKIE = "$HDT";
    static final String CONTAINER = "<http://purl.org/HDT/hdt#HDTv1>";
    static final String FOUR_SECTIONS = "<http://purl.org/HDT/hdt#dictionaryFour>";
    static final String BITMAP_TRIPLES = "<http://purl.org/HDT/hdt#triplesBitmap>";
    static final int GLOBAL = 1;
    static final int HEADER = 2;
    static final int DICTIONARY = 3;
    static final int TRIPLES = 4;
    static final int INDEX = 5;
    static final int GRAPH_COLUMN = 6;

    /** Term IDs and the positions of triples are ints, and a few of the largest have other meanings. */
    static final int MOST_ITEMS = Integer.MAX_VALUE - 16;

    static final int PLAIN_BITMAP = 1;
    static final int LOG_SEQUENCE = 1;
    static final int FRONT_CODED = 2;
    static final String SPO_ORDER = "1";

    private HdtFormat() {}

    static int crc8(byte[] bytes) {
        var crc = new CRC8();
        crc.update(bytes, 0, bytes.length);
        return (int) crc.getValue() & 0xFF;
    }

    static int crc16(byte[] bytes) {
        var crc = new CRC16();
        crc.update(bytes, 0, bytes.length);
        return (int) crc.getValue() & 0xFFFF;
    }

    /** Narrows a number of terms, triples or quads. */
    static int count(long items) {
        if (items > MOST_ITEMS) {
            throw new StarlaneException(
                    StarlaneException.Kind.LIMIT,
                    "The data is too large for one store, which holds 2.1 billion terms and as many triples;"
                            + " split it with 'ldf shard'");
        }
        return (int) items;
    }
}
