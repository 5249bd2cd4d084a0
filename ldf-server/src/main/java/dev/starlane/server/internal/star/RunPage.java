package dev.starlane.server.internal.star;

import dev.starlane.StarlaneException;
import dev.starlane.cost.internal.Plan;
import dev.starlane.cost.internal.Work;
import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.Deadline;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.Trace;
import dev.starlane.engine.internal.loop.LoopRun;
import dev.starlane.engine.internal.loop.Position;
import dev.starlane.engine.internal.plan.PlanNode.Modifier;
import dev.starlane.engine.internal.plan.Sequel;
import dev.starlane.engine.internal.plan.Subplan;
import dev.starlane.engine.internal.reduce.Completeness;
import dev.starlane.engine.internal.reduce.Reducer;
import dev.starlane.engine.internal.source.LocalSource;
import dev.starlane.engine.internal.sparql.Evaluation;
import dev.starlane.protocol.internal.Compression;
import dev.starlane.protocol.internal.Continuations;
import dev.starlane.protocol.internal.MatchRequest;
import dev.starlane.protocol.internal.Page;
import dev.starlane.protocol.internal.RunReply;
import dev.starlane.protocol.internal.RunRequest;
import dev.starlane.protocol.internal.WireWriter;
import dev.starlane.store.internal.Store;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Makes one page of a subplan's answer from as many quanta as the server can spare, and with the last page runs the sequel.
 *
 * @param page the request for the page, which may be for a part of {@code request}'s subplan
 */
record RunPage(
        Store store,
        RunRequest request,
        @Nullable Plan plan,
        MatchRequest page,
        QueryContext context,
        Pace pace,
        int quantaPerPage) {
    /** The steps keep pages the same on every replica. This holds when the machine is slow or busy. */
    private static final Duration LONGEST = Duration.ofSeconds(3);

    /** Groups that are held until the end of the page need not be sent again with the next. */
    private static final int MOST_REDUCED_ROWS = 1 << 20;

    /**
     * A page before it is encoded.
     *
     * @param rest null if it is the last
     */
    private record Filled(Batch rows, @Nullable Position rest, long steps) {}

    byte[] answer(LoopRun planned, int wantedRows, Pages pages) {
        Subplan subplan = page.subplan();
        var continuations = Continuations.ofRun(
                store.secret(), new RunRequest(page, null, null), context.terms(), planned.fingerprint());
        Position from =
                page.continuation().length == 0 ? Position.START : continuations.openPosition(page.continuation());
        int rows = Math.max(
                1,
                Math.min(
                        wantedRows,
                        subplan.plan() instanceof Modifier
                                ? MOST_REDUCED_ROWS
                                : Work.LARGEST_PAGE_CELLS
                                        / Math.max(1, subplan.outputs().size())));
        for (LoopRun loops = planned;
                ;
                loops = new LoopRun(store.graph(page.graph()).orElseThrow().triples(), subplan, page.keys(), context)) {
            long started = pace.workedNanos();
            loops.resume(from);
            Filled filled = fill(loops, rows);
            Trace.Profile profile = page.explain() ? loops.takeProfile(subplan.patterns()) : null;
            loops.close();
            byte[] finished =
                    filled.rest == null && page.continuation().length == 0 ? finish(filled.rows, profile) : null;
            if (finished != null) return finished;
            var terms = new CountingTerms(context.terms());
            boolean isLeast = rows == 1 || filled.rows.size() <= 1;
            try {
                byte[] message = new RunReply(
                                plan,
                                new Page(
                                        filled.rows,
                                        filled.rest == null ? new byte[0] : continuations.seal(filled.rest),
                                        profile),
                                false)
                        .encode(request, terms, isLeast ? Pages.LARGEST_ROW_BYTES : Pages.PAGE_BYTES);
                pages.measured(pace.workedNanos() - started, filled.steps, terms);
                return message;
            } catch (WireWriter.Overflow e) {
                if (isLeast) throw Compression.tooLarge("One solution", Pages.LARGEST_ROW_BYTES);
                rows = Math.max(1, Math.min(rows, filled.rows.size()) / 4);
            }
        }
    }

    private Filled fill(LoopRun loops, int rows) {
        Subplan subplan = page.subplan();
        QueryContext own = context.within();
        Reducer reducer = Reducer.of(subplan, own);
        int quantumRows = LocalSource.rowsPerQuantum(subplan, context);
        long quantum = context.resources().quantumSteps();
        long started = System.nanoTime();
        long steps = 0;
        Completeness first = null;
        Completeness last;
        do {
            int room = rows - reducer.size();
            // Work that is begun ahead is lost if the page ends first, which a page of plain rows soon does.
            LoopRun.Quantum found = loops.next(
                    Math.min(room, quantumRows),
                    room > quantumRows && (subplan.plan() instanceof Modifier || reducer.size() < quantumRows));
            last = found.completeness();
            reducer.merge(found.rows());
            if (first == null) first = last;
            steps += found.steps();
        } while (loops.position() != null
                && reducer.size() < rows
                && !context.memory().isTight()
                && steps < quantaPerPage * quantum
                && System.nanoTime() - started < LONGEST.toNanos()
                && ((steps < Work.STEPS_PER_REQUEST && System.nanoTime() - started < Pages.TIME_QUANTUM.toNanos())
                        || pace.mayGoOn()));
        Batch found = reducer.take(new Completeness(
                page.continuation().length == 0 && loops.position() == null,
                last.clustered(),
                first.first(),
                last.last()));
        own.memory().release();
        return new Filled(found, loops.position(), steps);
    }

    /** The reply with the whole query's answer; null if there is no sequel, or it proves too long or too large. */
    private byte @Nullable [] finish(Batch rows, Trace.@Nullable Profile profile) {
        Sequel sequel = request.sequel();
        if (sequel == null || !page.equals(request.page())) return null;
        var deadline = new Deadline(LONGEST, context.deadline()::check);
        QueryContext own = context.until(deadline);
        try {
            Rows answer = Evaluation.finish(sequel, page.subplan(), rows, LocalSource.dataset(store, own), own)
                    .orElse(null);
            if (answer == null) return null;
            var cells = new AtomicLong();
            Batch all = answer.map(batch -> {
                        if (cells.addAndGet((long) batch.size()
                                        * Math.max(1, sequel.outputs().size()))
                                > Work.LARGEST_PAGE_CELLS) {
                            throw Compression.tooLarge("The answer", Pages.PAGE_BYTES);
                        }
                        return batch;
                    })
                    .collect(own.memory().account("its rows"), own.terms());
            return new RunReply(plan, new Page(all, new byte[0], profile), true)
                    .encode(request, own.terms(), Pages.PAGE_BYTES);
        } catch (WireWriter.Overflow e) {
            return null;
        } catch (StarlaneException e) {
            // The client then runs the rest itself, within its own limits.
            if (e.kind() != StarlaneException.Kind.LIMIT && e.kind() != StarlaneException.Kind.TIMEOUT) throw e;
            return null;
        } finally {
            deadline.cancel();
            own.memory().release();
        }
    }
}
