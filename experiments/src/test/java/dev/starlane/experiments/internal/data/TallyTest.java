package dev.starlane.experiments.internal.data;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.DatasetGraphFactory;
import org.apache.jena.sparql.exec.QueryExec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TallyTest {
    private static final String ROWS = "(<urn:a> 1) (<urn:b> 'x'@en) (<urn:b> 'x'@en) (UNDEF 'y')";
    private static final DatasetGraph EMPTY = DatasetGraphFactory.empty();

    private static boolean matches(String variables, String rows) throws IOException {
        Expected expected = Expected.of("SELECT * { VALUES (?a ?b) { " + ROWS + " } }", EMPTY);
        var tally = new Tally();
        tally.addAll(QueryExec.dataset(EMPTY)
                .query("SELECT * { VALUES (" + variables + ") { " + rows + " } }")
                .select());
        return tally.matches(expected, false);
    }

    @Test
    void ignoresTheOrderOfRowsAndColumns() throws IOException {
        assertThat(matches("?b ?a", "('y' UNDEF) ('x'@EN <urn:b>) (1 <urn:a>) ('x'@en <urn:b>)"))
                .isTrue();
        assertThat(matches("?b ?a", ROWS)).isFalse();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "(<urn:a> 1) (<urn:b> 'x'@en) (UNDEF 'y')",
                "(<urn:a> 1) (<urn:a> 1) (<urn:b> 'x'@en) (UNDEF 'y')",
                "(<urn:b> 1) (<urn:a> 'x'@en) (<urn:b> 'x'@en) (UNDEF 'y')",
                "(<urn:a> '1') (<urn:b> 'x'@en) (<urn:b> 'x'@en) (UNDEF 'y')",
                "('urn:a' 1) (<urn:b> 'x'@en) (<urn:b> 'x'@en) (UNDEF 'y')",
                "(<urn:a> 1) (<urn:b> 'x'@de) (<urn:b> 'x'@en) (UNDEF 'y')",
                "(<urn:a> 1) (<urn:b> 'x'@en) (<urn:b> 'x'@en) ('' 'y')"
            })
    void noticesAnyOtherDifference(String rows) throws IOException {
        assertThat(matches("?a ?b", rows)).isFalse();
    }
}
