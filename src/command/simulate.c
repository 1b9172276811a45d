#include "base/suggest.h"
#include "command/trajectory.h"
#include "model/expression/expression.h"
#include "model/xppaut.h"
#include "report/views/simulation/simulation.h"

static const tc_option_info option_until = {"until", "T", "the time at which to stop"};
static const tc_option_info option_every = {"every", "DT",
                                            "the time between rows (default: about 1000 rows)"};
static const tc_option_info option_from = {"from", "T0",
                                           "leave earlier times out of the rows and the figure"};
static const tc_option_info option_tolerance = {"tolerance", "E",
                                                "the relative error of a step (default 1e-8)"};
static const tc_option_info option_points = {"points", "N",
                                             "with diffusion, the points of the grid (default 65)"};

static const tc_option_info option_compare = {"compare", "NAME=V1,V2,...",
                                              "a run for each value of a parameter, side by side"};

enum { MOST_COMPARED = 12 };
static const double DEFAULT_TOLERANCE = 1e-8;
static const double MOST_KEPT_NUMBERS = 2e7;

static void find_definitions(tc_simulation_report *r, const tc_quantities *quantities)
{
    for (int curve = 0; curve < quantities->curves; curve++) {
        int k = tc_model_definition(r->history.typed, quantities->labels[curve]);
        const char *name = k < 0 ? NULL : r->model->source.definitions.items[k].name;
        if (!name || tc_name_index(name, r->definition_names, r->definitions) >= 0)
            continue;
        r->definition_names[r->definitions] = name;
        r->definition_curves[r->definitions++] = curve;
    }
}

static void evaluate_definitions(tc_simulation_report *r, double time, double *values)
{
    if (r->definitions == 0)
        return;
    double curves[TC_MOST_CURVES];
    tc_plot_samples_at(&r->simulation.samples, time, curves);
    for (int k = 0; k < r->definitions; k++)
        values[k] = curves[r->definition_curves[k]];
}

typedef struct row_writer {
    const tc_job *job;
    tc_simulation_report *report;
} row_writer;

/* A full disk or a closed pipe ends the run; whoever closes the stream says why. */
static tc_status write_row(void *user, const double *row)
{
    const row_writer *writer = user;
    const tc_job *job = writer->job;
    tc_simulation_report *report = writer->report;
    double definitions[TC_MOST_CURVES];
    evaluate_definitions(report, row[0], definitions);
    tc_simulation_write_row(report, row, report->simulation.row_errors, definitions,
                            strcmp(job->format, "csv") == 0, job->output.stream);
    return ferror(job->output.stream) ? TC_IO_ERROR : TC_OK;
}

static tc_status keep_row(void *user, const double *row)
{
    tc_simulation_report *r = user;
    int width = 1 + r->model->states;
    evaluate_definitions(r, row[0], r->definition_rows + r->definitions * r->row_count);
    tc_vector_copy(width, r->simulation.row_errors, r->row_errors + width * r->row_count);
    tc_vector_copy(width, row, r->rows + width * r->row_count++);
    return TC_OK;
}

static tc_status run_and_write(tc_job *job, tc_simulation_report *report)
{
    TC_TRY(tc_output_open(&job->output, &job->context));
    bool csv = strcmp(job->format, "csv") == 0;
    job->data = report;
    job->written = true;
    tc_simulation_write_header(report, csv, job->output.stream);
    tc_status status = tc_simulation_run(&report->simulation, job->solver,
                                         (tc_row_sink){write_row, &(row_writer){job, report}},
                                         (tc_progress){tc_job_fraction_done, job});
    if (!csv)
        tc_simulation_write_summary(report, job->output.stream);
    if (status == TC_OK && (csv || job->output.path))
        tc_note(&job->context, "%s", tc_simulation_verdict(report, job->context.arena));
    return status;
}

/* For one of so many runs. */
static tc_status reserve_rows(tc_job *job, tc_simulation_report *report, int runs)
{
    const tc_schedule *s = &report->simulation.schedule;
    double rows = ceil((s->until - s->from) / s->every) + 2;
    if (runs * rows * (1 + report->model->states + report->definitions) > MOST_KEPT_NUMBERS)
        return TC_FAIL(
            job->context.error, TC_TOO_LARGE,
            "%.3g rows are too many to keep in memory: lengthen --every, or write CSV%s, "
            "which goes out row by row",
            runs * rows, tc_job_text(job, "compare") ? " with no --compare" : "");
    report->rows = TC_NEW(job->context.arena, double, rows *(1 + report->model->states));
    report->row_errors = TC_NEW(job->context.arena, double, rows *(1 + report->model->states));
    report->definition_rows = TC_NEW(job->context.arena, double, rows * report->definitions);
    return tc_arena_status(job->context.arena);
}

