#include "command/sweep/sweep.h"

#include <errno.h>

#include "base/memory.h"

/* Cells stay in memory, for a caller of the library or a format that cannot be streamed. */
enum { ALWAYS_KEPT = 100000, MOST_KEPT = 4000000 };
enum { PARAMETERS_SHOWN = 6 };

const tc_option_info tc_option_resume = {"resume", NULL,
                                         "continue the unfinished run that wrote to --output"};

typedef struct session {
    tc_job *job;
    tc_sweep_report *report;
    tc_journal journal;
    FILE *stream; /* NULL if the rows are only kept */
    long recovered, written;
    long first_infeasible, first_switched;
    bool withholds_infeasible; /* see choose_format */
    bool unflushed;
} session;

static void count_cell(session *s, long index, const tc_cell *cell)
{
    tc_sweep_report *report = s->report;
    report->counts[cell->outcome]++;
    if (cell->infeasible && report->infeasible++ == 0)
        s->first_infeasible = index;
    if (cell->switched && report->switched++ == 0)
        s->first_switched = index;
    report->fast_cells += cell->fast;
}

static void recover(void *user, tc_cell cell)
{
    session *s = user;
    const tc_derived *derived = s->report->plan.derived;
    cell.stateless = derived && !derived->reads_states;
    s->report->writer->observe(s->report, s->recovered, 1, &cell, true);
    count_cell(s, s->recovered++, &cell);
}

static tc_status cannot_write(const session *s)
{
    const char *path = s->journal.partial ? s->journal.partial : s->job->output.path;
    return TC_FAIL(s->job->context.error, TC_IO_ERROR, "cannot write %s: %s",
                   path ? path : "the output", strerror(errno));
}

static tc_status deliver(void *user, long first, long count, tc_cell *cells)
{
    session *s = user;
    tc_sweep_report *report = s->report;
    for (long k = 0; s->withholds_infeasible && k < count; k++)
        if (cells[k].infeasible)
            cells[k] = tc_cell_without_value(TC_CELL_OTHER_EQUILIBRIUM);
    s->report->writer->observe(report, first, count, cells, false);
    for (long k = 0; k < count; k++)
        count_cell(s, first + k, &cells[k]);
    if (report->cells)
        memcpy(report->cells + first, cells, (size_t)count * sizeof *cells);
    if (s->stream)
        s->report->writer->rows(report, first, count, cells, s->stream);
    s->unflushed = s->stream;
    return s->stream && ferror(s->stream) ? cannot_write(s) : TC_OK;
}

static tc_status pause_for_caller(void *user, long delivered)
{
    session *s = user;
    if (s->unflushed && s->journal.stream)
        TC_TRY(tc_journal_flush(&s->journal, s->job->context.error));
    else if (s->unflushed && (fflush(s->stream) != 0 || ferror(s->stream)))
        return cannot_write(s);
    s->unflushed = false;
    s->written = delivered;
    long total = s->report->plan.sets.count;
    tc_status status =
        tc_job_progress(s->job, (double)(delivered - s->recovered), (double)(total - s->recovered));
    return delivered == total ? TC_OK : status;
}

static bool has_journal(const tc_job *job)
{
    return strcmp(job->format, "csv") == 0 && job->output.path &&
           tc_journal_is_possible(job->output.path);
}

static bool is_streamed(const tc_job *job)
{
    return strcmp(job->format, "csv") == 0 && (job->output.path || job->output.stream);
}

static tc_status open_rows(session *s)
{
    tc_job *job = s->job;
    long total = s->report->plan.sets.count;
    if (has_journal(job)) {
        TC_TRY(tc_journal_open(&s->journal, total, recover, s, &job->context));
        s->stream = s->journal.stream;
    } else if (is_streamed(job)) {
        TC_TRY(tc_output_open(&job->output, &job->context));
        s->stream = job->output.stream;
    }
    s->written = s->recovered;
    if (s->recovered > 0)
        tc_note(&job->context, "resumed %s after %ld of %ld rows", job->output.path, s->recovered,
                total);
    if (s->stream && s->journal.kept == 0)
        s->report->writer->header(s->report, s->stream);
    s->unflushed = s->stream;
    if (!s->stream || (total <= ALWAYS_KEPT && s->recovered == 0))
        s->report->cells = TC_NEW(job->context.arena, tc_cell, total);
    return tc_arena_status(job->context.arena);
}

static tc_status close_rows(session *s, tc_status status)
{
    tc_error *error = s->job->context.error;
    tc_status closed = tc_journal_close(&s->journal, status == TC_OK, error);
    status = tc_error_complete(error, status == TC_OK ? closed : status);
    if ((status == TC_INTERRUPTED || status == TC_IO_ERROR) && s->journal.partial && s->written > 0)
        tc_error_append(
            error, ". %s holds at least %ld of %ld rows; the same command with --resume goes on",
            s->journal.partial, s->written, s->report->plan.sets.count);
    return status;
}

