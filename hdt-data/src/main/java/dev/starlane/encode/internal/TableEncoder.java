package dev.starlane.encode.internal;

import dev.starlane.Progress;
import dev.starlane.hdt.internal.GraphColumnWriter;
import dev.starlane.hdt.internal.HdtWriter;
import dev.starlane.hdt.internal.Phases;
import dev.starlane.hdt.internal.SectionBuilder;
import dev.starlane.sort.internal.IntArray;
import dev.starlane.sort.internal.Scratch;
import dev.starlane.sort.internal.Spool;
import dev.starlane.sort.internal.TupleSorter;
import java.util.Arrays;
import java.util.List;

/** Makes one table: its dictionary from the merged terms, and then its triples from the runs' statements. */
final class TableEncoder {
    /** The sections that a term can get a place in. */
    private static final int SHARED = 0;

    private static final int SUBJECTS = 1;
    private static final int OBJECTS = 2;
    private static final int PREDICATES = 3;
    private static final int GRAPH_NAMES = 4;
    private static final int SECTIONS = 5;

    private final Table table;
    private final Table[] sources;
    private final List<EndedRun> runs;
    private final Scratch scratch;
    private final SectionBuilder[] sections = new SectionBuilder[SECTIONS];

    /** For each run: a section, the run's ID of a term, and the term's place in that section. */
    private final Spool[] places;

    TableEncoder(Table table, List<EndedRun> runs, Scratch scratch) {
        this.table = table;
        this.sources = table.sources().toArray(Table[]::new);
        this.runs = runs;
        this.scratch = scratch;
        this.places = new Spool[runs.size()];
        Arrays.setAll(sections, section -> new SectionBuilder(scratch));
        Arrays.setAll(places, run -> new Spool(scratch));
    }

    /** Takes the merge's present term, if the table has it. */
    void addTerm(TermMerge term) {
        int roles = Roles.of(sources, term.roles);
        boolean subject = (roles & Roles.SUBJECT) != 0;
        boolean object = (roles & Roles.OBJECT) != 0;
        if (subject || object) {
            place(term, subject && object ? SHARED : subject ? SUBJECTS : OBJECTS, Roles.SUBJECT | Roles.OBJECT);
        }
        if ((roles & Roles.PREDICATE) != 0) place(term, PREDICATES, Roles.PREDICATE);
        if ((roles & Roles.GRAPH) != 0 && table == Table.QUADS) place(term, GRAPH_NAMES, Roles.GRAPH);
    }

    private void place(TermMerge term, int section, int roles) {
        int place = sections[section].add(term.bytes, 0, term.length);
        for (int i = 0; i < term.occurrences; i++) {
            if ((Roles.of(sources, term.rolesOf[i]) & roles) == 0) continue;
            Spool spool = places[term.runOf[i]];
            spool.putByte(section);
            spool.putInt(term.idOf[i]);
            spool.putInt(place);
        }
    }

    /**
     * Sorts the triples, after the last term.
     *
     * @param last whether no other table needs this one's statements
     */
    void finish(boolean last, Progress progress, DatasetBuffer.TableVisitor visitor) {
        Arrays.stream(places).forEach(Spool::seal);
        var triples =
                new HdtWriter(sections[SHARED], sections[SUBJECTS], sections[PREDICATES], sections[OBJECTS], scratch);
        var column = new GraphColumnWriter(sections[GRAPH_NAMES], scratch);
        int width = table == Table.QUADS ? 4 : 3;
        var sorter = new TupleSorter(scratch, width, width);
        for (int run = 0; run < runs.size(); run++) {
            progress.update("Sorting triples", run, runs.size());
            renumber(run, last, sorter);
        }
        long done = 0;
        for (TupleSorter.Cursor sorted = sorter.sorted(); sorted.next(); done++) {
            Phases.step(progress, "Merging triples", done, sorter.size());
            boolean isNew = triples.add(sorted.get(0), sorted.get(1), sorted.get(2));
            if (table == Table.QUADS) column.add(isNew, sorted.get(3));
        }
        visitor.visit(table, triples::writeTo, table == Table.QUADS ? column::writeTo : null);
    }

    private void renumber(int number, boolean last, TupleSorter sorter) {
        EndedRun run = runs.get(number);
        if (places[number].size() == 0) return;
        try (var nodes = new IntArray(scratch, run.termCount() + 1);
                var predicates = new IntArray(scratch, run.termCount() + 1);
                var graphs = new IntArray(scratch, table == Table.QUADS ? run.termCount() + 1 : 0)) {
            for (Spool.Reader in = places[number].drain(); in.hasMore(); ) {
                int section = in.getByte();
                int id = in.getInt();
                int place = in.getInt();
                switch (section) {
                    case SHARED -> nodes.set(id, place);
                    case PREDICATES -> predicates.set(id, place);
                    case GRAPH_NAMES -> graphs.set(id, place);
                    default -> nodes.set(id, sections[SHARED].size() + place);
                }
            }
            for (Table source : sources) {
                Statements statements = run.statements().get(source);
                if (statements == null) continue;
                statements.forEach(last, (subject, predicate, object, graph) -> {
                    if (table == Table.QUADS) {
                        sorter.add(nodes.get(subject), predicates.get(predicate), nodes.get(object), graphs.get(graph));
                    } else {
                        sorter.add(nodes.get(subject), predicates.get(predicate), nodes.get(object));
                    }
                });
            }
        }
    }
}