static tc_status run_and_keep(tc_job *job, tc_simulation_report *report)
{
    TC_TRY(reserve_rows(job, report, 1));
    TC_TRY(tc_output_open(&job->output, &job->context));
    job->data = report;
    return tc_simulation_run(&report->simulation, job->solver, (tc_row_sink){keep_row, report},
                             (tc_progress){tc_job_fraction_done, job});
}

/* What the options ask of each run. */
typedef struct request {
    tc_schedule schedule;
    tc_accuracy accuracy;
    tc_history_source source;
    int grid_points;
    bool drawn;
    tc_quantities quantities; /* if it is drawn */
} request;

/* A caller with no output gets plot samples too: it may ask the result for its figure. */
static tc_status read_request(tc_job *job, request *r)
{
    r->drawn = tc_job_may_draw(job) || tc_job_text(job, "series") || tc_job_text(job, "phase");
    r->schedule = (tc_schedule){0, NAN, NAN};
    TC_TRY(tc_job_positive(job, "until", &r->schedule.until));
    TC_TRY(tc_job_positive(job, "every", &r->schedule.every));
    TC_TRY(tc_job_time(job, "from", &r->schedule.from));
    TC_TRY(tc_xppaut_check_clock(job->model, job->context.error));
    TC_TRY(tc_job_accuracy(job, DEFAULT_TOLERANCE, &r->accuracy));
    TC_TRY(tc_job_method(job, &r->accuracy.method));
    TC_TRY(tc_job_history(job, &r->source));
    TC_TRY(tc_job_grid_points(job, "points", &r->grid_points));
    return r->drawn ? tc_job_quantities(job, &r->quantities) : TC_OK;
}

static tc_status make_history(const request *r, const double *parameters, tc_solver *solver,
                              tc_history *history, tc_context *context)
{
    TC_TRY(tc_history_make(history, &r->source, parameters, solver, context));
    return tc_history_lower(history, r->grid_points, context);
}

static tc_status start(const request *r, tc_simulation_report *report, tc_context *context)
{
    TC_TRY(tc_simulation_init(&report->simulation, &report->history, r->schedule, r->accuracy,
                              r->drawn ? &r->quantities : NULL, context));
    TC_TRY(tc_simulation_estimate_errors(&report->simulation));
    report->model = report->history.shown;
    if (r->drawn)
        find_definitions(report, &r->quantities);
    return TC_OK;
}

/* ---- Several runs ---- */

static tc_status read_comparison(tc_job *job, const char *text, tc_comparison *c)
{
    tc_arena *arena = job->context.arena;
    const char *sides[2];
    const char *values[MOST_COMPARED + 1];
    if (tc_split(text, '=', sides, 2, arena) != 2)
        return TC_REFUSE(job, "write NAME=V1,V2,..., as in tau=1,2");
    c->parameter = tc_model_parameter(job->model, sides[0], job->context.error);
    if (c->parameter < 0)
        return TC_BAD_INPUT;
    c->count = tc_split(sides[1], ',', values, MOST_COMPARED + 1, arena);
    if (c->count > MOST_COMPARED)
        return TC_REFUSE(job, "give at most %d values; for more, use attractor", MOST_COMPARED);
    c->runs = TC_NEW(arena, tc_compared_run, c->count);
    TC_TRY(tc_arena_status(arena));
    for (int k = 0; k < c->count; k++) {
        tc_compared_run *run = &c->runs[k];
        TC_TRY(tc_constant_value(values[k], &run->value, job->context.error));
        run->label = tc_arena_printf(arena, "%s = %.10g", sides[0], run->value);
        run->context = (tc_context){.arena = arena, .error = &run->error};
        run->parameters = tc_job_parameters_with(job, c->parameter, run->value);
        TC_TRY(tc_arena_status(arena));
        TC_TRY(tc_model_check_delays(job->model, run->parameters, job->context.error));
    }
    return TC_OK;
}

/* Makes a run's notes and its failure the job's, under the run's label. */
static tc_status pass_on(tc_job *job, tc_compared_run *run, tc_status status)
{
    for (int k = 0; k < run->context.note_count; k++)
        tc_note(&job->context, "with %s, %s", run->label, run->context.notes[k]);
    run->context.note_count = 0;
    if (tc_error_complete(&run->error, status) != TC_OK)
        tc_error_set(job->context.error, "with %s, %s", run->label, run->error.message);
    return status;
}

