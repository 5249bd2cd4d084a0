package dev.starlane.hdt.internal;

import dev.starlane.StarlaneException;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;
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

    static int crc32(ByteBuffer bytes) {
        var crc = new CRC32C();
        crc.update(bytes.duplicate());
        return (int) crc.getValue();
    }

    /** Narrows the size of one part of a graph to what a buffer can address. */
    static int partLength(long length) {
        if (length > Integer.MAX_VALUE - 16) {
            throw new StarlaneException(
                    StarlaneException.Kind.LIMIT,
                    "The graph is too large for one store: a dictionary section or ID sequence would pass 2 GiB");
        }
        return (int) length;
    }
}
