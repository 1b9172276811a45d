#include "base/suggest.h"
#include "command/trajectory.h"
#include "model/xppaut.h"
#include "report/views/simulation/simulation.h"

static const tc_option_info option_until = {"until", "T", "the time at which to stop"};
static const tc_option_info option_every = {"every", "DT",
                                            "the time between rows (default: about 1000 rows)"};
static const tc_option_info option_from = {"from", "T0",
                                           "leave earlier times out of the rows and the figure"};
static const tc_option_info option_tolerance = {"tolerance", "E",
                                                "the relative error of a step (default 1e-8)"};
static const tc_option_info option_method = {
    "method", "auto|explicit|stiff", "how to step (default: implicitly where the model is stiff)"};
static const tc_option_info option_points = {"points", "N",
                                             "with diffusion, the points of the grid (default 65)"};

enum { DEFAULT_POINTS = 65, FEWEST_POINTS = 9, MOST_GRID_STATES = 2000 };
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

static tc_status run_and_keep(tc_job *job, tc_simulation_report *report)
{
    const tc_schedule *s = &report->simulation.schedule;
    double rows = ceil((s->until - s->from) / s->every) + 2;
    if (rows * (1 + report->model->states + report->definitions) > MOST_KEPT_NUMBERS)
        return TC_FAIL(job->context.error, TC_TOO_LARGE,
                       "%.3g rows are too many to keep in memory: lengthen --every, or write CSV, "
                       "which goes out row by row",
                       rows);
    report->rows = TC_NEW(job->context.arena, double, rows *(1 + report->model->states));
    report->row_errors = TC_NEW(job->context.arena, double, rows *(1 + report->model->states));
    report->definition_rows = TC_NEW(job->context.arena, double, rows * report->definitions);
    TC_TRY(tc_arena_status(job->context.arena));
    TC_TRY(tc_output_open(&job->output, &job->context));
    job->data = report;
    return tc_simulation_run(&report->simulation, job->solver, (tc_row_sink){keep_row, report},
                             (tc_progress){tc_job_fraction_done, job});
}

static tc_status read_accuracy(tc_job *job, tc_accuracy *accuracy)
{
    static const char *const methods[] = {"auto", "explicit", "stiff"};
    int method = TC_METHOD_AUTO;
    TC_TRY(tc_job_accuracy(job, DEFAULT_TOLERANCE, accuracy));
    TC_TRY(tc_job_choice(job, "method", methods, 3, &method));
    accuracy->method = (tc_method)method;
    return TC_OK;
}

static tc_status lay_grid(tc_job *job, tc_history *history)
{
    int most = MOST_GRID_STATES / job->model->states;
    int points = most < DEFAULT_POINTS ? most : DEFAULT_POINTS;
    if (job->model->boundary == TC_NO_DOMAIN && tc_job_text(job, "points"))
        return TC_REFUSE(job, "--points is for a model with diffusion, and this has no domain");
    if (job->model->boundary != TC_NO_DOMAIN && most < FEWEST_POINTS)
        return TC_REFUSE(job, "with diffusion, simulate takes at most %d states",
                         MOST_GRID_STATES / FEWEST_POINTS);
    TC_TRY(tc_job_integer(job, "points", FEWEST_POINTS, most, &points));
    return tc_history_lower(history, points, &job->context);
}

/* A caller with no output gets plot samples too: it may ask the result for its figure. */
static tc_status run(tc_job *job)
{
    bool has_output = job->output.path || job->output.stream;
    bool drawn = !has_output || tc_job_text(job, "plot") || tc_job_text(job, "series") ||
                 tc_job_text(job, "phase");
    tc_schedule schedule = {0, NAN, NAN};
    tc_accuracy accuracy;
    tc_history_source source;
    tc_quantities quantities;
    tc_simulation_report *report = TC_NEW(job->context.arena, tc_simulation_report, 1);
    if (!report)
        return TC_NO_MEMORY;
    TC_TRY(tc_job_positive(job, "until", &schedule.until));
    TC_TRY(tc_job_positive(job, "every", &schedule.every));
    TC_TRY(tc_job_time(job, "from", &schedule.from));
    TC_TRY(tc_xppaut_check_clock(job->model, job->context.error));
    TC_TRY(read_accuracy(job, &accuracy));
    TC_TRY(tc_job_history(job, &source));
    if (drawn)
        TC_TRY(tc_job_quantities(job, &quantities));
    TC_TRY(tc_history_make(&report->history, &source, job->parameters, job->solver, &job->context));
    TC_TRY(lay_grid(job, &report->history));
    TC_TRY(tc_simulation_init(&report->simulation, &report->history, schedule, accuracy,
                              drawn ? &quantities : NULL, &job->context));
    TC_TRY(tc_simulation_estimate_errors(&report->simulation));
    report->model = report->history.shown;
    if (drawn)
        find_definitions(report, &quantities);
    bool streams = has_output && strcmp(job->format, "json") != 0;
    return streams ? run_and_write(job, report) : run_and_keep(job, report);
}

const tc_command tc_command_simulate = {
    .info = {"simulate", "integrate the model in time", "MODEL", NULL, true},
    .options = {&option_until, &option_every, &option_from, &option_tolerance, &option_method,
                &option_points, &tc_option_history, &tc_option_initial, &tc_option_kick,
                &tc_option_near, &tc_option_series, &tc_option_phase, &tc_option_max_steps},
    .view = &tc_simulation_view,
    .any_operator = true,
    .takes_time = true,
    .any_size = true,
    .run = run,
};