/* The runs share their times. By default they end where the longest of them would alone. */
static tc_status start_all(tc_job *job, request *r, tc_comparison *c)
{
    double until = 0;
    for (tc_compared_run *run = c->runs; run < c->runs + c->count; run++) {
        tc_history *history = &run->report.history;
        TC_TRY(pass_on(job, run,
                       make_history(r, run->parameters, job->solver, history, &run->context)));
        tc_simulation *trial = &run->report.simulation;
        tc_context quiet = {.arena = job->context.arena, .error = &run->error};
        TC_TRY(pass_on(job, run,
                       tc_simulation_init(trial, history, r->schedule, r->accuracy, NULL, &quiet)));
        until = tc_max(until, trial->schedule.until);
    }
    if (isnan(r->schedule.until))
        tc_note(&job->context, "no end was given; chose --until %g", until);
    r->schedule.until = until;
    for (tc_compared_run *run = c->runs; run < c->runs + c->count; run++) {
        TC_TRY(pass_on(job, run, start(r, &run->report, &run->context)));
        TC_TRY(reserve_rows(job, &run->report, c->count));
    }
    return TC_OK;
}

typedef struct share_of_job {
    tc_job *job;
    int done, count;
} share_of_job;

static tc_status report_share(void *user, double fraction)
{
    const share_of_job *share = user;
    return tc_job_fraction_done(share->job, (share->done + fraction) / share->count);
}

/* A solution that ends early does not stop the others. The status is that of the last failure. */
static tc_status run_all(tc_job *job, tc_comparison *c)
{
    bool tells_verdicts =
        strcmp(job->format, "csv") == 0 || (job->output.path && strcmp(job->format, "text") == 0);
    tc_status status = TC_OK;
    for (int k = 0; k < c->count; k++) {
        tc_compared_run *run = &c->runs[k];
        run->status = tc_simulation_run(
            &run->report.simulation, job->solver, (tc_row_sink){keep_row, &run->report},
            (tc_progress){report_share, &(share_of_job){job, k, c->count}});
        if (run->status == TC_OK && tells_verdicts)
            tc_note(&run->context, "%s", tc_simulation_verdict(&run->report, job->context.arena));
        if (pass_on(job, run, run->status) != TC_OK)
            status = run->status;
        if (status == TC_INTERRUPTED || status == TC_NO_MEMORY)
            c->count = k + 1;
    }
    return status;
}

/* The result has a view of its own, so the job gets a copy of the command with that view. */
static tc_status compare(tc_job *job, request *r, const char *text)
{
    tc_comparison *c = TC_NEW(job->context.arena, tc_comparison, 1);
    tc_command *command = TC_COPY(job->context.arena, tc_command, job->command, 1);
    TC_TRY(tc_arena_status(job->context.arena));
    TC_TRY(tc_job_blame(job, "compare", text, read_comparison(job, text, c)));
    TC_TRY(start_all(job, r, c));
    TC_TRY(tc_output_open(&job->output, &job->context));
    command->view = &tc_comparison_view;
    job->command = command;
    job->data = c;
    return run_all(job, c);
}

static tc_status run(tc_job *job)
{
    request r;
    TC_TRY(read_request(job, &r));
    if (tc_job_text(job, "compare"))
        return compare(job, &r, tc_job_text(job, "compare"));
    tc_simulation_report *report = TC_NEW(job->context.arena, tc_simulation_report, 1);
    if (!report)
        return TC_NO_MEMORY;
    TC_TRY(make_history(&r, job->parameters, job->solver, &report->history, &job->context));
    TC_TRY(start(&r, report, &job->context));
    bool streams = (job->output.path || job->output.stream) && strcmp(job->format, "json") != 0;
    return streams ? run_and_write(job, report) : run_and_keep(job, report);
}

const tc_command tc_command_simulate = {
    .info = {"simulate", "integrate the model in time", "MODEL", NULL, true},
    .options = {&option_until, &option_every, &option_from, &option_compare, &option_tolerance,
                &tc_option_method, &option_points, &tc_option_history, &tc_option_initial,
                &tc_option_kick, &tc_option_near, &tc_option_series, &tc_option_phase,
                &tc_option_max_steps},
    .view = &tc_simulation_view,
    .any_operator = true,
    .takes_time = true,
    .any_size = true,
    .run = run,
};