/* "a=1,b=2", as --set takes it. */
static const char *describe_set(const tc_plan *plan, long index, tc_arena *arena)
{
    const tc_model *model = plan->model;
    double *parameters = TC_NEW(arena, double, model->parameters);
    const char *text = "";
    if (!parameters || !plan->sets.read(plan->sets.source, index, parameters))
        return text;
    for (int k = 0, shown = 0; k < model->parameters && shown <= PARAMETERS_SHOWN; k++) {
        if (!plan->sets.varies[k])
            continue;
        text = shown++ == PARAMETERS_SHOWN
                   ? tc_arena_printf(arena, "%s,...", text)
                   : tc_arena_printf(arena, "%s%s%s=%g", text, *text ? "," : "",
                                     model->parameter_names[k], parameters[k]);
    }
    return text;
}

static void leave_notes(const session *s, tc_context *context)
{
    const tc_sweep_report *report = s->report;
    const tc_plan *plan = &report->plan;
    for (int k = TC_CELL_EQUILIBRIUM_ENDS; k < TC_OUTCOMES; k++)
        if (report->counts[k] > 0)
            tc_note(context, "%ld of %ld sets have the status %s: %s", report->counts[k],
                    plan->sets.count, tc_outcome_name(k), tc_outcome_meaning(k));
    if (report->infeasible > 0)
        tc_note(context,
                "in %s%ld of %ld sets the equilibrium is infeasible, as at %s: it is negative in a "
                "state that the flow keeps non-negative",
                report->unmarked ? "at least " : "", report->infeasible, plan->sets.count,
                describe_set(plan, s->first_infeasible, context->arena));
    if (report->switched > 0)
        tc_note(context,
                "in %ld of %ld sets the chosen equilibrium has ended, as at %s; they are marked "
                "'switched', and took the only feasible equilibrium there, or the only one",
                report->switched, plan->sets.count,
                describe_set(plan, s->first_switched, context->arena));
}

static tc_status check_destination(tc_job *job, long total)
{
    if (tc_job_flag(job, "resume") && !has_journal(job))
        return TC_REFUSE(job, "--resume needs a CSV file to continue: -o FILE.csv");
    if (!is_streamed(job) && total > MOST_KEPT)
        return TC_FAIL(job->context.error, TC_TOO_LARGE,
                       "more than %d sets can only be written as CSV", MOST_KEPT);
    return TC_OK;
}

/* A run that was begun in the unmarked format goes on in it. It cannot mark a cell, so it never
 * leaves its branch; and with no guess, it gives no value where that is infeasible. */
static void choose_format(session *s, const tc_ranks *ranks, uint64_t sets_hash)
{
    tc_job *job = s->job;
    tc_sweep_report *report = s->report;
    tc_journal former = s->journal;
    tc_guess guess = {0};
    former.format = TC_UNMARKED_FORMAT;
    former.fingerprint = tc_job_fingerprint(job, &report->plan, former.format, sets_hash);
    report->unmarked =
        ranks->rank == 0 && has_journal(job) && tc_journal_was_begun(former, job->context.arena);
    if (ranks->size > 1)
        ranks->transport->broadcast(&report->unmarked, sizeof report->unmarked);
    report->plan.may_switch = !report->unmarked;
    if (!report->unmarked)
        return;
    s->journal = former;
    s->withholds_infeasible = tc_job_guess(job, &guess) == TC_OK && !guess.state;
}

static tc_status prepare(session *s, const tc_ranks *ranks, uint64_t sets_hash)
{
    tc_job *job = s->job;
    tc_plan *plan = &s->report->plan;
    choose_format(s, ranks, sets_hash);
    TC_TRY(s->report->unmarked ? tc_job_format1_base_point(job, plan)
                               : tc_job_base_point(job, plan));
    TC_TRY(tc_plan_prepare(plan, job->context.arena));
    return ranks->rank == 0 ? open_rows(s) : TC_OK;
}

tc_status tc_job_sweep(tc_job *job, tc_sweep_report *report, uint64_t sets_hash)
{
    tc_plan *plan = &report->plan;
    tc_ranks ranks;
    session s = {job, report,
                 .journal = {job->output.path, TC_JOURNAL_FORMAT,
                             tc_job_fingerprint(job, plan, TC_JOURNAL_FORMAT, sets_hash),
                             .resume = tc_job_flag(job, "resume")}};
    int threads = job->threads ? job->threads : tc_default_threads();
    TC_TRY(job->context.arena->failed ? TC_NO_MEMORY : check_destination(job, plan->sets.count));
    uint64_t shared = tc_hash_text(s.journal.fingerprint, tc_version());
    if (job->output.path)
        shared = tc_hash(shared, job->output.path, strlen(job->output.path));
    TC_TRY(tc_ranks_join(&ranks, shared, &job->context));
    tc_status status = prepare(&s, &ranks, sets_hash);
    threads = tc_memory_reserve_threads(threads);
    tc_sweep sweep = {plan, &ranks, threads, s.recovered, deliver, pause_for_caller, &s};
    status = tc_job_fill_columns(job, report, sweep, status);
    status = close_rows(&s, tc_sweep_run(&sweep, status));
    tc_ranks_leave(&ranks);
    job->written = is_streamed(job) && status == TC_OK;
    if (ranks.rank > 0) {
        job->context.note_count = 0;
    } else if (status == TC_OK) {
        leave_notes(&s, &job->context);
        job->data = report;
    }
    return status;
}
