#include "report/views/simulation/attractor.h"

#include "command/trajectory.h"
#include "model/xppaut.h"

static const tc_option_info option_points = {
    "points", "N", "how many values of --scan to take (default 201 for discrete delays, else 41)"};
static const tc_option_info option_until = {
    "until", "T", "the length of each run (default: until it has settled)"};
static const tc_option_info option_tolerance = {
    "tolerance", "E", "the relative error of a step (default 1e-8 for discrete delays, else 1e-6)"};
static const tc_option_info option_grid = {"grid", "N",
                                           "with diffusion, the points of the grid (default 65)"};

enum { DEFAULT_POINTS = 201, COSTLY_POINTS = 41 };
static const double DEFAULT_TOLERANCE = 1e-8, COSTLY_TOLERANCE = 1e-6;

static tc_status read_request(tc_job *job, tc_attractor_request *request)
{
    request->until = NAN;
    TC_TRY(tc_job_positive(job, "until", &request->until));
    TC_TRY(tc_xppaut_check_clock(job->model, job->context.error));
    double tolerance = tc_attractor_is_costly(job->model) ? COSTLY_TOLERANCE : DEFAULT_TOLERANCE;
    TC_TRY(tc_job_accuracy(job, tolerance, &request->accuracy));
    TC_TRY(tc_job_method(job, &request->accuracy.method));
    TC_TRY(tc_job_grid_points(job, "grid", &request->grid_points));
    return tc_job_history(job, &request->source);
}

/* A range is chosen from the roots at an equilibrium, which a forced model lacks. */
static tc_status read_scan(tc_job *job, tc_scan *scan)
{
    TC_TRY(tc_job_scan_asked(job, scan));
    if (!isnan(scan->to))
        return TC_OK;
    if (!job->model->autonomous)
        return TC_REFUSE(job, "the model has t in it, so say what to vary: --scan NAME=FROM:TO");
    tc_scan_start start;
    TC_TRY(tc_job_scan(job, &start));
    *scan = start.scan;
    return TC_OK;
}

/* The notes on the start differ only in their numbers, so one point speaks for all. */
static void note_start(tc_job *job, const char *name, const tc_run_point *point)
{
    const tc_attractor *a = tc_attractor_at(point);
    for (int k = 0; k < a->note_count; k++)
        tc_note(&job->context, "at %s = %.10g, %s", name, point->value, a->notes[k]);
    if (!isnan(a->position))
        tc_note(&job->context, "the maxima are those at one place, x = %.4g", a->position);
}

static void note_doubts(tc_job *job, const tc_point_scan *scan)
{
    const char *name = job->model->parameter_names[scan->scan.parameter];
    const tc_run_point *first_unsettled = NULL;
    int found = 0;
    int unsettled = 0;
    int unstable = 0;
    int inaccurate = 0;
    for (const tc_run_point *p = scan->points; p < scan->points + scan->count; p++) {
        const tc_attractor *a = tc_attractor_at(p);
        if (a && found++ == 0)
            note_start(job, name, p);
        if (a && !a->settled && unsettled++ == 0)
            first_unsettled = p;
        inaccurate += a && a->inaccurate;
        unstable += a && a->unstable > 0;
    }
    if (first_unsettled)
        tc_note(&job->context,
                "%d of %d points have not settled, the first at %s = %.10g by t = %g; a longer "
                "--until may settle them",
                unsettled, scan->count, name, first_unsettled->value,
                tc_attractor_at(first_unsettled)->until);
    if (inaccurate > 0)
        tc_note(
            &job->context,
            "at %d of %d points the cycle may be inaccurate: a run at another tolerance differs "
            "by over 1%%. Tighten --tolerance; a chaotic transient can cause this too",
            inaccurate, scan->count);
    if (unstable > 0)
        tc_note(&job->context,
                "at %d of %d points the run rests on an unstable equilibrium, which is no "
                "attractor. If it started there, add --kick 0.01; if not, it came closer than "
                "rounding can tell",
                unstable, scan->count);
}

static tc_status run(tc_job *job)
{
    tc_attractor_request request;
    tc_attractor_report *report = TC_NEW(job->context.arena, tc_attractor_report, 1);
    TC_TRY(report ? read_request(job, &request) : TC_NO_MEMORY);
    tc_point_scan *scan = &report->scan;
    report->model = job->model;
    scan->count = tc_attractor_is_costly(job->model) ? COSTLY_POINTS : DEFAULT_POINTS;
    TC_TRY(read_scan(job, &scan->scan));
    TC_TRY(tc_job_begin_points(job, scan));
    tc_status status =
        tc_attractor_along(&request, job->model, job->parameters,
                           (tc_progress){tc_job_fraction_done, job}, scan, job->context.arena);
    if (status == TC_NO_MEMORY)
        return status;
    job->data = report;
    note_doubts(job, scan);
    return status == TC_OK ? tc_job_report_failed_points(job, scan) : status;
}

const tc_command tc_command_attractor = {
    .info = {"attractor", "simulate along a scan, and give the maxima that each run settles on",
             "MODEL", NULL, true},
    .options = {&tc_option_scan, &option_points, &option_until, &option_tolerance,
                &tc_option_method, &option_grid, &tc_option_history, &tc_option_initial,
                &tc_option_kick, &tc_option_near, &tc_option_max_steps},
    .view = &tc_attractor_view,
    .any_operator = true,
    .takes_time = true,
    .any_size = true,
    .run = run,
};
